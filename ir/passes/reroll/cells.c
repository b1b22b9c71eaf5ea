// Classifies the cells by form. A value belongs to a cell's expression once all its uses are found
// to be in that expression. The expression is encoded as a key of words; cells with equal keys have
// one form.
#include "ir/passes/reroll/reroll.h"

#include "ir/passes/common/patterns.h"

enum {
    MOST_FORMS = 32, // a stencil in three dimensions has 27
    FEWEST_CELLS_PER_FORM = 4,
};

typedef VECTOR(uint64_t) Words;

typedef struct {
    Arena *arena;
    UseCounts uses;
    CellMatrix *matrix;
    BytesMap forms;
    Words words;
} Classifier;

static void occupy(bool *is_occupied, const IrClock *clock) {
    for (; clock && !is_occupied[clock->id]; clock = clock->parent) {
        is_occupied[clock->id] = true;
    }
}

static bool *occupied_clocks(Arena *arena, const IrNode *node) {
    bool *is_occupied = NEW_ARRAY(arena, bool, node->clocks.count);
    FOR_EACH (value, node->values) {
        occupy(is_occupied, value->clock);
    }
    const IrVariables variables[] = {node->inputs, node->outputs, node->locals};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        FOR_EACH (variable, variables[i]) {
            occupy(is_occupied, variable.clock);
        }
    }
    return is_occupied;
}

// The user's variables are never part of a cell, so each counts as read once more. The clocks that
// a `case` leaves have nothing on them, and do not count as reading their selector.
UseCounts count_shared_uses(Arena *arena, const IrNode *node) {
    uint32_t *counts = count_uses(arena, node);
    FOR_EACH (value, node->values) {
        counts[value->id] += value->name != NULL;
    }
    FOR_EACH (local, node->locals) {
        counts[local.value->id]++;
    }
    const bool *is_occupied = occupied_clocks(arena, node);
    FOR_EACH (clock, node->clocks) {
        if (clock->selector && !is_occupied[clock->id]) {
            counts[clock->selector->id]--;
        }
    }
    return (UseCounts){counts, NEW_ARRAY(arena, uint32_t, node->values.count), node->values.count};
}

bool reads_static_cell(const IrValue *value) {
    return value->kind == IR_EXTRACT && value->operands[0]->type->kind == IR_TYPE_ARRAY;
}

// A call with state or effects must run at the same steps as before, so its clock must be the
// loop's or lie below it.
static bool can_join_loop(const CellMatrix *matrix, const IrValue *value) {
    if (ir_is_call(value)) {
        bool fits_domain =
            !ir_has_state(value) || !matrix->domain || matrix->domain == value->domain;
        return fits_domain &&
               (ir_clock_covers(matrix->array->clock, value->clock) || ir_is_pure(value));
    }
    // A constant may differ from cell to cell, and the others are tied to the enclosing node.
    bool awaits = ir_operand_role(value, 0) == IR_OPERAND_AWAITED;
    return value->kind != IR_CONSTANT && !ir_has_trait(value, IR_IS_SUPPLIED) && !awaits;
}

// A register stays outside the loop, so its operands are not part of the expression.
static uint32_t operands_inside(const IrValue *value) {
    return value->kind == IR_REGISTER ? 0 : value->operand_count;
}

// Takes one use off the value. With its last, the value joins the expression.
static void take_use(Classifier *classifier, CellExpression *cell, IrValue *value) {
    if (value->id >= classifier->uses.known || --classifier->uses.counts[value->id] > 0) {
        return;
    }
    if (can_join_loop(classifier->matrix, value->kind == IR_RESULT ? value->operands[0] : value)) {
        PUSH(classifier->arena, cell->own, value);
        classifier->uses.positions[value->id] = (uint32_t)cell->own.count;
        if (ir_is_call(value) && ir_has_state(value)) {
            classifier->matrix->domain = value->domain;
        }
    }
}

static void give_use_back(const Classifier *classifier, const IrValue *value) {
    if (value->id < classifier->uses.known) {
        classifier->uses.counts[value->id]++;
        classifier->uses.positions[value->id] = 0;
    }
}

static void add_word(Classifier *classifier, uint64_t word) {
    PUSH(classifier->arena, classifier->words, word);
}

