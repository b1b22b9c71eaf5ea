// The engine that calls machine code in this process.
#include "simulation/engines/engine.h"

typedef struct {
    SimEngine interface;
    Jit *jit;
    void *state;
} JitEngine;

static SimStepOutcome outcome_of(const Jit *jit) {
    return (SimStepOutcome){
        .failure = jit->depth >= IR_DEEPEST_RECURSION ? RECURSION_FAILURE : NULL,
        .failed_assertion = jit->failed_assertion,
    };
}

static SimStepOutcome step(SimEngine *interface, const void *inputs, void *outputs) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->failed_assertion = 0;
    engine->jit->step(engine->state, inputs, outputs);
    return outcome_of(engine->jit);
}

static SimStepOutcome run_batch(SimEngine *interface, const void *inputs, BackendTally *tallies,
                                size_t *count) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->failed_assertion = 0;
    *count = engine->jit->batch(engine->state, inputs, tallies, *count);
    return outcome_of(engine->jit);
}

static const char *reset(SimEngine *interface) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->depth = 0;
    engine->jit->reset(engine->state);
    return NULL;
}

static void dispose(SimEngine *interface) {
    jit_dispose(((JitEngine *)interface)->jit);
}

SimEngine *sim_jit_engine_create(const SimEngineOptions *options) {
    JitOptions wanted = {options->level, options->target, .externals = options->linked.host,
                         .batch = options->batch};
    Jit *jit = jit_create(options->program, &wanted, options->diagnostics);
    if (!jit) {
        return NULL;
    }
    Arena *arena = options->program->arena;
    JitEngine *engine = NEW(arena, JitEngine);
    engine->jit = jit;
    engine->state = arena_allocate(arena, jit->state.size, 1);
    engine->interface = (SimEngine){
        .step = step,
        .reset = reset,
        .dispose = dispose,
        .run_batch = jit->batch ? run_batch : NULL,
    };
    reset(&engine->interface);
    return &engine->interface;
}
