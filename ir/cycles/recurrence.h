// A regular recurrence: a knot of arrays whose cells can be computed in one sweep.
//
// Counting cells in the direction of the sweep, iteration i computes cell i of every array. Loops,
// choices and slices that drop the last cells all read cell i of their operands. The only other
// value allowed is a shift: a concatenation of some cells from outside the knot, its seeds, and one
// array of the knot, which is thereby read as many iterations late as there are seeds.
#pragma once

#include "ir/cycles/knot.h"

typedef struct {
    const Knot *knot;
    bool is_downward;
    bool has_loops;
    uint32_t iterations;
    IrClock *clock;   // the slowest that covers the whole knot
    IrDomain *domain; // of all its state
} Recurrence;

// The operand of a shift that is in the knot.
IrValue *shifted_array(const Recurrence *recurrence, const IrValue *shift);

// fuse.c: replaces the knot by one loop, unless a cycle within one iteration makes untangling fail.
void fuse_recurrence(const Recurrence *recurrence);
