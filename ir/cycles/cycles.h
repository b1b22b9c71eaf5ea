// Removes false cycles: those that exist only because a call or an array is one value in the graph.
//
//     y = delay(y + x)                    the output of `delay` does not read its input
//     c[0] = 0;  c[1..n] = c[0..n-1] + a  each cell reads only the one before
//
// What lies on a cycle is rewritten until none is left, or until one is shown to be real. Large
// arrays stay whole unless their cells are read irregularly. cycles.c lists the transformations.
#pragma once

#include "ir/ir.h"

enum {
    IR_SPLIT_VALUE_LIMIT = 3000000, // no node is split into more values than this
    IR_FEEDBACK_CALL_LIMIT = 50000, // nor are more calls inlined in it, besides its own
};

// It is empty on success.
typedef struct {
    // A cycle that is real, each value depending on the next. The parts of a variable are named as
    // the user would write them, such as `carry[2]` or `point.x`.
    IrValues cycle;
    // A value on a cycle that could only be judged by splitting it past the limit.
    const IrValue *too_large;
    bool has_too_many_calls; // which is then the limit that it passed
} IrCycleError;

// The node's callees must have been through it already. The node must be the last of the program's
// nodes or not yet among them, because the bodies of new loops are added before it.
IrCycleError ir_remove_false_cycles(IrNode *node);
