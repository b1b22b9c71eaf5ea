// Program slicing. With the outputs and the effects gone, the rest is dead code. Calls are expanded
// a level at a time, so that what is dead inside them goes too.
#include "ir/constraints/constraints.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/expand.h"
#include "ir/passes/passes.h"

enum {
    MOST_VALUES = 30000
};

// Returns the externals that had effects.
static PointerMap forget_effects(IrProgram *program) {
    PointerMap unsafe = {0};
    FOR_EACH (external, program->externals) {
        if (external->is_unsafe) {
            pointer_map_put(program->arena, &unsafe, external, external);
            external->is_unsafe = false;
        }
    }
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            if (value->kind == IR_SEQUENCE) {
                ir_replace(node, value, value->operands[1]);
            }
        }
    }
    ir_summarise(program);
    return unsafe;
}

// Returns whether anything was expanded.
static bool expand_one_level(IrNode *node) {
    uint64_t size = node->values.count;
    FOR_EACH (value, node->values) {
        if (ir_can_expand(value)) {
            uint64_t copies = ir_iteration_count(value);
            uint64_t growth = copies * (value->callee->values.count + 1);
            value->is_expanded = size + growth <= MOST_VALUES;
            size += value->is_expanded ? growth : 0;
        }
    }
    bool has_grown = size > node->values.count;
    ir_expand_calls(node, false);
    return has_grown;
}

static void tidy(IrNode *node) {
    const IrPipelineOptions options = {.level = OPTIMISE_SPEED, .keep_assertions = true};
    remove_dead_code(node, &options);
    simplify_node(node, &options);
    ir_summarise_node(node);
}

IrSlice ir_slice_for_inputs(IrProgram *program, bool keep_assertions) {
    PointerMap unsafe = forget_effects(program);
    program->main->outputs.count = 0;
    IrSlice slice = {.observation = ir_observe(program, false)};
    ir_optimise(program,
                &(IrPipelineOptions){.level = OPTIMISE_NONE, .keep_assertions = keep_assertions});
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_DEFINED) {
            tidy(node);
        }
    }
    while (expand_one_level(program->main)) {
        tidy(program->main);
    }

    program->nodes = ir_reachable_nodes(program->arena, program);
    program->externals = (IrNodes){0};
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_EXTERN_NODE || node->linkage == IR_RECURSION ||
            pointer_map_get(&unsafe, node)) {
            slice.obstacle = node;
        } else if (node->linkage != IR_DEFINED) {
            PUSH(program->arena, program->externals, node);
        }
    }
    return slice;
}
