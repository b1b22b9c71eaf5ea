// Reads simple bounds off the assertions, so that inputs can be drawn within them.
#pragma once

#include "ir/trial/conditions.h"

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
