// Type inference, by unification with generalisation. A Lustre declaration is just an annotation.
//
// Operators are overloaded by giving each type variable the set of kinds that it may stand for, and
// a Lustre literal is such a variable: that is how `1` can be an int8 or a real. What the context
// wants is passed down as a *hint*, which settles Lustre's two ambiguities: whether [a, b] is an
// array or a row, and whether A = B is one bool or an array of them.
#pragma once

#include "frontend/check/checker.h"

typedef struct {
    Checker *checker;
    Arena *arena;
    Definition *definition;
    int level;
    size_t mistakes; // reported or inherited, in the current equation
    Term *function;  // the innermost, or NULL
    bool has_refused_state;
    size_t effects; // how many uses of unsafe definitions it has met
    Terms literals;
    Terms recursive_uses;
} Typer;

// unify.c
Type *fresh_type(Typer *typer, unsigned takes);
bool unify(Type *found, Type *wanted);
// Narrows the type to the given kinds, if it is one of them.
bool constrain(Type *type, unsigned takes);
// Makes generic the variables that are deeper than the current level.
void generalise(Typer *typer, Type *type);
Type *instantiate(Typer *typer, Type *type, Instantiation **instantiation);
Type *fresh_instance(Typer *typer, TypeDeclaration *declaration);

// complaints.c
// These report a type error and give the error type.
Type *refuse(Typer *typer, Span span, const char *format, ...) PRINTF_LIKE(3);
Type *refuse_kind(Typer *typer, const Term *term, const char *format, ...) PRINTF_LIKE(3);
// Unifies, or reports "... has type T, but FORMAT U".
bool expect_at(Typer *typer, Span span, Type *found, Type *wanted, const char *format, ...)
    PRINTF_LIKE(5);
#define EXPECT(typer, term, wanted, ...)                                                           \
    expect_at(typer, (term)->span, (term)->type, wanted, __VA_ARGS__)
const char *describe_type(const Typer *typer, Type *type);
const char *describe_kinds(unsigned takes);
// Something with memory stands here, which a function may not have.
void note_state(Typer *typer, Span span, const char *what);

// terms.c
Type *infer(Typer *typer, Term *term, Type *hint);
void infer_selector(Typer *typer, Term *selector, const Member *constructor, const char *construct);

// aggregates.c
Type *infer_aggregate(Typer *typer, Term *term, Type *hint);
// The error type, after a report, if the array would be too large.
Type *array_within_limit(Typer *typer, const Term *term, Type *element, uint64_t length);

// calls.c
Type *infer_application(Typer *typer, Term *term);
Type *infer_function(Typer *typer, Term *term);
Type *infer_iteration(Typer *typer, Term *term);
// Turns a term whose operands are arrays, and have their types, into an iteration over their cells.
Type *lift(Typer *typer, Term *term);

// patterns.c
// A recursive function has one type inside itself, of which only the arrows are known at first.
Type *type_of_arrows(Typer *typer, const Term *term);
Type *type_of_variable(Typer *typer, Variable *variable);
Type *infer_pattern(Typer *typer, Pattern *pattern);
// The parts of a tuple, or else the type alone.
Types spread(Typer *typer, Type *type);
// A tuple, or its only part.
Type *gather(Typer *typer, Types parts);

// equations.c
void infer_block(Typer *typer, Block *block);
