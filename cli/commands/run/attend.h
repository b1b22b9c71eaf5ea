// A simulation with someone waiting for it, who sees its progress and may interrupt it.
#pragma once

#include "cli/common/inputs.h"
#include "simulation/run/simulation.h"

SimulationResult simulate_attended(const Options *options, const Inputs *inputs,
                                   Simulation simulation);
