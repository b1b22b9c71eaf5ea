// Hindley-Milner type inference: unification over a union-find structure, with Rémy's levels to
// tell which variables a definition may generalise. A Lustre declaration is just an annotation.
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
    const LanguageRules *language;
    // How many definitions are around this point: see LEVEL_OUTERMOST.
    int level;
    // The current equation has an error, which was reported here or by an earlier stage.
    bool has_failed;
    Term *function;         // the innermost one around this point, or NULL
    bool has_refused_state; // "needs memory" has been reported, which is done only once
    size_t effects;         // how many uses of unsafe definitions it has met
    Terms literals;         // each gets its final type, and a check of its range, at the end
    Terms recursive_uses;   // the terms that name a function of the group being typed
} Typer;

// unify.c
Type *typer_fresh(Typer *typer, unsigned takes);
// The order matters only for functions: a stateless one may be found where a stateful one is
// wanted.
bool typer_unify(Type *found, Type *wanted);
// Narrows the type to the given set of kinds. Returns false if it is of none of them.
bool typer_constrain(Type *type, unsigned takes);
// Makes generic the variables that are deeper than the current level.
void typer_generalise(Typer *typer, Type *type);
// Replaces each generic variable by a fresh one, and records the pairs in `*instantiation`.
Type *typer_instantiate(Typer *typer, Type *type, Instantiation **instantiation);
// The declared type, with a fresh variable for each of its parameters.
Type *typer_fresh_named(Typer *typer, TypeDeclaration *declaration);

// errors.c
// These report a type error and give the error type. The second says "... has type T, but FORMAT".
Type *typer_fail(Typer *typer, Span span, const char *format, ...) PRINTF_LIKE(3);
Type *typer_reject(Typer *typer, const Term *term, const char *format, ...) PRINTF_LIKE(3);
// Unifies, or reports "... has type T, but FORMAT U".
bool typer_expect(Typer *typer, Span span, Type *found, Type *wanted, const char *format, ...)
    PRINTF_LIKE(5);
#define EXPECT_TYPE(typer, term, wanted, ...)                                                      \
    typer_expect(typer, (term)->span, (term)->type, wanted, __VA_ARGS__)
const char *typer_text(const Typer *typer, Type *type);
const char *typer_kinds_text(unsigned takes);
// Records that the definition has memory here, and reports it if it may not.
void typer_note_state(Typer *typer, Span span, const char *what);

// Sets `term->type` and returns it. The hint may be NULL, and is not enforced: the caller unifies.
Type *infer_term(Typer *typer, Term *term, Type *hint);
// The condition of a clock: a bool, or if `constructor` is not NULL, a value of its type.
void infer_selector(Typer *typer, Term *selector, const Member *constructor, const char *construct);

// aggregates.c
Type *infer_aggregate(Typer *typer, Term *term, Type *hint);
// The error type, after a report, if the array would be too large.
Type *typer_array(Typer *typer, const Term *term, Type *element, uint64_t length);

// calls.c
Type *infer_application(Typer *typer, Term *term);
Type *infer_function(Typer *typer, Term *term);
Type *infer_iteration(Typer *typer, Term *term);
// Turns a term whose operands are arrays, and have their types, into an iteration over their cells.
Type *infer_lifted(Typer *typer, Term *term);

// equations.c
// A type with an arrow for each curried parameter of the term, and fresh variables elsewhere. It is
// what a recursive function is assumed to have before its body is typed.
Type *infer_arrows(Typer *typer, const Term *term);
Type *infer_variable(Typer *typer, Variable *variable);
Type *infer_pattern(Typer *typer, Pattern *pattern);

void infer_block(Typer *typer, Block *block);

// coverage.c
// Warns of each pattern that is never reached, and reports a value that they all leave out. Neither
// function does anything in an equation that has failed, whose patterns may be ill typed.
void typer_check_coverage(Typer *typer, Patterns patterns, Span span, const char *construct);
void typer_check_irrefutable(Typer *typer, Pattern *pattern);
