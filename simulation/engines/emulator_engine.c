#include "simulation/engines/engine.h"

#include "simulation/board/emulator.h"
#include "simulation/engines/board_image.h"

typedef struct {
    Engine interface;
    Emulator *emulator;
} EmulatorEngine;

static StepOutcome step(Engine *interface, const void *inputs, void *outputs) {
    StepOutcome outcome = {0};
    outcome.failure = emulator_step(((EmulatorEngine *)interface)->emulator, inputs, outputs,
                                    &outcome.failed_assertion);
    return outcome;
}

static const char *reset(Engine *interface) {
    return emulator_reset(((EmulatorEngine *)interface)->emulator);
}

static void dispose(Engine *interface) {
    emulator_stop(((EmulatorEngine *)interface)->emulator);
}

Engine *emulator_engine_create(const EngineOptions *options, const char **error) {
    Arena *arena = options->program->arena;
    ImageOptions image;
    *error = compile_for_board(options, true, &image);
    if (*error) {
        return NULL;
    }
    EmulatorEngine *engine = NEW(arena, EmulatorEngine);
    *engine = (EmulatorEngine){{.step = step, .reset = reset, .dispose = dispose},
                               emulator_start(arena, &image, error)};
    return engine->emulator ? &engine->interface : NULL;
}
