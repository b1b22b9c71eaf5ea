// The ways to run a program, behind one interface.
#pragma once

#include "simulation/board/image.h"
#include "simulation/engines/link.h"

#define RECURSION_FAILURE                                                                          \
    "a recursion went 50,000 calls deep; see that it ends on a clock or a test"
_Static_assert(IR_DEEPEST_RECURSION == 50000, "the message names the limit");

typedef struct {
    const char *failure;       // why the engine cannot go on, or NULL
    uint32_t failed_assertion; // its index plus one, or zero
    const bool *is_nil;        // for each offset in the outputs; NULL if nil is not tracked
} SimStepOutcome;

typedef struct SimEngine SimEngine;

// It starts in the initial state.
struct SimEngine {
    // `inputs` and `outputs` are the structs of ir_interface(program->main).
    SimStepOutcome (*step)(SimEngine *engine, const void *inputs, void *outputs);
    // Goes back to the initial state. Returns NULL, or why the engine cannot go on.
    const char *(*reset)(SimEngine *engine);
    void (*dispose)(SimEngine *engine); // NULL if the arena holds all that it has
    // A BackendBatchFunction for the plan of its options, or NULL. `count` becomes the steps
    // tallied.
    SimStepOutcome (*run_batch)(SimEngine *engine, const void *inputs, BackendTally *tallies,
                                size_t *count);
};

// A program that ir_observe has prepared, and that is optimised unless it is to be interpreted.
typedef struct {
    const IrProgram *program;
    IrOptLevel level;
    const BackendTarget *target; // for the emulator it has a `qemu_board`; NULL is this machine
    Diagnostics *diagnostics;
    SimExternals linked;
    const BackendBatchPlan *batch; // asks for `run_batch`, which only the JIT can give
} SimEngineOptions;

// Each returns NULL after reporting why. The interpreter lives in the arena of the diagnostics, and
// the others in that of the program.
SimEngine *sim_jit_engine_create(const SimEngineOptions *options);
SimEngine *sim_interpreter_engine_create(const SimEngineOptions *options);
SimEngine *sim_emulator_engine_create(const SimEngineOptions *options);

// Compiles the program, and describes it for a board's harness. Unless it is a simulation, the
// object is that of `sheen build`, and the harness measures it. Returns false after reporting why.
bool sim_compile_for_board(const SimEngineOptions *options, bool is_simulation,
                           SimImageOptions *image);
