// Looks for a real cycle among the cells of a knot without splitting anything, which spares a
// faulty program the cost of unrolling. It knows only scalars and arrays of them, so a cycle that
// it finds is real, but it may miss one.
#include "ir/cycles/knot.h"

typedef struct {
    IrValue *value; // NULL for no cell
    uint32_t index; // 0 for a scalar
} Cell;

typedef struct {
    Cell cell;
    uint32_t next_need;
} Visit;

typedef enum {
    UNSEEN,
    ON_PATH,
    CLEARED,
} Progress;

typedef struct {
    const Knot *knot;
    PointerMap progress; // for each value, a byte for each cell
    PointerMap inputs;   // for the value of a callee's output, a bool for each input that it needs
    VECTOR(Visit) path;
} Probe;

// 0 for a value that the probe does not know.
static uint32_t cell_count(const IrValue *value) {
    const IrType *type = value->type;
    if (type->kind == IR_TYPE_ARRAY) {
        return ir_type_is_aggregate(type->element) ? 0 : type->length;
    }
    return type->kind != IR_TYPE_RECORD && type->kind != IR_TYPE_NONE;
}

static bool needs_every_operand(const IrValue *value) {
    return value->kind == IR_SAMPLE || value->kind == IR_OPERATOR || value->kind == IR_SELECT ||
           value->kind == IR_MERGE;
}

// The arguments that a result is sure to need, by way of scalars alone.
static const bool *arguments_needed(Probe *probe, const IrValue *result) {
    Arena *scratch = probe->knot->scratch;
    const IrNode *callee = result->operands[0]->callee;
    IrValue *output = callee->outputs.items[result->index].value;
    bool *is_needed = pointer_map_get(&probe->inputs, output);
    if (is_needed) {
        return is_needed;
    }
    is_needed = NEW_ARRAY(scratch, bool, callee->inputs.count + 1);
    pointer_map_put(scratch, &probe->inputs, output, is_needed);
    bool *is_seen = NEW_ARRAY(scratch, bool, callee->values.count);
    IrValues found = {0};
    PUSH(scratch, found, output);
    FOR_EACH (value, found) {
        if (is_seen[value->id] || ir_type_is_aggregate(value->type)) {
            continue;
        }
        is_seen[value->id] = true;
        bool is_result = value->kind == IR_RESULT && value->operands[0]->kind == IR_CALL;
        if (value->kind == IR_INPUT) {
            is_needed[value->index] = true;
        } else if (is_result || needs_every_operand(value)) {
            const IrValue *reader = is_result ? value->operands[0] : value;
            const bool *is_read = is_result ? arguments_needed(probe, value) : NULL;
            for (uint32_t i = 0; i < reader->operand_count; i++) {
                if (!is_read || is_read[i]) {
                    PUSH(scratch, found, reader->operands[i]);
                }
            }
        }
    }
    return is_needed;
}

static uint32_t need_count(const IrValue *value) {
    if (value->kind == IR_RESULT) {
        return value->operands[0]->operand_count;
    }
    return needs_every_operand(value) ? value->operand_count : 1;
}

static Cell need_of_result(Probe *probe, Cell cell, uint32_t number) {
    const IrValue *loop = cell.value->operands[0];
    bool is_needed = loop->kind == IR_LOOP && cell.value->index >= loop->accumulators &&
                     number >= loop->accumulators && arguments_needed(probe, cell.value)[number];
    return (Cell){is_needed ? loop->operands[number] : NULL, cell.index};
}

static Cell need_of(Probe *probe, Cell cell, uint32_t number) {
    const IrValue *value = cell.value;
    IrValue *const *operands = value->operands;
    switch (value->kind) {
    case IR_SAMPLE:
    case IR_OPERATOR: // `=` needs all the cells of an array, so the first will do
        return (Cell){operands[number], cell.index};
    case IR_SELECT:
    case IR_MERGE:
        return (Cell){operands[number], number == 0 ? 0 : cell.index};
    case IR_BUILD:
        return (Cell){operands[cell.index], 0};
    case IR_REPEAT:
        return (Cell){operands[0], 0};
    case IR_EXTRACT:
        return (Cell){operands[0], value->index};
    case IR_SLICE:
        return (Cell){operands[0], ir_slice_cell(value, cell.index)};
    case IR_CONCAT:
        for (; cell.index >= (*operands)->type->length; operands++) {
            cell.index -= (*operands)->type->length;
        }
        return (Cell){*operands, cell.index};
    case IR_RESULT:
        return need_of_result(probe, cell, number);
    default:
        return (Cell){0};
    }
}

// NULL for a cell that is not searched.
static uint8_t *progress_of(const Probe *probe, Cell cell) {
    uint8_t *cells = cell.value ? pointer_map_get(&probe->progress, cell.value) : NULL;
    return cells ? &cells[cell.index] : NULL;
}

static void report(const Probe *probe, Cell start) {
    const Knot *knot = probe->knot;
    IrValues *cycle = &knot->untangler->failure.cycle;
    FOR_EACH (visit, probe->path) {
        IrValue *value = visit.cell.value;
        if (cycle->count == 0 && (value != start.value || visit.cell.index != start.index)) {
            continue;
        }
        if (value->type->kind == IR_TYPE_ARRAY && value->name) {
            value = ir_extract(ir_place_of(knot->node, value), value, visit.cell.index);
            value->name = part_name(knot->untangler, visit.cell.value, visit.cell.index);
        }
        PUSH(knot->node->program->arena, *cycle, value);
    }
}

// Returns whether the cell closes a cycle.
static bool enter(Probe *probe, Cell cell) {
    uint8_t *progress = progress_of(probe, cell);
    if (!progress || *progress == CLEARED) {
        return false;
    }
    if (*progress == ON_PATH) {
        report(probe, cell);
        return true;
    }
    *progress = ON_PATH;
    PUSH(probe->knot->scratch, probe->path, (Visit){cell, 0});
    return false;
}

static bool search_from(Probe *probe, Cell start) {
    bool is_found = enter(probe, start);
    while (!is_found && probe->path.count > 0) {
        Visit *visit = &LAST(probe->path);
        if (visit->next_need < need_count(visit->cell.value)) {
            is_found = enter(probe, need_of(probe, visit->cell, visit->next_need++));
            continue;
        }
        uint8_t *cells = pointer_map_get(&probe->progress, visit->cell.value);
        cells[visit->cell.index] = CLEARED;
        probe->path.count--;
    }
    return is_found;
}

bool find_cycle_of_cells(const Knot *knot) {
    uint64_t total = 0;
    FOR_EACH (value, knot->values) {
        total += cell_count(value);
    }
    if (total > IR_SPLIT_VALUE_LIMIT) {
        return false;
    }
    Probe probe = {.knot = knot};
    FOR_EACH (value, knot->values) {
        if (cell_count(value) > 0) {
            pointer_map_put(knot->scratch, &probe.progress, value,
                            NEW_ARRAY(knot->scratch, uint8_t, cell_count(value)));
        }
    }
    FOR_EACH (value, knot->values) {
        for (uint32_t i = 0; i < cell_count(value); i++) {
            if (search_from(&probe, (Cell){value, i})) {
                return true;
            }
        }
    }
    return false;
}
