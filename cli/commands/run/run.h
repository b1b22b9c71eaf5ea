// What the files of `sheen run` share.
#pragma once

#include "cli/common/inputs.h"
#include "simulation/run/simulation.h"

// expect.c

// Start with `(Expectation){0}`, and call expectation_close even after a failure.
typedef struct {
    SimComparison *comparison; // NULL unless there is one to make
    bool has_file;
    int descriptor;
} Expectation;

// Opens the trace of --expect, if there is one, and wraps the simulation's reader in a comparison.
Status expectation_open(Invocation *invocation, Simulation *simulation, Expectation *expectation);
// Reports the differences, and returns the run's status. `status` is what it would be without
// --expect.
Status expectation_conclude(Invocation *invocation, const Expectation *expectation, Status status);
void expectation_close(const Expectation *expectation);

// interactive.c

// Runs the simulation with a line of progress on a terminal, and stops it cleanly at Ctrl-C.
SimulationResult simulate_interactively(const Options *options, const Inputs *inputs,
                                        Simulation simulation);

// report.c

// The number of steps, then a line for each output.
void print_summary(Arena *arena, const SimSummary *summary, uint64_t step_count, FILE *stream);
// The overruns and the jitter.
void print_pace(Arena *arena, const SimPace *pace, FILE *stream);

// Shortens the inputs of a random run that failed at its step `step_count`, on an assertion or on
// --always, and saves them under a name that no file has yet.
void save_counterexample(Invocation *invocation, DriverRun *run, uint64_t step_count);
