// The assertions of a node, cut into conditions that must each hold.
#pragma once

#include "ir/ir.h"

typedef struct {
    IrValue *assertion;
    IrValue *value; // a bool, available on the assertion's clock
    bool wanted;
} IrCondition;

typedef VECTOR(IrCondition) IrConditions;

// Cuts at each `and`, and at each `or` under a `not`. Those of called nodes are left out.
IrConditions ir_conditions(const IrNode *node);
