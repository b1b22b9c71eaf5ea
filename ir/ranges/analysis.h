// What each bool, enumeration and integer of a node can be, at any step.
#pragma once

#include "ir/ranges/facts.h"

typedef struct {
    IrRange *ranges;  // by value, at the ticks of its clock
    PathFacts *facts; // by clock
} NodeRanges;

// Inputs may be anything, unless `trusts_subranges` says that those of the main node keep to their
// declarations.
NodeRanges find_ranges(Arena *arena, const IrNode *node, bool trusts_subranges);
// Of an operand, at the ticks of the value that reads it.
IrRange range_of_operand(const NodeRanges *known, const IrValue *value, uint32_t index);
