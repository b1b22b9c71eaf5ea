// `run --expect`: a run as a regression test.
#pragma once

#include "cli/common/command.h"
#include "simulation/run/simulation.h"
#include "simulation/trace/compare/comparison.h"

// Start with `(Expectation){0}`, and close it whatever happens.
typedef struct {
    TraceComparison *comparison; // NULL unless there is one to make
    bool has_file;
    int descriptor;
} Expectation;

// Opens the trace of --expect, if there is one, and puts itself before the simulation's reader.
Status expectation_open(Invocation *invocation, Simulation *simulation, Expectation *expectation);
// Returns the run's status, given what it would have been with nothing to expect.
Status expectation_conclude(Invocation *invocation, const Expectation *expectation, Status status);
void expectation_close(const Expectation *expectation);
