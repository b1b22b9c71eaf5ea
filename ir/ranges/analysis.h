// Value range analysis: what each bool, enumeration and integer of a node can be, at any step.
//
//     n = 0 fby (if n < 10 then n + 1 else 0)        n is from 0 to 10
//
//   range.c     the abstract values, which are intervals, and what operators do to them
//   facts.c     the range of one value, from its operands and the conditions under which it is read
//   analysis.c  the fixed point over registers
#pragma once

#include "ir/ir.h"
#include "ir/ranges/range.h"

enum {
    MOST_PATH_FACTS = 10
};

// What is known at the ticks of a clock, or in an arm of a choice: each value's own range, and
// narrower ones for a few. In the first arm of `if n < 10 then n + 1 else 0`, n is at most 9.
typedef struct {
    const IrRange *ranges; // by id; read only for the value asked about and what it depends on
    bool is_unreachable;   // the conditions contradict each other
    uint32_t count;
    struct {
        const IrValue *value;
        IrRange range;
    } items[MOST_PATH_FACTS];
} PathFacts;

typedef struct {
    IrRange *ranges;  // by value, at the ticks of its clock
    PathFacts *facts; // by clock
} NodeRanges;

// Inputs may be anything, unless `trusts_subranges` says that those of the main node keep to their
// declarations.
NodeRanges find_ranges(Arena *arena, const IrNode *node, bool trusts_subranges);
// Of an operand, at the ticks of the value that reads it.
IrRange range_of_operand(const NodeRanges *known, const IrValue *value, uint32_t index);

// facts.c

// Adds that the selector has this case, and what follows from that. Facts may be forgotten.
void facts_assume(PathFacts *facts, const IrValue *selector, uint32_t when);
// The value's range, narrowed by the facts.
IrRange range_given(const PathFacts *facts, const IrValue *value);
// The transfer function: the range that follows from its operands. Not for a register.
IrRange range_from_operands(const PathFacts *facts, const IrValue *value);
