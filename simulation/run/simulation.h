// The loop that joins a reader, an engine and a writer.
#pragma once

#include "simulation/engines/engine.h"
#include "simulation/run/pace.h"
#include "simulation/run/summary.h"
#include "simulation/trace/layout.h"
#include "simulation/trace/read/reader.h"
#include "simulation/trace/write/writer.h"

typedef struct SimProgress {
    void (*advance)(struct SimProgress *progress, uint64_t step_count);
} SimProgress;

typedef struct {
    const IrProgram *program;
    const SimRowLayout *layout;
    SimReader *reader; // NULL if the node takes no input
    SimEngine *engine;
    SimWriter *writer;
    uint64_t most_steps;
    Diagnostics *diagnostics;

    // Each of these may be NULL.
    SimSummary *summary;
    FILE *console; // where the program prints; the run ends if that fails
    SimPace *pace;
    SimProgress *progress;
    const volatile sig_atomic_t *interrupted; // once it is set, no further step is written
} Simulation;

typedef enum {
    SIMULATION_DONE,
    SIMULATION_BAD_TRACE,        // it has been reported
    SIMULATION_ASSERTION_FAILED, // likewise
    SIMULATION_ENGINE_FAILED,
    SIMULATION_WRITE_FAILED,
    SIMULATION_INTERRUPTED,
} SimulationEnd;

typedef struct {
    SimulationEnd end;
    uint64_t step_count; // how many were written
    const char *reason;  // why the engine or the writing failed
} SimulationResult;

// Whether the steps can run in batches, provided that the writer needs no row, and that the
// reader's `confirm` looks at nothing but the inputs and their clocks.
bool sim_can_run_in_batches(const Simulation *simulation);

// It runs batches if the engine has `run_batch`, and otherwise one step at a time.
// However it ends, the steps that were completed have been flushed to the writer's stream.
SimulationResult sim_run(const Simulation *simulation);