static uint32_t position_of(const Classifier *classifier, const IrValue *value) {
    return value->id < classifier->uses.known ? classifier->uses.positions[value->id] : 0;
}

static void describe_operand(Classifier *classifier, const IrValue *operand) {
    add_word(classifier, position_of(classifier, operand));
    if (position_of(classifier, operand) == 0) {
        add_word(classifier,
                 operand->kind == IR_CONSTANT ? (uintptr_t)operand->type : (uintptr_t)operand);
    }
}

static void describe_value(Classifier *classifier, const IrValue *value) {
    add_word(classifier, ((uint64_t)value->operand_count << 32) | value->kind);
    add_word(classifier, (uintptr_t)value->type);
    add_word(classifier, (uintptr_t)value->clock);
    if (ir_is_call(value)) {
        add_word(classifier, (uintptr_t)value->callee);
    } else if (value->kind == IR_REGISTER) {
        add_word(classifier, (uintptr_t)value->domain);
    }
    add_word(classifier, reads_static_cell(value) ? 0 : value_details(value));
    for (uint32_t i = 0; i < operands_inside(value); i++) {
        describe_operand(classifier, value->operands[i]);
    }
}

// Finds the cell's expression, and describes it in `words`. False if a call is only partly in it.
static bool describe_cell(Classifier *classifier, CellExpression *cell) {
    take_use(classifier, cell, cell->root);
    FOR_EACH (value, cell->own) {
        for (uint32_t i = 0; i < operands_inside(value); i++) {
            take_use(classifier, cell, value->operands[i]);
        }
    }
    bool is_complete = true;
    classifier->words.count = 0;
    describe_operand(classifier, cell->root);
    FOR_EACH (value, cell->own) {
        describe_value(classifier, value);
        is_complete &= value->kind != IR_RESULT || position_of(classifier, value->operands[0]) > 0;
    }
    give_use_back(classifier, cell->root);
    FOR_EACH (value, cell->own) {
        for (uint32_t i = 0; i < operands_inside(value); i++) {
            give_use_back(classifier, value->operands[i]);
        }
    }
    return is_complete;
}

static bool add_cell(Classifier *classifier, IrValue *root) {
    CellMatrix *matrix = classifier->matrix;
    CellExpression cell = {.root = root};
    if (!describe_cell(classifier, &cell)) {
        return false;
    }
    size_t size = classifier->words.count * sizeof *classifier->words.items;
    uint32_t *form = bytes_map_get(&classifier->forms, classifier->words.items, size);
    if (!form) {
        form = MAKE(classifier->arena, uint32_t, (uint32_t)matrix->forms.count);
        bytes_map_put(classifier->arena, &classifier->forms, classifier->words.items, size, form);
        PUSH(classifier->arena, matrix->forms, (CellForm){0});
    }
    cell.form = *form;
    PUSH(classifier->arena, matrix->forms.items[*form].members, (uint32_t)matrix->cells.count);
    PUSH(classifier->arena, matrix->cells, cell);
    return matrix->forms.count <= MOST_FORMS;
}

static bool add_cells(Classifier *classifier, IrValue *array, uint32_t dimensions) {
    FOR_EACH (part, ir_operands(array)) {
        if (dimensions == 1) {
            if (!add_cell(classifier, part)) {
                return false;
            }
            continue;
        }
        if (part->kind != IR_BUILD || part->id >= classifier->uses.known ||
            classifier->uses.counts[part->id] != 1 ||
            !add_cells(classifier, part, dimensions - 1)) {
            return false;
        }
        PUSH(classifier->arena, classifier->matrix->rows, part);
    }
    return true;
}

bool classify_cells(Arena *arena, UseCounts uses, IrValue *array, CellMatrix *matrix) {
    *matrix = (CellMatrix){.array = array};
    const IrType *type = array->type;
    for (uint32_t i = 0; i < array->cell_dimensions; i++, type = type->element) {
        PUSH(arena, matrix->lengths, type->length);
    }
    Classifier classifier = {.arena = arena, .uses = uses, .matrix = matrix};
    return add_cells(&classifier, array, array->cell_dimensions) &&
           matrix->forms.count * FEWEST_CELLS_PER_FORM <= matrix->cells.count;
}
