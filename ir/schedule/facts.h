// What the scheduler finds out about each value, and tells code generation.
#pragma once

#include "ir/ir.h"

typedef enum {
    HOME_NONE, // a scalar, a constant, a view, and most inputs
    HOME_TEMPORARY,
    HOME_REGISTER,
    HOME_OUTPUT,
} HomeKind;

// The bytes in which an aggregate is computed. A copy from a home to the same one is no work.
typedef struct {
    HomeKind kind;
    uint32_t output;
    const IrValue *root; // the register, or the value that the temporary was made for
    uint64_t offset;
} Home;

typedef struct {
    const IrValue *origin; // the value itself, or what it samples
    uint32_t use_count;    // of an origin, with those of its samples
    // A register held in memory is read where it lies, unless it is overwritten before its last
    // use: then reading it must take a copy.
    bool needs_copy;
    // A repetition or a strided slice that is only read cell by cell, and so is never laid out.
    bool is_virtual;
    // The inner update of `m[i := m[i][j := x]]`. The outer one writes x, so no row is copied.
    bool is_patch;
    // Of an input of the main node: it, or a part of it that holds an enumeration, is copied or
    // passed as bytes.
    bool is_passed_on;
    const IrValue **results; // of a call or a loop: those held in memory, or NULL
    const IrValue *owner;    // the aggregate with a home in which this one lies, if any
    Home home;
    const IrValue *slot_owner; // of a temporary that shares a slot: the first to have used it
} ValueFacts;

// For each value. It fills in `origin`, `results`, `is_virtual` and `is_passed_on`; later stages do
// the rest.
ValueFacts *facts_create(Arena *arena, const IrNode *node, const bool *is_shown);
// Fills in `is_patch`, once the uses have been counted.
void find_patches(const IrNode *node, ValueFacts *facts);

// Whether a value is a way to look at its operand rather than a copy. Returns that operand.
const IrValue *viewed_operand(const ValueFacts *facts, const IrValue *value);
// Whether it is a select of aggregates that never change, so that choosing an address is enough.
bool chooses_between_inputs(const IrValue *value);
// Whether both are homes, and lie in the same register, output or temporary; and at the same place.
bool homes_adjoin(Home left, Home right);
bool homes_equal(Home left, Home right);
