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
} BackendAssumption;

typedef VECTOR(BackendAssumption) BackendAssumptions;

typedef struct {
    const BackendTarget *target;
    IrOptLevel level;
    uint32_t wait_states;
    BackendAssumptions assumptions;
} BackendTimingOptions;

typedef struct {
    const char *name;
    uint64_t calls;                      // the most in one step, on any path
    const BackendAssumption *assumption; // NULL if its time is left out
} BackendExternalUse;

// Code that the analysis could not follow.
typedef struct {
    const char *message;
    Span span; // which may point nowhere
} BackendTimingGap;

typedef struct {
    Span line; // the whole of it; nowhere for the code that belongs to none
    BackendCost cost;
} BackendLineCost;

typedef struct {
    const char *text; // such as "state Heating" or "when not ready"
    Span span;        // of the automaton, or of the condition
    BackendCost cost; // of its code and that of the clocks below it
} BackendActiveClock;

typedef struct {
    const char *error; // NULL on success
    bool has_cycles;
    bool is_complete; // otherwise the figures leave out some externals, or what lies past a gap
    bool is_stack_complete;
    BackendCost cost;
    uint64_t stack_bytes;
    VECTOR(BackendExternalUse) externals;
    VECTOR(BackendTimingGap) gaps;
    // The worst-case path, in cycles where they are counted.
    VECTOR(BackendActiveClock) clocks; // in the order of the source
    VECTOR(BackendLineCost) lines;     // costliest first
} BackendTiming;

bool backend_can_bound(const BackendTarget *target);
bool backend_counts_cycles(const BackendTarget *target);

// Compiles the optimised program as a build would. The result lives in the program's arena.
BackendTiming backend_bound(const IrProgram *program, const BackendTimingOptions *options);
