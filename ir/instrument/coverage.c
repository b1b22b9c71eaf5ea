// From the leaves up, each node gets an output for each coverage point that it or a callee holds.
#include "ir/instrument/instrument.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "support/text.h"

typedef struct {
    uint32_t first_output;
    Vertices points; // for each added output
} Exposure;

typedef struct {
    Arena *scratch;
    IrProgram *program;
    uint32_t *point_of; // by assertion, plus one
    PointerMap exposures;
    IrValue **flags; // by coverage point, in the node at hand
} Exposer;

// `flag` may be on any clock.
static void note(const Exposer *exposer, IrNode *node, Exposure *exposure, uint32_t point,
                 IrValue *flag) {
    IrPlace base = ir_base_place(node, flag->span);
    flag = ir_lift(base, flag, ir_bool(base, false));
    IrValue **known = &exposer->flags[point];
    if (!*known) {
        PUSH(exposer->scratch, exposure->points, point);
    }
    *known = *known ? ir_binary(base, OP_OR, *known, flag) : flag;
}

static void note_callee(const Exposer *exposer, IrNode *node, Exposure *exposure, IrValue *call) {
    const Exposure *inner = pointer_map_get(&exposer->exposures, call->callee);
    IrPlace place = ir_place_of(node, call);
    FOR_EACH (point, inner->points) {
        IrValue *flag = ir_result(place, call, inner->first_output + (uint32_t)point_index);
        if (call->kind == IR_LOOP) {
            flag = ir_binary(place, OP_NOT_EQUAL, flag,
                             ir_repeat(place, ir_bool(place, false), call->iterations));
        }
        note(exposer, node, exposure, point, flag);
    }
}

static Exposure *gather(Exposer *exposer, IrNode *node) {
    Exposure *exposure = NEW(exposer->scratch, Exposure);
    exposure->first_output = (uint32_t)node->outputs.count;
    pointer_map_put(exposer->scratch, &exposer->exposures, node, exposure);
    IrValues values = node->values;
    FOR_EACH (value, values) {
        if (ir_is_call(value)) {
            note_callee(exposer, node, exposure, value);
        } else if (value->kind == IR_ASSERT && exposer->point_of[value->index] > 0) {
            note(exposer, node, exposure, exposer->point_of[value->index] - 1,
                 ir_sample(ir_place_of(node, value), value->operands[0]));
        }
    }
    return exposure;
}

static void expose_in_main(const Exposer *exposer, IrNode *node) {
    IrPlace base = ir_base_place(node, node->span);
    uint32_t count = (uint32_t)exposer->program->coverage_points.count;
    for (uint32_t i = 0; i < count; i++) {
        exposer->flags[i] = exposer->flags[i] ? exposer->flags[i] : ir_bool(base, false);
    }
    const IrType *type = ir_type_array(&exposer->program->types, exposer->flags[0]->type, count);
    ir_add_output(node, "reached?", ir_build(base, type, exposer->flags), node->span);
}

void ir_expose_coverage(IrProgram *program) {
    Arena *scratch = arena_create();
    Exposer exposer = {
        .scratch = scratch,
        .program = program,
        .point_of = NEW_ARRAY(scratch, uint32_t, program->assertions.count),
        .flags = NEW_ARRAY(scratch, IrValue *, program->coverage_points.count),
    };
    FOR_EACH (point, program->coverage_points) {
        if (point.assertion != UINT32_MAX) {
            exposer.point_of[point.assertion] = (uint32_t)point_index + 1;
        }
    }
    IrNodes nodes = ir_reachable_nodes(scratch, program);
    FOR_EACH (node, nodes) {
        const Exposure *exposure = gather(&exposer, node);
        if (node == program->main) {
            expose_in_main(&exposer, node);
            break;
        }
        FOR_EACH (point, exposure->points) {
            ir_add_output(node, text_format(program->arena, "reached?%u", point),
                          exposer.flags[point], node->span);
            exposer.flags[point] = NULL;
        }
    }
    arena_destroy(scratch);
}
