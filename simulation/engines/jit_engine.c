#include "simulation/engines/engine.h"

#include "jit/jit.h"

typedef struct {
    Engine interface;
    Jit *jit;
    void *state;
} JitEngine;

static StepOutcome outcome_of(const Jit *jit) {
    return (StepOutcome){
        .failure = jit->depth >= IR_DEEPEST_RECURSION ? RECURSION_FAILURE : NULL,
        .failed_assertion = jit->failed_assertion,
    };
}

static StepOutcome step(Engine *interface, const void *inputs, void *outputs) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->failed_assertion = 0;
    engine->jit->step(engine->state, inputs, outputs);
    return outcome_of(engine->jit);
}

static StepOutcome run_batch(Engine *interface, const void *inputs, Tally *tallies, size_t *count) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->failed_assertion = 0;
    *count = engine->jit->batch(engine->state, inputs, tallies, *count);
    return outcome_of(engine->jit);
}

static const char *reset(Engine *interface) {
    JitEngine *engine = (JitEngine *)interface;
    engine->jit->reset(engine->state);
    return NULL;
}

static void dispose(Engine *interface) {
    jit_dispose(((JitEngine *)interface)->jit);
}

Engine *jit_engine_create(const EngineOptions *options, const char **error) {
    JitOptions wanted = {
        .level = options->level, .target = options->target, .batch = options->batch};
    Jit *jit = linked_jit(&options->linked, options->program, wanted, options->diagnostics, error);
    if (!jit) {
        return NULL;
    }
    Arena *arena = options->program->arena;
    JitEngine *engine = NEW(arena, JitEngine);
    *engine = (JitEngine){
        .interface = {.step = step,
                      .reset = reset,
                      .dispose = dispose,
                      .run_batch = jit->batch ? run_batch : NULL},
        .jit = jit,
        .state = arena_allocate(arena, jit->state.size, 1),
    };
    jit->reset(engine->state);
    return &engine->interface;
}
