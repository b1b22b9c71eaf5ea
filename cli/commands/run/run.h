// What the files of `sheen run` share.
#pragma once

#include "cli/common/inputs.h"
#include "simulation/run/simulation.h"

// expect.c

// Start with `(Expectation){0}`, and close it whatever happens.
typedef struct {
    SimComparison *comparison; // NULL unless there is one to make
    bool has_file;
    int descriptor;
} Expectation;

// Opens the trace of --expect, if there is one, and puts itself before the simulation's reader.
Status expectation_open(Invocation *invocation, Simulation *simulation, Expectation *expectation);
// Returns the run's status, given what it would have been with nothing to expect.
Status expectation_conclude(Invocation *invocation, const Expectation *expectation, Status status);
void expectation_close(const Expectation *expectation);

// interactive.c

// Simulates for someone who is waiting, who sees the progress and may interrupt the run.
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
