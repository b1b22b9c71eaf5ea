// The engine that steps a program on an emulated board, by passing its structs to QEMU and back.
#include "simulation/engines/engine.h"

#include "ir/interface.h"
#include "simulation/board/emulator.h"

typedef struct {
    SimEngine interface;
    Emulator *emulator;
} EmulatorEngine;

static SimStepOutcome step(SimEngine *interface, const void *inputs, void *outputs) {
    SimStepOutcome outcome = {0};
    outcome.failure = emulator_step(((EmulatorEngine *)interface)->emulator, inputs, outputs,
                                    &outcome.failed_assertion);
    return outcome;
}

static const char *reset(SimEngine *interface) {
    return emulator_reset(((EmulatorEngine *)interface)->emulator);
}

static void dispose(SimEngine *interface) {
    emulator_stop(((EmulatorEngine *)interface)->emulator);
}

bool sim_compile_for_board(const SimEngineOptions *options, bool is_simulation,
                           SimImageOptions *image) {
    const IrProgram *program = options->program;
    const BackendTarget *target = options->target;
    const SimBoard *board = board_find(target->qemu_board);
    if (!board) {
        return report_failure(options->diagnostics, "there is no harness for %s",
                              target->qemu_board);
    }
    BackendCompileOptions compile = {
        .target = target, .level = options->level, .is_simulation = is_simulation};
    BackendCompiled object = backend_compile(program, &compile);
    if (object.error) {
        return report_failure(options->diagnostics, "%s", object.error);
    }
    IrInterface interface = ir_interface(program->main);
    BackendCSymbols exported = backend_c_exports(program, is_simulation);
    *image = (SimImageOptions){
        .board = board,
        .gcc = target->gcc,
        .gcc_flags = target->gcc_flags,
        .object = object.bytes,
        .object_size = object.size,
        .step = exported.function,
        .reset = exported.reset,
        .is_measured = !is_simulation,
        .user_objects = options->linked.objects,
        .defaults = options->linked.defaults,
        .console = options->linked.console,
        .state_size = object.state.size,
        .input_size = interface.inputs->size,
        .output_size = interface.outputs->size,
    };
    return true;
}

SimEngine *sim_emulator_engine_create(const SimEngineOptions *options) {
    Arena *arena = options->program->arena;
    SimImageOptions image;
    if (!sim_compile_for_board(options, true, &image)) {
        return NULL;
    }
    const char *error = NULL;
    Emulator *emulator = emulator_start(arena, &image, &error);
    if (!emulator) {
        report_failure(options->diagnostics, "%s", error);
        return NULL;
    }
    EmulatorEngine *engine =
        MAKE(arena, EmulatorEngine, {.step = step, .reset = reset, .dispose = dispose}, emulator);
    return &engine->interface;
}
