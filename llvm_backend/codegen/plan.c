// Decides how each node is compiled, callees first: whether its step is cut into parts, which of
// its callees stay calls, and which loops are unrolled. All are judged by a node's weight, which is
// the number of statements that it would have after inlining.
#include "llvm_backend/codegen/step.h"

// LLVM's time is superlinear in the size of a function, so a large program gets small ones.
typedef struct {
    size_t largest_whole_node; // in values; the rest are in statements
    size_t part_size;
    // LLVM inlines any function that has one caller, however large the result. So once a node's
    // callees weigh more than this, only the light ones are left to LLVM.
    size_t heaviest_callees;
} Limits;

enum {
    LIGHT_NODE = 8
};

static Limits limits_of(const Codegen *codegen) {
    if (codegen->is_large) {
        return (Limits){.largest_whole_node = 500, .part_size = 250, .heaviest_callees = 50};
    }
    return (Limits){.largest_whole_node = 3000, .part_size = 500, .heaviest_callees = 1000};
}

static NodeCode *callee_of(const Codegen *codegen, const IrValue *value) {
    return ir_is_call(value) ? code_of(codegen, value->callee) : NULL;
}

// Sets the node's weight. If its callees together are too heavy to inline, all but the light ones
// stay calls, for every caller.
static void weigh(Codegen *codegen, NodeCode *code) {
    uint64_t callees_weight = 0;
    FOR_EACH (value, code->node->values) {
        const NodeCode *callee = callee_of(codegen, value);
        callees_weight += callee && !callee->stays_a_call ? callee->weight : 0;
    }
    code->weight = code->schedule.statement_count;
    if (callees_weight <= limits_of(codegen).heaviest_callees) {
        code->weight += callees_weight;
        return;
    }
    FOR_EACH (value, code->node->values) {
        NodeCode *callee = callee_of(codegen, value);
        if (callee && callee->weight > LIGHT_NODE) {
            callee->stays_a_call = true;
        }
    }
}

enum {
    // Where there are vectors, a longer loop is better left to the vectoriser.
    MOST_ITERATIONS_ON_A_HOST = 7,
    MOST_ITERATIONS_ON_BARE_METAL = 64,
    // These are in statements.
    MOST_GROWTH_OF_A_NODE = 2000,
    MOST_GROWTH_OF_A_PROGRAM = 10000,
};

bool is_short_loop(const Codegen *codegen, uint64_t iterations) {
    return codegen->options->level == OPTIMISE_SPEED && !codegen->is_large &&
           iterations <= (codegen->machine->is_bare_metal ? MOST_ITERATIONS_ON_BARE_METAL
                                                          : MOST_ITERATIONS_ON_A_HOST);
}

// Whether the value is a loop worth unrolling. One whose body is a call or holds another loop would
// gain too little.
static bool is_candidate(const Codegen *codegen, const IrValue *value) {
    if (value->kind != IR_LOOP || value->callee->linkage != IR_DEFINED) {
        return false;
    }
    const NodeCode *callee = code_of(codegen, value->callee);
    return is_short_loop(codegen, value->iterations) && !callee->stays_a_call && !callee->has_loops;
}

bool is_unrolled(const Codegen *codegen, const NodeCode *caller, const IrValue *loop) {
    return caller->unrolls && is_candidate(codegen, loop);
}

// LLVM's own choice leaves a small matrix product as a loop, and then vectorises it with gathers.
// Unrolled, its cells live in registers and its constant coefficients fold.
static void plan_unrolling(Codegen *codegen, NodeCode *code) {
    uint64_t growth = 0;
    FOR_EACH (value, code->node->values) {
        if (is_candidate(codegen, value)) {
            growth += (value->iterations - 1) * code_of(codegen, value->callee)->weight;
        }
    }
    code->unrolls = growth <= MOST_GROWTH_OF_A_NODE &&
                    codegen->unrolled_weight + growth <= MOST_GROWTH_OF_A_PROGRAM;
    if (code->unrolls) {
        code->weight += growth;
        codegen->unrolled_weight += growth;
    }
    FOR_EACH (value, code->node->values) {
        if (ir_is_call(value)) {
            code->has_loops |= code_of(codegen, value->callee)->has_loops ||
                               (value->kind == IR_LOOP && !is_unrolled(codegen, code, value));
        }
    }
}

// A callee may update an accumulator in place only if all its callers are loops that have that
// accumulator. So each caller lowers its callees' count, which starts at the maximum.
static void create_code(Codegen *codegen, const IrNode *node) {
    NodeCode *code = MAKE(codegen->arena, NodeCode, .node = node);
    code->accumulators = node == node->program->main ? 0 : UINT32_MAX;
    pointer_map_put(codegen->arena, &codegen->code, node, code);
    FOR_EACH (value, node->values) {
        NodeCode *callee = callee_of(codegen, value);
        uint32_t accumulators = value->kind == IR_LOOP ? value->accumulators : 0;
        if (callee && accumulators < callee->accumulators) {
            callee->accumulators = accumulators;
        }
    }
}

static void plan_node(Codegen *codegen, const IrNode *node) {
    NodeCode *code = code_of(codegen, node);
    if (node->linkage == IR_RECURSION) {
        code_of(codegen, node->original)->accumulators = 0;
        declare_recursion(codegen, code);
        return;
    }
    if (node->linkage != IR_DEFINED) {
        declare_external(codegen, code);
        return;
    }
    Limits limits = limits_of(codegen);
    const bool *is_shown = values_to_show(codegen, node);
    // The parts of a large node work on copies of its ports.
    code->schedule =
        node->values.count > limits.largest_whole_node
            ? ir_schedule_node(codegen->arena, node, limits.part_size, 0, is_shown)
            : ir_schedule_node(codegen->arena, node, SIZE_MAX, code->accumulators, is_shown);
    weigh(codegen, code);
    plan_unrolling(codegen, code);
    lay_out_state(codegen, code);
}

void plan_nodes(Codegen *codegen) {
    FOR_EACH (node, codegen->names.nodes) {
        create_code(codegen, node);
    }
    FOR_EACH (node, codegen->names.nodes) {
        plan_node(codegen, node);
    }
}
