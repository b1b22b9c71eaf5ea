// The states and transitions that a run never reached.
#pragma once

#include "ir/instrument/instrument.h"
#include "simulation/engines/engine.h"

typedef struct Coverage Coverage;

// Adds to the observed program's outputs, and brings the observation up to date. Returns NULL if it
// reported that the program cannot be covered.
Coverage *coverage_create(IrProgram *program, IrObservation *observation, Diagnostics *diagnostics);

// An engine that steps this one, and notes what each step reaches. It takes this one over.
Engine *coverage_watch(Coverage *coverage, Engine *engine);

// Warns of each that was missed, and returns a sentence with the totals.
const char *coverage_report(const Coverage *coverage, Diagnostics *diagnostics);
