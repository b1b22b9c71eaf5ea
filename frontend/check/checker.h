// What the analyses of one program share, and the analyses themselves.
//
// Definitions are checked one at a time, as soon as their names are resolved, which is after
// everything that they use. Each analysis leaves a signature that the definition's users rely on.
#pragma once

#include "frontend/tree/tree.h"
#include "support/diagnostic.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const FrontendOptions *options;
    Definitions definitions; // in the order that they were checked
    size_t token_count;
    Type *bool_type;
    Type *int_type;
    Type *real_type;
    Type *error_type;
    PointerMap reported_nils;     // the terms where they are born
    uint64_t expansion_steps;     // spent on following nils into functions
    const Definition *unexpanded; // the first for which that cost too much, if any
} Checker;

Checker checker_create(Diagnostics *diagnostics, const FrontendOptions *options);

// Reports it if the record has no such field.
Member *require_field(Checker *checker, const TypeDeclaration *record, Name name);

// Whether unification would succeed without reading a number as a bool. It changes nothing.
bool could_unify(Type *left, Type *right);

// Runs the analyses below, in order.
void check_definition(Checker *checker, Definition *definition);
// The same for functions that call one another.
void check_definitions(Checker *checker, Definitions group);

void infer_types(Checker *checker, Definitions group);
// Types a Lustre expression on its own. Returns its first error, which it does not report, or NULL.
// `wanted` may be NULL.
const Diagnostic *try_typing(const Checker *checker, Term *term, Type *wanted);
// Warns of the constant parts of a typed term that wrap.
void check_wrapping(Checker *checker, const Term *term);
// The clocks that a recursive function has where it calls itself.
void assume_one_clock(Checker *checker, Definition *definition);
void infer_clocks(Checker *checker, Definition *definition);
void trace_flow(Checker *checker, Definition *definition);
void check_causality(Checker *checker, Definition *definition);
void check_initialisation(Checker *checker, Definition *definition);

// A caller may hide a nil output behind `->`, so this is only for definitions that have none.
void check_outputs_are_initialised(Checker *checker, Definition *definition);

// For a program without errors: a recursion that never ends has had a message of its own.
void warn_of_unexpanded(const Checker *checker);

// Whether only lowering, which tells cells apart and expands functions, can judge its causality.
bool causality_needs_cells(const Definition *definition);

// Warns of each pattern that is never reached. If they leave out a value, reports it and returns
// false.
bool check_coverage(Checker *checker, Patterns patterns, Span span, const char *construct);
bool check_irrefutable(Checker *checker, Pattern *pattern);

// Warns of states and transitions that can never be taken, and marks the states that cannot be
// the first.
void check_reachability(Checker *checker, Equation *automaton);
