// The algebraic laws that `simplify` applies to one value at a time. Every law is exact, for NaN
// and -0.0 too. Nil is zero here, as it is in compiled code.
#pragma once

#include "ir/build.h"

typedef struct Simplifier Simplifier;

typedef struct {
    IrPlace place; // of the value at hand
    Simplifier *simplifier;
} LawContext;

// Simplifies a new value, so that a law may use it as an operand.
IrValue *simplify_new(const LawContext *context, IrValue *value);

// Each takes a value whose operands are simplified, and returns an equal one, or the value itself.

// operators.c
IrValue *simplify_operator(const LawContext *context, IrValue *value);

// choices.c
IrValue *simplify_select(const LawContext *context, IrValue *value);
IrValue *simplify_merge(const LawContext *context, IrValue *value);

// aggregates.c
IrValue *simplify_extract(IrPlace place, IrValue *value);
IrValue *simplify_insert(IrPlace place, IrValue *value);
IrValue *simplify_dynamic_index(IrPlace place, IrValue *value);
IrValue *simplify_slice(IrPlace place, IrValue *value);
IrValue *simplify_build(IrValue *value);
