// Removes the cycles that are only apparent.
//
// An output that does not read an input may feed it, and a cell of an array may be computed from
// its neighbour. Taken whole, such a call or array needs itself. Untangling rewrites what lies on a
// cycle until none is left, and keeps large arrays whole unless their cells are read irregularly.
#pragma once

#include "ir/ir.h"

enum {
    IR_SPLIT_VALUE_LIMIT = 3000000, // no node is split into more values than this
    IR_FEEDBACK_CALL_LIMIT = 50000, // nor are more calls inlined in it, besides its own
};

// It is empty on success.
typedef struct {
    // A cycle that is real, each value needing the next. The parts of a variable are named as the
    // user would write them, such as `carry[2]` or `point.x`.
    IrValues cycle;
    // A value on a cycle that could only be judged by splitting it past the limit.
    const IrValue *too_large;
    bool has_too_many_calls; // which is then the limit that it passed
} IrCycleError;

// The node's callees must have been untangled. The node must be the last of the program's nodes or
// not yet among them, because the bodies of new loops are added before it.
IrCycleError ir_remove_false_cycles(IrNode *node);
