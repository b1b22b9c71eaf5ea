// A group is control that one look-up in a table could replace. Its *leaves* are the values that it
// reads from outside: with its state, they make the index.
#pragma once

#include "ir/control/survey.h"

// A member that is read from outside, and so has a field in the table's words.
typedef struct {
    IrValue *value;
    // It depends on the group's state alone, so it is kept with that state, and is known before the
    // leaves are.
    bool is_stored;
} Export;

typedef struct {
    size_t serial; // in the order found
    IrClock *clock;
    IrDomain *domain;
    IrValues members; // in order
    IrValues inputs;
    VECTOR(Export) exports;
    uint64_t likely_rows; // a guess, on the low side
    int gain;             // in tenths of a cycle of Cortex-M4
} ControlGroup;

typedef VECTOR(ControlGroup) ControlGroups;

// The groups that promise a gain, the best first. They overlap, and nothing says yet that their
// states are few enough. `*effort` is reduced by the work done, and the search ends when it is
// spent.
ControlGroups control_find_groups(Arena *arena, const ControlInfo *info, int64_t *effort);

// Fills in the exports and the gain, which is 0 if no table can stand for the group.
void price_group(Arena *arena, const ControlInfo *info, ControlGroup *group);
