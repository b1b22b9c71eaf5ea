// Reads a program's assertions as constraints on its inputs, for the search for random inputs that
// satisfy them. simulation/inputs/ does the search, and uses these in turn:
//
//   slice.c       cuts the program down to its assertions, so that trying an input is cheap
//   conditions.c  cuts the assertions into conditions that must each hold
//   bounds.c      takes out those like `x < 10`, which can be met by drawing within bounds
//   groups.c      partitions the rest into independent groups, which can be searched separately
//   distance.c    makes the program say how far each group is from holding, to guide the search
#pragma once

#include "ir/instrument/instrument.h"

// A part of an assertion: `value` must be `wanted` whenever the assertion is judged.
typedef struct {
    IrValue *assertion;
    IrValue *value; // a bool, available on the assertion's clock
    bool wanted;
} IrCondition;

typedef VECTOR(IrCondition) IrConditions;

// Cuts at each `and`, and at each `or` under a `not`. Those of called nodes are left out.
IrConditions ir_conditions(const IrNode *node);

// Whenever it is present, an input's number is no less than a constant, or no greater.
typedef struct {
    uint64_t offset; // in the record of the inputs
    long double limit;
    bool is_upper;
    bool is_strict;
} IrBound;

typedef VECTOR(IrBound) IrBounds;

// Those of the main node and of the nodes that it calls. The main node's `conditions` that they
// stand for are removed.
IrBounds ir_take_bounds(const IrNode *node, IrConditions *conditions);

#define IR_NO_GROUP UINT32_MAX

// No two groups of conditions read the same input within a step.
typedef struct {
    VECTOR(IrConditions) all;
    // For each byte of the inputs at which a scalar starts: the group that reads it, if any.
    uint32_t *of_input;
    // The one group of all the called nodes that have assertions, if they read inputs.
    uint32_t of_calls;
} IrGroups;

IrGroups ir_group_conditions(const IrNode *node, IrConditions conditions);

// Adds an output, an array of binary64 with some measures for each group: its distance, which is
// zero if its conditions all hold, then the left and right sides of each comparison of numbers in
// them. Adds an input too, a binary64 that says how much the gap between two sides weighs. Returns
// the index of each group's first measure, and after those the count of them all.
const size_t *ir_add_distances(IrNode *node, IrGroups groups);

typedef struct {
    IrObservation observation; // the inputs; the only outputs say which of them are present
    const IrNode *obstacle;    // what remains that cannot be run twice from one state, or NULL
} IrSlice;

// Leaves the clocks of the main node's inputs and, if asked, the assertions; as far as its size
// allows, all in the main node. The program must be as it was lowered, and is then fit to compile.
IrSlice ir_slice_for_inputs(IrProgram *program, bool keep_assertions);
