// A run in real time. Step n is due n - 1 periods after the first, however late the others were, so
// delays never add up. Times are in nanoseconds.
#pragma once

#include <signal.h>
#include <stdbool.h>
#include <stdint.h>

// Start with `period`.
typedef struct {
    uint64_t period;
    uint64_t due; // for the step that is next or under way
    uint64_t step_count;

    // A step's delay runs from when it was due to when it began.
    uint64_t delay;
    double total_delay;
    uint64_t longest_delay;

    // An overrun is a step that ended after the next was due.
    uint64_t overrun_count;
    uint64_t first_overrun; // its number, from 1
    uint64_t longest_overrun;
} SimPace;

// Sleeps until the next step is due, or `interrupted`, which may be NULL, is set.
void pace_wait(SimPace *pace, const volatile sig_atomic_t *interrupted);
// The step has ended, and its outputs are visible.
void pace_end_step(SimPace *pace);
