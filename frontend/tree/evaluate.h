// The values of constant terms. Each literal and operator is worked out at its own type, by the
// functions that lowering and the interpreter use. A term that has no type yet is given 64 bits.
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
    Scalar scalar;
    const Term *term;
} StaticValue;

StaticValue evaluate_static(Arena *arena, const Term *term);
// An operator or a conversion, on the values of its operands. `right` is `left` if it has one.
StaticValue evaluate_operation(const Term *term, StaticValue left, StaticValue right);
// Whether two constant terms of one type are known to differ, in some cell or field at least.
bool are_different(Arena *arena, const Term *left, const Term *right);
// Whether evaluate_static knows terms of this kind.
bool is_evaluable(TermKind kind);

// The first part of the term that may change from step to step, or NULL if the term is static.
const Term *term_varying_part(const Term *term);
// A static term is parametric if it reads a static parameter, whose value is not known yet, and
// otherwise constant.
bool term_is_parametric(const Term *term);
bool is_constant_term(const Term *term);

// Whether the term is literals and nothing else, so that its type is up to each use.
bool is_made_of_literals(const Term *term);
