// Loop rerolling: turns a definition by cells, `t[i][j] = e`, into nested loops.
//
// The front end unrolls such a definition, so that each cell is checked with its own indices and
// causality can tell the cells apart. If no cell needs another, their expressions usually have one
// form (see reroll.h), or a few more at the edges, and this pass rolls them up again. What the
// cells share is passed to each iteration as a repetition, which is never laid out.
#include "ir/passes/passes.h"

#include "ir/dependencies.h"
#include "ir/passes/reroll/reroll.h"

enum {
    MOST_UNROLLED_CELLS = 16
};

// For each value, whether it may change from step to step.
static bool *find_varying(Arena *scratch, const IrNode *node) {
    bool *varies = NEW_ARRAY(scratch, bool, node->values.count);
    IrValues order = ir_order(scratch, node);
    FOR_EACH (value, order) {
        varies[value->id] = ir_has_trait(value, IR_IS_SUPPLIED) || !ir_is_pure(value) ||
                            (ir_is_call(value) && !ir_calls_body(value));
        FOR_EACH (operand, ir_operands(value)) {
            varies[value->id] |= varies[operand->id];
        }
    }
    return varies;
}

// `shared` has the outer indices, then the invariants. Returns the array of cells.
static IrValue *loop_over(Arena *scratch, IrPlace place, IrDomain *domain, IrNode *body,
                          IrValues shared, uint32_t length) {
    IrValue *first_index = ir_integer(place, AT(body->inputs, 0).value->type, 0);
    IrValues arguments = VECTOR_OF(scratch, IrValues, first_index);
    FOR_EACH (value, shared) {
        PUSH(scratch, arguments, ir_repeat(place, value, length));
    }
    ir_add_node(body);
    return ir_result(place, ir_loop(place, domain, body, arguments.items, length, 1), 1);
}

// The body of the loop over the dimension before that of `inner`, which has `count` indices.
static IrNode *row_body(Arena *scratch, IrNode *node, IrNode *inner, size_t count,
                        uint32_t length) {
    IrValue **indices = NEW_ARRAY(scratch, IrValue *, count);
    IrNode *body = body_with_indices(node, inner->span, count - 1, indices);
    IrValues shared = {0};
    for (size_t i = 0; i + 1 < count; i++) {
        PUSH(scratch, shared, indices[i]);
    }
    for (size_t i = count; i < inner->inputs.count; i++) {
        IrVariable input = inner->inputs.items[i];
        PUSH(scratch, shared, ir_add_input(body, input.name, input.value->type, input.span));
        LAST(shared)->name = NULL;
    }
    IrPlace place = ir_base_place(body, body->span);
    ir_add_output(body, "row",
                  loop_over(scratch, place, ir_root_domain(body), inner, shared, length),
                  body->span);
    return body;
}

static void replace_by_loops(Arena *scratch, IrNode *node, const CellMatrix *matrix) {
    IrValues invariants = {0};
    IrNode *body = cell_body(scratch, node, matrix, &invariants);
    for (size_t count = matrix->lengths.count; count > 1; count--) {
        body = row_body(scratch, node, body, count, matrix->lengths.items[count - 1]);
    }
    IrValue *cells = loop_over(scratch, ir_place_of(node, matrix->array),
                               matrix->domain ? matrix->domain : ir_root_domain(node), body,
                               invariants, AT(matrix->lengths, 0));
    ir_replace(node, matrix->array, cells);
    FOR_EACH (row, matrix->rows) {
        ir_discard(node, row);
    }
    FOR_EACH (cell, matrix->cells) {
        FOR_EACH (value, cell.own) {
            ir_discard(node, value);
        }
    }
}

static bool is_by_cells(const IrValue *value) {
    return value->kind == IR_BUILD && value->cell_dimensions > 0;
}

// Returns whether the node had any such array. Rolling one up may leave another, for its registers.
static bool reroll_round(IrNode *node) {
    Arena *scratch = arena_create();
    IrValues arrays = {0};
    FOR_EACH (value, node->values) {
        if (is_by_cells(value)) {
            PUSH(scratch, arrays, value);
        }
    }
    UseCounts uses = arrays.count > 0 ? count_shared_uses(scratch, node) : (UseCounts){0};
    const bool *varies = arrays.count > 0 ? find_varying(scratch, node) : NULL;
    FOR_EACH (array, arrays) {
        CellMatrix matrix;
        // An array that never changes is left alone, to be folded into a constant table.
        if (is_by_cells(array) && varies[array->id] &&
            classify_cells(scratch, uses, array, &matrix) &&
            matrix.cells.count > MOST_UNROLLED_CELLS) {
            replace_by_loops(scratch, node, &matrix);
        }
        array->cell_dimensions = 0;
    }
    arena_destroy(scratch);
    return arrays.count > 0;
}

void reroll_cells(IrProgram *program, const IrPipelineOptions *options) {
    (void)options;
    IrNodes nodes = program->nodes;
    program->nodes = (IrNodes){0};
    FOR_EACH (node, nodes) {
        while (reroll_round(node)) {
        }
        PUSH(program->arena, program->nodes, node);
    }
}
