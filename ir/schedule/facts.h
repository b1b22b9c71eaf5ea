// What the scheduler finds out about each value, and tells code generation.
#pragma once

#include "ir/ir.h"

typedef enum {
    IR_LOCATION_NONE, // a scalar, a constant, a view, and most inputs
    IR_LOCATION_TEMPORARY,
    IR_LOCATION_REGISTER,
    IR_LOCATION_OUTPUT,
} IrLocationKind;

// The bytes in which an aggregate is computed. A copy from a location to the same one is no work.
typedef struct {
    IrLocationKind kind;
    uint32_t output;
    const IrValue *root; // the register, or the value that the temporary was made for
    uint64_t offset;
} IrLocation;

typedef struct {
    const IrValue *origin; // the value itself, or what it samples
    uint32_t use_count;    // of an origin, with those of its samples
    // A register held in memory is read where it lies, unless it is overwritten before its last
    // use: then reading it must take a copy.
    bool needs_copy;
    // A repetition or a strided slice that is only read cell by cell, and so is never laid out.
    bool is_virtual;
    // The inner update of `m[i := m[i][j := x]]`. The outer one writes x, so no row is copied.
    bool is_nested_update;
    // Of an input of the main node: it, or a part of it that holds an enumeration, is copied or
    // passed as bytes.
    bool escapes;
    const IrValue **results; // of a call or a loop: those held in memory, or NULL
    const IrValue *base;     // the aggregate with a location in which this one lies, if any
    IrLocation location;
    const IrValue *slot_leader; // of a temporary that shares a slot: the first to have used it
} IrValueFacts;

// For each value. It fills in `origin`, `results`, `is_virtual` and `escapes`; later stages do
// the rest.
IrValueFacts *facts_create(Arena *arena, const IrNode *node, const bool *is_shown);
// Fills in `is_nested_update`, once the uses have been counted.
void find_patches(const IrNode *node, IrValueFacts *facts);

// Whether a value is a way to look at its operand rather than a copy. Returns that operand.
const IrValue *viewed_operand(const IrValueFacts *facts, const IrValue *value);
// Whether it is a select of aggregates that never change, so that choosing an address is enough.
bool chooses_between_inputs(const IrValue *value);
// Whether both are locations, and lie in the same register, output or temporary; and at the same
// place.
bool ir_same_storage(IrLocation left, IrLocation right);
bool ir_same_location(IrLocation left, IrLocation right);
