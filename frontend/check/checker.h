// The checks of an elaborated program: types, clocks, causality and initialisation.
//
// Definitions are checked one at a time, as soon as they are elaborated, which is after everything
// that they use. Each check leaves a signature that the definition's users rely on. An equation
// with an error is marked faulty, and later checks pass over it, so the rest of its node is still
// checked.
#pragma once

#include "frontend/limits.h"
#include "frontend/tree/evaluate.h"
#include "support/diagnostic.h"

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    const FrontendOptions *options;
    Definitions definitions; // in the order that they were checked
    size_t token_count;      // of the whole program, which sets its budget
    Type *bool_type;
    Type *int_type;
    Type *real_type;
    Type *error_type;
    PointerMap reported_nils;     // the terms whose nils have been reported
    uint64_t expansion_steps;     // spent so far on expanded flow graphs
    const Definition *unexpanded; // the first definition whose expansion cost too much, if any
} Checker;

Checker checker_create(Diagnostics *diagnostics, const FrontendOptions *options);

// The type as Lustre writes it.
const char *checker_type_text(const Checker *checker, Type *type);
// Returns NULL, after an error, if the record has no such field.
Member *check_field(Checker *checker, const TypeDeclaration *record, Name name);

// Whether the two types could be unified, other than by reading 0 or 1 as a bool. It binds no
// variable.
bool check_can_unify(Type *left, Type *right);

// Runs the checks below, in order.
void check_definition(Checker *checker, Definition *definition);
// The same for a group of mutually recursive functions.
void check_definitions(Checker *checker, Definitions group);

// Gives each term of the group its type, and each definition its type scheme.
void infer_types(Checker *checker, Definitions group);
// Types a Lustre expression on its own. Returns its first error, which it does not report, or NULL.
// `wanted` may be NULL.
const Diagnostic *check_term_alone(const Checker *checker, Term *term, Type *wanted);
// Warns of the constant parts of a typed term that wrap. Returns its value, if it is constant.
StaticValue check_wrapping(Checker *checker, const Term *term);
// Gives it a provisional clock signature, with all its ports on one generic clock. That is what its
// recursive uses see, and what an external constant keeps.
void clock_assume_signature(Checker *checker, Definition *definition);
// Infers the clocks of its body, and replaces the provisional signature by the real one.
void clock_definition(Checker *checker, Definition *definition);
// Builds the graph that the next two read.
void trace_flow(Checker *checker, Definition *definition);
void check_causality(Checker *checker, Definition *definition);
void check_initialisation(Checker *checker, Definition *definition);

// Reports the nils that reach its outputs. A caller may hide those behind `->`, so this is only for
// the main node and for definitions that nothing calls.
void check_outputs_are_initialised(Checker *checker, Definition *definition);

// Warns if the initialisation analysis gave up on a definition. Call it only for a program without
// errors, since a recursion that never ends gets an error of its own.
void check_expansion_limit(const Checker *checker);

// Whether it has a cycle that only lowering can judge, since lowering tells the cells of arrays
// apart and expands functions.
bool check_needs_lowering(const Definition *definition);

// Warns of states and transitions that can never be taken, and marks the states that cannot be
// the first.
void check_reachability(Checker *checker, Equation *automaton);
