// A copy of a program on which inputs are tried out. It computes nothing but their clocks and the
// assertions, on this machine and with no effect, so it may step many times from one state.
#pragma once

#include "ir/constraints/constraints.h"
#include "simulation/inputs/generator.h"
#include "simulation/engines/link.h"
#include "simulation/trace/layout.h"

typedef struct {
    const IrProgram *program;
    RowLayout layout;  // only inputs have columns
    Numbers constants; // of the whole program
    bool *is_judged;   // for each byte of the inputs: whether the trial reads it
    IrBounds bounds;
    IrGroups groups;             // of the conditions that are not bounds
    const size_t *first_measure; // of each group; see ir_add_distances
    size_t state_size;
    Jit *jit; // NULL if there is nothing to compute
    Linked linked;
    unsigned char *inputs;
    unsigned char *outputs;
    size_t weight_offset;
    size_t distance_offset;
} Trial;

typedef struct {
    uint32_t failed_assertion; // its index plus one, or zero
    const double *measures;    // those of ir_add_distances, until the next step
} Verdict;

// Both programs are copies of one, as it was lowered.
typedef struct {
    IrProgram *program; // it is used up
    IrProgram *whole;   // the user's C is compiled against this one's header
    bool judges_assertions;
    LinkOptions link;
} TrialOptions;

// Returns false after reporting why. Dispose of `trial` in both cases.
bool trial_create(const TrialOptions *options, Trial *trial);
void trial_dispose(Trial *trial);

// With the padding that keeps the next row aligned.
size_t trial_row_size(const Trial *trial);

void trial_reset(const Trial *trial, void *state);
// Reads the row's inputs, and sets the flags that say which are present. Unless it
// `weighs_gaps`, a distance only counts the conditions that are wrong.
Verdict trial_step(const Trial *trial, void *state, Row row, bool weighs_gaps);
