// Callees first, each node gets a bool output for each coverage point that it or a callee holds. A
// point that is lowered or called several times is reached if any of its copies is.
#include "ir/instrument/instrument.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "support/text.h"

typedef struct {
    uint32_t first_output;
    Vertices points; // for each added output
} AddedOutputs;

typedef struct {
    Arena *scratch;
    IrProgram *program;
    uint32_t *point_of; // by assertion, plus one
    PointerMap added_outputs;
    IrValue **flags; // by coverage point, in the node at hand
} Instrumenter;

// `flag` may be on any clock.
static void add_flag(const Instrumenter *state, IrNode *node, AddedOutputs *added, uint32_t point,
                     IrValue *flag) {
    IrPlace base = ir_base_place(node, flag->span);
    flag = ir_lift(base, flag, ir_bool(base, false));
    IrValue **known = &state->flags[point];
    if (!*known) {
        PUSH(state->scratch, added->points, point);
    }
    *known = *known ? ir_binary(base, OP_OR, *known, flag) : flag;
}

static void add_callee_flags(const Instrumenter *state, IrNode *node, AddedOutputs *added,
                             IrValue *call) {
    const AddedOutputs *inner = pointer_map_get(&state->added_outputs, call->callee);
    IrPlace place = ir_place_of(node, call);
    FOR_EACH (point, inner->points) {
        IrValue *flag = ir_result(place, call, inner->first_output + (uint32_t)point_index);
        if (call->kind == IR_LOOP) { // true if it is true in any iteration
            flag = ir_binary(place, OP_NOT_EQUAL, flag,
                             ir_repeat(place, ir_bool(place, false), call->iterations));
        }
        add_flag(state, node, added, point, flag);
    }
}

static AddedOutputs *gather(Instrumenter *state, IrNode *node) {
    AddedOutputs *added =
        MAKE(state->scratch, AddedOutputs, .first_output = (uint32_t)node->outputs.count);
    pointer_map_put(state->scratch, &state->added_outputs, node, added);
    IrValues values = node->values; // not those that are added below
    FOR_EACH (value, values) {
        if (ir_is_call(value)) {
            add_callee_flags(state, node, added, value);
        } else if (value->kind == IR_ASSERT && state->point_of[value->index] > 0) {
            add_flag(state, node, added, state->point_of[value->index] - 1,
                     ir_sample(ir_place_of(node, value), value->operands[0]));
        }
    }
    return added;
}

static void expose_in_main(const Instrumenter *state, IrNode *node) {
    IrPlace base = ir_base_place(node, node->span);
    uint32_t count = (uint32_t)state->program->coverage_points.count;
    for (uint32_t i = 0; i < count; i++) {
        state->flags[i] = state->flags[i] ? state->flags[i] : ir_bool(base, false);
    }
    const IrType *type = ir_type_array(&state->program->types, state->flags[0]->type, count);
    ir_add_output(node, "reached?", ir_build(base, type, state->flags), node->span);
}

void ir_expose_coverage(IrProgram *program) {
    Arena *scratch = arena_create();
    Instrumenter state = {
        .scratch = scratch,
        .program = program,
        .point_of = NEW_ARRAY(scratch, uint32_t, program->assertions.count),
        .flags = NEW_ARRAY(scratch, IrValue *, program->coverage_points.count),
    };
    FOR_EACH (point, program->coverage_points) {
        if (point.assertion != UINT32_MAX) {
            state.point_of[point.assertion] = (uint32_t)point_index + 1;
        }
    }
    IrNodes nodes = ir_reachable_nodes(scratch, program);
    FOR_EACH (node, nodes) {
        const AddedOutputs *added = gather(&state, node);
        if (node == program->main) {
            expose_in_main(&state, node);
            break;
        }
        FOR_EACH (point, added->points) {
            ir_add_output(node, text_format(program->arena, "reached?%u", point),
                          state.flags[point], node->span);
            state.flags[point] = NULL;
        }
    }
    arena_destroy(scratch);
}
