// The clock calculus as Hindley-Milner inference: clocks are unified, and generalised by levels, as
// types are. With `x :: ck` for "x is on the clock ck", the main rules are:
//
//     x + y         :: ck        if x :: ck and y :: ck; a constant fits any clock
//     x when c      :: ck on c   if x :: ck and c :: ck
//     merge c x y   :: ck        if c :: ck, x :: ck on c and y :: ck on not c
//     current x     :: ck        if x :: ck on c
//
// Lustre adds one rule: a variable declared without a clock takes the one that its own equation
// fixes, never one from its uses. So that equation is visited when the variable is first read, one
// level deeper, and a clock still unknown at that level afterwards becomes the base clock.
#pragma once

#include "frontend/check/checker.h"

// A `current` whose operand's clock was not known yet.
typedef struct {
    Term *term;
    Clock *operand;
    Clock *result;
    Region *region;
} PendingCurrent;

typedef struct {
    Checker *checker;
    Arena *arena;
    Arena *scratch; // for what no tree points to
    Definition *definition;
    const LanguageRules *language;
    Region *region;
    int level;
    bool has_failed;    // the current equation has had an error
    PointerMap visited; // the equations that have been clocked, or are being
    VECTOR(PendingCurrent) currents;
    VECTOR(Term *) emissions;    // the `emit` terms, which are solved after all else
    PointerMap variable_numbers; // the value numbers of variables
    BytesMap term_numbers;       // and of terms, by their operators and operands
} Clocker;

// equality.c
// Whether `left` has the value `left_when` at the very steps where `right` has `right_when`.
bool clock_same_steps(Clocker *clocker, Carrier *left, uint32_t left_when, Carrier *right,
                      uint32_t right_when);

// unify.c
Clock *clock_fresh(Clocker *clocker);
// The shape of one stream on this clock.
static inline ClockShape *shape_on(const Clocker *clocker, Clock *clock) {
    return shape_stream(clocker->arena, clock);
}
// A fresh clock variable for each stream of the type.
ClockShape *shape_fresh(Clocker *clocker, Type *type);
// It unifies with any shape.
ClockShape *shape_faulty(Clocker *clocker);
bool clock_unify(Clocker *clocker, Clock *left, Clock *right);
// These unify, or report "... is on clock C, but FORMAT D".
bool shape_expect(Clocker *clocker, Span span, ClockShape *found, ClockShape *wanted,
                  const char *format, ...) PRINTF_LIKE(5);
#define EXPECT_CLOCK(clocker, term, clock_, ...)                                                   \
    shape_expect(clocker, (term)->span, (term)->clock, shape_on(clocker, clock_), __VA_ARGS__)
// Reports a clock error, unless the equation has had one: then it returns NULL.
Diagnostic *clocker_fail(Clocker *clocker, Span span, const char *format, ...) PRINTF_LIKE(3);
const char *clocker_text(Clocker *clocker, Clock *clock);

// signatures.c
// Marks the ports that the others are sampled on, and makes the shape generic.
ClockShape *shape_generalise(Clocker *clocker, const Term *body, ClockShape *shape,
                             const char *name);
ClockShape *shape_instantiate(Clocker *clocker, ClockShape *shape, Instantiation **instantiation);
ClockShape *clock_application(Clocker *clocker, Term *term);
// The carrier for value number `component` of the term.
Carrier *carrier_of(Clocker *clocker, Term *term, uint32_t component);

// terms.c
ClockShape *clock_term(Clocker *clocker, Term *term);
// Infers the term, all of whose parts must be on one clock.
Clock *clock_stream(Clocker *clocker, Term *term);
// `ck on selector`, where ck is the clock of the selector.
Clock *clock_of_sampling(Clocker *clocker, Sampling sampling);
// Solves each pending `current` whose operand's clock has become known. If `is_final`, any that is
// left is an error.
void clock_solve_currents(Clocker *clocker, bool is_final);
// Solves the pending emissions from number `first` on, and drops them from the list.
void clock_solve_emissions(Clocker *clocker, size_t first);

// equations.c
ClockShape *clock_of_variable(Clocker *clocker, Variable *variable);
ClockShape *clock_pattern(Clocker *clocker, const Pattern *pattern);
void clock_block(Clocker *clocker, Block *block);
// The clock that the region runs on; NULL in a Lucid Synchrone function, which has no one clock.
Clock *region_clock(const Region *region);
