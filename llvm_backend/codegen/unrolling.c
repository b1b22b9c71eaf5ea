#include "llvm_backend/codegen/unrolling.h"

#include "ir/dependencies.h"

enum {
    // Where there are vectors, a longer loop is better left to the vectoriser.
    MOST_STEPS_ON_A_HOST = 7,
    MOST_STEPS_ON_BARE_METAL = 64,
    // These are in statements.
    MOST_GROWTH_OF_A_NODE = 2000,
    MOST_GROWTH_OF_A_PROGRAM = 10000,
};

bool is_short_run(const Generator *generator, uint64_t steps) {
    return generator->options->level == OPTIMISE_SPEED && !generator->is_large &&
           steps <= (generator->machine->is_bare_metal ? MOST_STEPS_ON_BARE_METAL
                                                       : MOST_STEPS_ON_A_HOST);
}

// Copies of a call or of an inner loop would gain too little.
static bool is_candidate(const Generator *generator, const IrValue *value) {
    if (value->kind != IR_LOOP || value->callee->linkage != IR_DEFINED) {
        return false;
    }
    const NodeCode *callee = code_of(generator, value->callee);
    return is_short_run(generator, value->iterations) && !callee->stays_a_call &&
           !callee->has_loops;
}

bool is_unrolled(const Generator *generator, const NodeCode *caller, const IrValue *loop) {
    return caller->unrolls && is_candidate(generator, loop);
}

void plan_unrolling(Generator *generator, NodeCode *code) {
    uint64_t growth = 0;
    FOR_EACH (value, code->node->values) {
        if (is_candidate(generator, value)) {
            growth += (value->iterations - 1) * code_of(generator, value->callee)->weight;
        }
    }
    code->unrolls = growth <= MOST_GROWTH_OF_A_NODE &&
                    generator->unrolled_weight + growth <= MOST_GROWTH_OF_A_PROGRAM;
    if (code->unrolls) {
        code->weight += growth;
        generator->unrolled_weight += growth;
    }
    FOR_EACH (value, code->node->values) {
        if (ir_is_call(value)) {
            code->has_loops |= code_of(generator, value->callee)->has_loops ||
                               (value->kind == IR_LOOP && !is_unrolled(generator, code, value));
        }
    }
}
