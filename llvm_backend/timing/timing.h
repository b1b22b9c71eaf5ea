// A bound on the worst-case execution time (WCET) and the stack of one step, from its machine code.
// The manual's page on timing gives the method and what it assumes.
#pragma once

#include "llvm_backend/compile.h"
#include "llvm_backend/timing/code/cost.h"

// The most that one call of an external may take.
typedef struct {
    const char *name;
    uint32_t cycles;
    bool has_stack;
    uint32_t stack_bytes;
} Assumption;

typedef VECTOR(Assumption) Assumptions;

typedef struct {
    const Target *target;
    OptimisationLevel level;
    uint32_t wait_states;
    Assumptions assumptions;
} TimingOptions;

typedef struct {
    const char *name;
    uint64_t calls;               // the most in one step, on any path
    const Assumption *assumption; // NULL if its time is left out
} ExternalUse;

// Code that the analysis could not follow.
typedef struct {
    const char *message;
    Span span; // which may point nowhere
} TimingGap;

typedef struct {
    Span line; // the whole of it; nowhere for the code that belongs to none
    Cost cost;
} LineCost;

typedef struct {
    const char *text; // such as "state Heating" or "when not ready"
    Span span;        // of the automaton, or of the condition
    Cost cost;        // of its code and that of the clocks below it
} ActiveClock;

typedef struct {
    const char *error; // NULL on success
    bool has_cycles;
    bool is_complete; // otherwise the figures leave out some externals, or what lies past a gap
    bool is_stack_complete;
    Cost cost;
    uint64_t stack_bytes;
    VECTOR(ExternalUse) externals;
    VECTOR(TimingGap) gaps;
    // The worst-case path, in cycles where they are counted.
    VECTOR(ActiveClock) clocks; // in the order of the source
    VECTOR(LineCost) lines;     // costliest first
} Timing;

bool timing_knows_target(const Target *target);
bool timing_counts_cycles(const Target *target);

// Compiles the optimised program as a build would. The result lives in the program's arena.
Timing timing_analyse(const IrProgram *program, const TimingOptions *options);
