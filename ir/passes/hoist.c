// Moves the registers of a loop's callee out of it, each into one array register of the caller.
// The callee then takes the old value as one more cell, and gives the next as another. What was an
// array of states becomes a state of arrays, which vector instructions can load and store whole.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "support/text.h"

enum {
    FEWEST_ITERATIONS = 4,
    MOST_REGISTERS = 16, // each takes an address of its own in the loop
};

typedef struct {
    bool keeps_state;
    IrValues initials; // of the registers that it has lost, in the order of their ports
} Callee;

static bool is_hoistable(const IrNode *node, const IrValue *value) {
    IrTypeKind kind = value->type->kind;
    return value->kind == IR_REGISTER && value->clock == ir_base_clock(node) &&
           (kind == IR_TYPE_BOOL || kind == IR_TYPE_INTEGER || kind == IR_TYPE_FLOAT);
}

// The loop gains only if no state at all is left in its callee.
static bool can_lose_all_state(const IrNode *node) {
    size_t registers = 0;
    FOR_EACH (value, node->values) {
        if (value->kind == IR_RESTART || (ir_has_state(value) && !is_hoistable(node, value))) {
            return false;
        }
        registers += value->kind == IR_REGISTER;
    }
    return registers > 0 && !node->has_effects && registers <= MOST_REGISTERS;
}

static IrValues turn_registers_into_ports(Arena *scratch, IrNode *node) {
    IrValues initials = {0};
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER) {
            Arena *arena = node->program->arena;
            IrValue *old = ir_add_input(node, text_format(arena, "old.%zu", initials.count),
                                        value->type, value->span);
            ir_add_output(node, text_format(arena, "next.%zu", initials.count), value->operands[1],
                          value->span);
            PUSH(scratch, initials, value->operands[0]);
            ir_replace(node, value, old);
        }
    }
    return initials;
}

static void give_registers(IrNode *node, IrValue *loop, IrValues initials) {
    IrPlace place = ir_place_of(node, loop);
    IrPlace base = ir_base_place(node, loop->span);
    IrValues operands = {0};
    PUSH_ALL(node->program->arena, operands, ir_operands(loop));
    size_t first_result = loop->callee->outputs.count - initials.count;
    FOR_EACH (initial, initials) {
        IrValue *cells = ir_repeat(base, ir_clone(base, initial), loop->iterations);
        IrValue *next = ir_result(place, loop, (uint32_t)(first_result + initial_index));
        PUSH(node->program->arena, operands, ir_register(place, loop->domain, cells, next));
    }
    loop->operands = operands.items;
    loop->operand_count = (uint32_t)operands.count;
}

void hoist_registers(IrProgram *program, const IrPipelineOptions *options) {
    if (options->level != OPTIMISE_SPEED) {
        return;
    }
    drop_unreachable_nodes(program, options);
    Arena *scratch = arena_create();
    PointerMap callees = {0};
    FOR_EACH (node, program->nodes) {
        pointer_map_put(scratch, &callees, node, NEW(scratch, Callee));
    }
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            if (ir_is_call(value)) {
                const IrNode *target =
                    value->callee->original ? value->callee->original : value->callee;
                Callee *callee = pointer_map_get(&callees, target);
                callee->keeps_state |= value->kind != IR_LOOP || target != value->callee ||
                                       value->iterations < FEWEST_ITERATIONS;
            }
        }
    }
    FOR_EACH (node, program->nodes) {
        FOR_EACH (value, node->values) {
            if (value->kind == IR_LOOP) {
                const Callee *callee = pointer_map_get(&callees, value->callee);
                give_registers(node, value, callee->initials);
            }
        }
        Callee *callee = pointer_map_get(&callees, node);
        if (node != program->main && !callee->keeps_state && can_lose_all_state(node)) {
            callee->initials = turn_registers_into_ports(scratch, node);
            simplify_node(node, options);
        }
        ir_summarise_node(node);
    }
    arena_destroy(scratch);
}
