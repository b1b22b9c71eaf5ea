// Looks for a real cycle among the cells of an SCC without splitting anything, which spares a
// faulty program the cost of unrolling. It is a depth-first search of the graph of cells, which is
// never built: a cell's edges are worked out as they are followed. It knows only scalars and arrays
// of them, so a cycle that it finds is real, but it may miss one.
#include "ir/cycles/scc.h"

typedef struct {
    IrValue *value; // NULL for no cell
    uint32_t index; // 0 for a scalar
} Cell;

typedef struct {
    Cell cell;
    uint32_t next_edge;
} Visit;

typedef enum {
    UNSEEN,
    ON_PATH,
    FINISHED,
} Progress;

typedef struct {
    const Scc *scc;
    PointerMap progress; // for each value, a byte for each cell
    PointerMap inputs;   // for the value of a callee's output, a bool for each input that it needs
    VECTOR(Visit) path;
} Search;

// A scalar has one cell. Records, nested arrays and calls have none, so the search skips them.
static uint32_t cell_count(const IrValue *value) {
    const IrType *type = value->type;
    if (type->kind == IR_TYPE_ARRAY) {
        return ir_type_is_aggregate(type->element) ? 0 : type->length;
    }
    return type->kind != IR_TYPE_RECORD && type->kind != IR_TYPE_NONE;
}

// The arguments that a result is sure to need, by way of scalars alone.
static const bool *arguments_needed(Search *search, const IrValue *result) {
    Arena *scratch = search->scc->scratch;
    const IrNode *callee = result->operands[0]->callee;
    IrValue *output = callee->outputs.items[result->index].value;
    bool *is_needed = pointer_map_get(&search->inputs, output);
    if (is_needed) {
        return is_needed;
    }
    is_needed = NEW_ARRAY(scratch, bool, callee->inputs.count + 1);
    pointer_map_put(scratch, &search->inputs, output, is_needed);
    bool *is_seen = NEW_ARRAY(scratch, bool, callee->values.count);
    IrValues found = VECTOR_OF(scratch, IrValues, output);
    FOR_EACH (value, found) {
        if (is_seen[value->id] || ir_type_is_aggregate(value->type)) {
            continue;
        }
        is_seen[value->id] = true;
        bool is_result = value->kind == IR_RESULT && value->operands[0]->kind == IR_CALL;
        if (value->kind == IR_INPUT) {
            is_needed[value->index] = true;
        } else if (is_result || ir_has_trait(value, IR_IS_POINTWISE)) {
            const IrValue *reader = is_result ? value->operands[0] : value;
            const bool *is_read = is_result ? arguments_needed(search, value) : NULL;
            for (uint32_t i = 0; i < reader->operand_count; i++) {
                if (!is_read || is_read[i]) {
                    PUSH(scratch, found, reader->operands[i]);
                }
            }
        }
    }
    return is_needed;
}

static uint32_t edge_count(const IrValue *value) {
    if (value->kind == IR_RESULT) {
        return value->operands[0]->operand_count;
    }
    return ir_has_trait(value, IR_IS_POINTWISE) ? value->operand_count : 1;
}

// The cell that this one depends on by its edge of that number, or none.
static Cell follow_edge(Search *search, Cell cell, uint32_t number) {
    const IrValue *value = cell.value;
    if (ir_has_trait(value, IR_IS_POINTWISE)) {
        // An operand of another type is a scalar, or an array that `=` compares whole. Either way
        // the value depends on its cell 0.
        IrValue *operand = value->operands[number];
        return (Cell){operand, operand->type == value->type ? cell.index : 0};
    }
    if (value->kind == IR_RESULT) {
        const IrValue *loop = value->operands[0];
        bool is_needed = ir_is_per_iteration(loop, value->index) &&
                         ir_is_per_iteration(loop, number) &&
                         arguments_needed(search, value)[number];
        return (Cell){is_needed ? loop->operands[number] : NULL, cell.index};
    }
    if (value->kind == IR_EXTRACT) {
        return (Cell){value->operands[0], value->index};
    }
    if (value->kind == IR_INSERT) {
        return (Cell){0};
    }
    IrPart source = ir_part_source(value, cell.index);
    return (Cell){source.value, source.index};
}

// NULL for a cell that is not searched.
static uint8_t *progress_of(const Search *search, Cell cell) {
    uint8_t *cells = cell.value ? pointer_map_get(&search->progress, cell.value) : NULL;
    return cells ? &cells[cell.index] : NULL;
}

// The cycle is the end of the path, from `start` on.
static void report(const Search *search, Cell start) {
    const Scc *scc = search->scc;
    IrValues *cycle = &scc->remover->error.cycle;
    FOR_EACH (visit, search->path) {
        IrValue *value = visit.cell.value;
        if (cycle->count == 0 && (value != start.value || visit.cell.index != start.index)) {
            continue;
        }
        if (value->type->kind == IR_TYPE_ARRAY && value->name) {
            value = ir_extract(ir_place_of(scc->node, value), value, visit.cell.index);
            value->name = scc_part_name(scc, visit.cell.value, visit.cell.index);
        }
        PUSH(scc->node->program->arena, *cycle, value);
    }
}

// Returns whether the cell closes a cycle.
static bool enter(Search *search, Cell cell) {
    uint8_t *progress = progress_of(search, cell);
    if (!progress || *progress == FINISHED) {
        return false;
    }
    if (*progress == ON_PATH) {
        report(search, cell);
        return true;
    }
    *progress = ON_PATH;
    PUSH(search->scc->scratch, search->path, (Visit){cell, 0});
    return false;
}

static bool search_from(Search *search, Cell start) {
    bool is_found = enter(search, start);
    while (!is_found && search->path.count > 0) {
        Visit *visit = &LAST(search->path);
        if (visit->next_edge < edge_count(visit->cell.value)) {
            is_found = enter(search, follow_edge(search, visit->cell, visit->next_edge++));
            continue;
        }
        uint8_t *cells = pointer_map_get(&search->progress, visit->cell.value);
        cells[visit->cell.index] = FINISHED;
        search->path.count--;
    }
    return is_found;
}

bool scc_find_cycle_of_cells(const Scc *scc) {
    uint64_t total = 0;
    FOR_EACH (value, scc->values) {
        total += cell_count(value);
    }
    if (total > IR_SPLIT_VALUE_LIMIT) {
        return false;
    }
    Search search = {.scc = scc};
    FOR_EACH (value, scc->values) {
        if (cell_count(value) > 0) {
            pointer_map_put(scc->scratch, &search.progress, value,
                            NEW_ARRAY(scc->scratch, uint8_t, cell_count(value)));
        }
    }
    FOR_EACH (value, scc->values) {
        for (uint32_t i = 0; i < cell_count(value); i++) {
            if (search_from(&search, (Cell){value, i})) {
                return true;
            }
        }
    }
    return false;
}
