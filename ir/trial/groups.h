// Parts the conditions of a node into groups that read no input in common within a step, so that
// the inputs of each can be searched apart.
#pragma once

#include "ir/trial/conditions.h"

#define IR_NO_GROUP UINT32_MAX

typedef struct {
    VECTOR(IrConditions) all;
    // For each byte of the inputs at which a scalar starts: the group that reads it, if any.
    uint32_t *of_input;
    // The one group of all the called nodes that have assertions, if they read inputs.
    uint32_t of_calls;
} IrGroups;

IrGroups ir_group_conditions(const IrNode *node, IrConditions conditions);
