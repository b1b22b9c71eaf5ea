// The states and transitions that a run never reached.
#pragma once

#include "ir/instrument/instrument.h"
#include "simulation/engines/engine.h"

typedef struct SimCoverage SimCoverage;

// Adds to the observed program's outputs, and brings the observation up to date. Returns NULL if it
// reported that the program cannot be covered.
SimCoverage *sim_coverage_create(IrProgram *program, IrObservation *observation,
                                 Diagnostics *diagnostics);

// An engine that steps this one, and notes what each step reaches. It takes this one over.
SimEngine *sim_coverage_watch(SimCoverage *coverage, SimEngine *engine);

// Warns of each that was missed, and returns a sentence with the totals.
const char *sim_coverage_report(const SimCoverage *coverage, Diagnostics *diagnostics);
