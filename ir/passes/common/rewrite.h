// Replaces every value and clock of a node, visiting each after its dependencies. What was
// replaced stays behind as dead code.
#pragma once

#include "ir/ir.h"

typedef struct {
    void *context;
    // What to read on `clock` instead of a value that has been rewritten.
    IrValue *(*read)(void *context, IrValue *value, IrClock *clock);
    // The child of a rewritten clock, or NULL if it is never active.
    IrClock *(*clock)(void *context, IrClock *parent, IrValue *selector, uint32_t when);
    // The replacement of a value whose clock and operands have been rewritten, apart from the next
    // value of a register. It may be the value itself.
    IrValue *(*value)(void *context, IrValue *value);
} RewriteRules;

void rewrite_node(IrNode *node, RewriteRules rules);
