// The monitor of a program's inputs: a copy of the program that computes nothing but their clocks
// and the assertions. It runs on this machine and has no effect, so candidate inputs can be tried
// out many times from one state.
#pragma once

#include "ir/constraints/constraints.h"
#include "simulation/engines/link.h"
#include "simulation/inputs/generator.h"
#include "simulation/trace/layout.h"

typedef struct {
    const IrProgram *program;
    SimRowLayout layout; // only inputs have columns
    Numbers constants;   // of the whole program
    bool *is_judged;     // for each byte of the inputs: whether the monitor reads it
    IrBounds bounds;
    IrGroups groups;             // of the conditions that are not bounds
    const size_t *first_measure; // of each group; see ir_add_distances
    size_t state_size;
    Jit *jit; // NULL if there is nothing to compute
    SimExternals linked;
    unsigned char *inputs;
    unsigned char *outputs;
    size_t weight_offset;
    size_t distance_offset;
} SimMonitor;

typedef struct {
    uint32_t failed_assertion; // its index plus one, or zero
    const double *measures;    // those of ir_add_distances, valid until the next step
} Verdict;

// Both programs are copies of one, as it was lowered.
typedef struct {
    IrProgram *program; // it is used up
    IrProgram *whole;   // the user's C is compiled against this one's header
    bool judges_assertions;
    SimLinkOptions link;
} SimMonitorOptions;

// Returns false after reporting why. Dispose of `monitor` in both cases.
bool sim_monitor_create(const SimMonitorOptions *options, SimMonitor *monitor);
void sim_monitor_dispose(SimMonitor *monitor);

// With the padding that keeps the next row aligned.
size_t sim_monitor_row_size(const SimMonitor *monitor);

void monitor_reset(const SimMonitor *monitor, void *state);
// Reads the row's inputs, and sets the flags that say which are present. Unless it
// `weighs_gaps`, a distance only counts the conditions that are wrong.
Verdict monitor_step(const SimMonitor *monitor, void *state, SimRow row, bool weighs_gaps);
