// The range of one value, from the ranges of those that it needs and from what is known where it is
// read: in the first arm of `if n < 10 then n + 1 else n`, n is at most 9.
#pragma once

#include "ir/ir.h"
#include "ir/ranges/range.h"

enum {
    MOST_FACTS = 10
};

// What holds in the steps of interest, besides each value's own range.
typedef struct {
    bool is_unreachable; // there is no such step
    uint32_t count;
    struct {
        const IrValue *value;
        IrRange range;
    } items[MOST_FACTS];
} PathFacts;

// In all of these, `ranges` is by id, and is read only for the value and what it needs.

// Adds that the selector has this case, and what follows from that. PathFacts may be forgotten.
void facts_assume(PathFacts *facts, const IrRange *ranges, const IrValue *selector, uint32_t when);
// The value's range, narrowed by the facts.
IrRange range_given(const PathFacts *facts, const IrRange *ranges, const IrValue *value);
// The range that follows from its operands. Not for a register.
IrRange range_from_operands(const PathFacts *facts, const IrRange *ranges, const IrValue *value);
