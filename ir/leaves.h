// The leaves of a value: the scalars that it is made of, each with the name that the user knows it
// by, its offset, and the conditions under which it is present.
//
// A cell is `a[0]` and a field is `r.x`. The value of a signal `s` is `s`, and its flag is `?s`.
// The tag of a variant `v` is `v`, and the argument of its constructor `Some` is `v.Some`.
#pragma once

#include "ir/instrument/instrument.h"

typedef enum {
    IR_GUARD_CLOCK,   // a flag that the step computes, even for an input
    IR_GUARD_SIGNAL,  // a flag that says whether the value beside it is emitted
    IR_GUARD_VARIANT, // a tag
} IrGuardKind;

// A condition for being present: that the unsigned integer at `offset` has some value. The leaves
// of one signal, argument or clocked variable share one guard.
typedef struct IrGuard {
    IrGuardKind kind;
    size_t offset;
    unsigned size; // in bytes
    uint64_t value;
    const struct IrGuard *outer; // a further condition, or NULL
} IrGuard;

typedef struct {
    const IrType *type;
    const char *name; // NULL if the whole has none
    uint64_t offset;
    const IrGuard *guard; // NULL if it is always present
    bool has_range;       // declared as a subrange from `low` to `high`
    int64_t low;
    int64_t high;
} IrLeaf;

typedef VECTOR(IrLeaf) IrLeaves;

// The `scalar_count` scalars that hold a value, by rising offset. `whole` describes the value as if
// it were a leaf.
IrLeaves ir_stored_leaves(Arena *arena, IrLeaf whole);

// Appends the leaves that the user sees of a variable, whose struct starts at offset `base`. Unlike
// the stored leaves, they include `()`, and a signal's flag is only a guard.
void ir_add_visible_leaves(Arena *arena, IrLeaves *leaves, const IrObserved *variable,
                           uint64_t base);

// Whether a leaf's name is `path`, or that of a part of it: `r.x[1]` is within `r` and `r.x`.
bool ir_leaf_is_within(const char *name, const char *path);
