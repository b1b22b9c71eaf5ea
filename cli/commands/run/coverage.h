// `run --coverage`: the states and transitions that a run never reached.
#pragma once

#include "cli/common/command.h"
#include "ir/instrument/instrument.h"
#include "simulation/engines/engine.h"

typedef struct Coverage Coverage;

// Adds to the observed program's outputs, and brings the observation up to date. Returns NULL if it
// reported that the program cannot be covered.
Coverage *coverage_create(Invocation *invocation, IrProgram *program, IrObservation *observation);
// An engine that steps this one, and takes note. It needs no disposing of.
Engine *coverage_watch(Coverage *coverage, Engine *engine);
void coverage_report(Invocation *invocation, const Coverage *coverage);
