#include "ir/passes/reroll/cells.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/passes/common/shapes.h"

enum {
    MOST_FORMS = 32, // a stencil in three dimensions has 27
    FEWEST_CELLS_PER_FORM = 4,
};

typedef VECTOR(uint64_t) Words;

typedef struct {
    Arena *arena;
    UseCounts uses;
    CellArray *sorted;
    BytesMap forms;
    Words words;
} Sorter;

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

// State and effects keep their pace only if their clock is the loop's, or lies below it.
static bool can_join_loop(const CellArray *sorted, const IrValue *value) {
    if (ir_is_call(value)) {
        bool fits_domain =
            !ir_has_state(value) || !sorted->domain || sorted->domain == value->domain;
        return fits_domain && (ir_clock_covers(sorted->array->clock, value->clock) ||
                               (!ir_has_state(value) && !ir_has_effects(value)));
    }
    return value->kind != IR_CONSTANT && value->kind != IR_INPUT && value->kind != IR_SEQUENCE;
}

// A register stays outside the loop, so its operands are not part of the expression.
static uint32_t operands_inside(const IrValue *value) {
    return value->kind == IR_REGISTER ? 0 : value->operand_count;
}

// Takes one use off the value. With its last, the value joins the expression.
static void take_use(Sorter *sorter, Cell *cell, IrValue *value) {
    if (value->id >= sorter->uses.known || --sorter->uses.counts[value->id] > 0) {
        return;
    }
    if (can_join_loop(sorter->sorted, value->kind == IR_RESULT ? value->operands[0] : value)) {
        PUSH(sorter->arena, cell->own, value);
        sorter->uses.positions[value->id] = (uint32_t)cell->own.count;
        if (ir_is_call(value) && ir_has_state(value)) {
            sorter->sorted->domain = value->domain;
        }
    }
}

static void give_use_back(const Sorter *sorter, const IrValue *value) {
    if (value->id < sorter->uses.known) {
        sorter->uses.counts[value->id]++;
        sorter->uses.positions[value->id] = 0;
    }
}

static void add_word(Sorter *sorter, uint64_t word) {
    PUSH(sorter->arena, sorter->words, word);
}

static uint32_t position_of(const Sorter *sorter, const IrValue *value) {
    return value->id < sorter->uses.known ? sorter->uses.positions[value->id] : 0;
}

static void describe_operand(Sorter *sorter, const IrValue *operand) {
    add_word(sorter, position_of(sorter, operand));
    if (position_of(sorter, operand) == 0) {
        add_word(sorter,
                 operand->kind == IR_CONSTANT ? (uintptr_t)operand->type : (uintptr_t)operand);
    }
}

static void describe_value(Sorter *sorter, const IrValue *value) {
    add_word(sorter, ((uint64_t)value->operand_count << 32) | value->kind);
    add_word(sorter, (uintptr_t)value->type);
    add_word(sorter, (uintptr_t)value->clock);
    if (ir_is_call(value)) {
        add_word(sorter, (uintptr_t)value->callee);
        add_word(sorter, ((uint64_t)value->iterations << 32) | value->accumulators);
    } else if (value->kind == IR_REGISTER) {
        add_word(sorter, (uintptr_t)value->domain);
    } else if (value->kind == IR_OPERATOR) {
        add_word(sorter, value->op);
    } else if (value->kind != IR_BUILD && !reads_static_cell(value)) {
        add_word(sorter, ((uint64_t)(uint32_t)value->stride << 32) | value->index);
    }
    for (uint32_t i = 0; i < operands_inside(value); i++) {
        describe_operand(sorter, value->operands[i]);
    }
}

// Finds the cell's expression, and describes it in `words`. False if a call is only partly in it.
static bool describe_cell(Sorter *sorter, Cell *cell) {
    take_use(sorter, cell, cell->root);
    FOR_EACH (value, cell->own) {
        for (uint32_t i = 0; i < operands_inside(value); i++) {
            take_use(sorter, cell, value->operands[i]);
        }
    }
    bool is_whole = true;
    sorter->words.count = 0;
    describe_operand(sorter, cell->root);
    FOR_EACH (value, cell->own) {
        describe_value(sorter, value);
        is_whole &= value->kind != IR_RESULT || position_of(sorter, value->operands[0]) > 0;
    }
    give_use_back(sorter, cell->root);
    FOR_EACH (value, cell->own) {
        for (uint32_t i = 0; i < operands_inside(value); i++) {
            give_use_back(sorter, value->operands[i]);
        }
    }
    return is_whole;
}

static bool add_cell(Sorter *sorter, IrValue *root) {
    CellArray *sorted = sorter->sorted;
    Cell cell = {.root = root};
    if (!describe_cell(sorter, &cell)) {
        return false;
    }
    size_t size = sorter->words.count * sizeof *sorter->words.items;
    uint32_t *form = bytes_map_get(&sorter->forms, sorter->words.items, size);
    if (!form) {
        form = NEW(sorter->arena, uint32_t);
        *form = (uint32_t)sorted->forms.count;
        bytes_map_put(sorter->arena, &sorter->forms, sorter->words.items, size, form);
        PUSH(sorter->arena, sorted->forms, (Form){0});
    }
    cell.form = *form;
    PUSH(sorter->arena, sorted->forms.items[*form].members, (uint32_t)sorted->cells.count);
    PUSH(sorter->arena, sorted->cells, cell);
    return sorted->forms.count <= MOST_FORMS;
}

static bool add_cells(Sorter *sorter, IrValue *array, uint32_t dimensions) {
    for (uint32_t i = 0; i < array->operand_count; i++) {
        IrValue *part = array->operands[i];
        if (dimensions == 1) {
            if (!add_cell(sorter, part)) {
                return false;
            }
            continue;
        }
        if (part->kind != IR_BUILD || part->id >= sorter->uses.known ||
            sorter->uses.counts[part->id] != 1 || !add_cells(sorter, part, dimensions - 1)) {
            return false;
        }
        PUSH(sorter->arena, sorter->sorted->rows, part);
    }
    return true;
}

bool sort_cells(Arena *arena, UseCounts uses, IrValue *array, CellArray *sorted) {
    *sorted = (CellArray){.array = array};
    const IrType *type = array->type;
    for (uint32_t i = 0; i < array->cell_dimensions; i++, type = type->element) {
        PUSH(arena, sorted->lengths, type->length);
    }
    Sorter sorter = {.arena = arena, .uses = uses, .sorted = sorted};
    return add_cells(&sorter, array, array->cell_dimensions) &&
           sorted->forms.count * FEWEST_CELLS_PER_FORM <= sorted->cells.count;
}
