// Callees come before their callers, so one sweep over the nodes multiplies the calls out.
#include "ir/size.h"

#include <sys/param.h>

size_t ir_node_size(const IrNode *node) {
    size_t size = 0;
    FOR_EACH (value, node->values) {
        size += value->operand_count > 0 || value->kind == IR_RESTART;
    }
    return size;
}

size_t ir_program_size(const IrProgram *program) {
    size_t size = 0;
    FOR_EACH (node, program->nodes) {
        size += ir_node_size(node);
    }
    return size;
}

static bool is_computed(const IrValue *value) {
    return !ir_has_trait(value, IR_IS_STORED) && value->kind != IR_NIL;
}

// Fills in all but `value_bytes`. `known` has the footprints of the node's callees.
static IrFootprint footprint_of(const IrNode *node, const PointerMap *known) {
    IrFootprint own = {.calls = 1, .instances = node->has_state};
    double callee_stack = 0;
    FOR_EACH (value, node->values) {
        own.state_bytes += ir_has_trait(value, IR_IS_STATEFUL) ? (double)value->type->size : 0;
        own.stack_bytes += is_computed(value) ? (double)value->type->size : 0;
        const IrFootprint *callee =
            ir_is_call(value) ? pointer_map_get(known, value->callee) : NULL;
        if (callee) {
            double times = ir_iteration_count(value);
            own.calls += times * callee->calls;
            own.instances += times * callee->instances;
            own.state_bytes += times * callee->state_bytes;
            callee_stack = MAX(callee_stack, callee->stack_bytes);
        }
    }
    own.stack_bytes += callee_stack;
    return own;
}

IrFootprint ir_footprint(const IrProgram *program) {
    Arena *scratch = arena_create();
    PointerMap known = {0};
    FOR_EACH (node, program->nodes) {
        IrFootprint *footprint = NEW(scratch, IrFootprint);
        *footprint = footprint_of(node, &known);
        pointer_map_put(scratch, &known, node, footprint);
    }
    IrFootprint whole = footprint_of(program->main, &known);
    arena_destroy(scratch);
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            whole.value_bytes += (double)value->type->size;
        }
    }
    return whole;
}
