// A simulation in progress: what the plain loop shares with that of batches.
#pragma once

#include "simulation/run/simulation.h"

// Each of the functions that return a bool gives false to stop the loop, with `result` saying why.
typedef struct {
    const Simulation *simulation;
    Row row;
    bool *nil_flags;
    SimulationResult result;
} Run;

// How much had been reported at some moment.
typedef struct {
    size_t count;
    size_t error_count;
} Reported;

bool simulation_stop(Run *run, SimulationEnd end, const char *reason);
bool simulation_check_interrupt(Run *run);
bool simulation_check_console(Run *run);
bool simulation_flush(Run *run);
bool simulation_read_inputs(Run *run);
bool simulation_fail_assertion(Run *run, uint32_t index);
void simulation_show_progress(const Run *run);
Reported simulation_reported_so_far(const Run *run);
void simulation_withdraw_reports(const Run *run, Reported since);

// batches.c
void run_batches(Run *run);
