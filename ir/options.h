// What the passes and the back end are asked to aim for.
#pragma once

#include <stdbool.h>
#include <stdio.h>

typedef enum {
    OPTIMISE_NONE,  // -O0
    OPTIMISE_SPEED, // -O2
    OPTIMISE_SIZE,  // -Os
} IrOptLevel;

// Roughly what things cost on the target, in simple instructions.
typedef struct {
    unsigned branch; // on data, so that it cannot be predicted
    unsigned select;
    unsigned single_operation;
    unsigned double_operation;
    unsigned division;
} IrCosts;

typedef struct {
    IrOptLevel level;
    IrCosts costs;
    bool keep_assertions;    // `run` checks them, and `build` drops them
    bool assumes_assertions; // once one has failed, the program may do anything
    const char *dump_after;  // the name of a pass, or NULL
    bool time_passes;
    FILE *log; // where dumps and times go
} IrPipelineOptions;
