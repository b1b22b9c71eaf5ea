// The values of constant terms. Each literal and operator is evaluated at its own type, by the IR's
// constant folder, so it has the value that a run would give it. A term that has no type yet is
// given 64 bits.
#pragma once

#include "frontend/tree/tree.h"

typedef enum {
    STATIC_UNKNOWN,
    STATIC_BOOL,
    STATIC_INTEGER,
    STATIC_REAL,
    STATIC_CONSTRUCTOR,
    STATIC_AGGREGATE, // `term` builds it
} StaticKind;

typedef struct StaticValue {
    StaticKind kind;
    const IrType *type; // of a scalar
    IrScalar scalar;
    const Term *term;
} StaticValue;

StaticValue evaluate_static(Arena *arena, const Term *term);
// An operator or a conversion, on the values of its operands. `right` is `left` if it has one.
StaticValue evaluate_operation(const Term *term, StaticValue left, StaticValue right);
// Whether the term is an `and` or an `or` that this value of its left operand decides.
bool evaluate_short_circuits(const Term *term, StaticValue left);
// Whether two constant terms of one type are known to differ, in some cell or field at least.
bool evaluate_different(Arena *arena, const Term *left, const Term *right);
// Whether evaluate_static knows terms of this kind.
bool evaluate_knows(TermKind kind);

// The first part of the term that may change from step to step, or NULL if the term is static.
const Term *term_varying_part(const Term *term);
// A static term is parametric if it reads a static parameter, whose value is not known yet, and
// otherwise constant.
bool term_is_parametric(const Term *term);
bool term_is_constant(const Term *term);

// Whether the term is literals and nothing else, so that its type is up to each use.
bool term_is_literals(const Term *term);
