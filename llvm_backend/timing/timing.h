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

// An external that the step may call.
typedef struct {
    const char *name;
    uint64_t calls;                      // the most in one step, on any path
    const BackendAssumption *assumption; // NULL if its time is left out
} BackendExternalUse;

// A gap is a place past which the analysis could not follow the code, such as an unbounded loop.
typedef struct {
    const char *message;
    Span span; // of its line; it may point nowhere
} BackendTimingGap;

// What one line of the source costs on the worst-case path.
typedef struct {
    Span line; // the whole line; it points nowhere for code that has no line
    BackendCost cost;
} BackendLineCost;

// A clock that ticks on the worst-case path.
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
    // The worst-case path. It is the worst in cycles if they are counted, and else in instructions.
    VECTOR(BackendActiveClock) clocks; // in the order of the source
    VECTOR(BackendLineCost) lines;     // costliest first
} BackendTiming;

bool backend_can_bound(const BackendTarget *target);
bool backend_counts_cycles(const BackendTarget *target);

// Compiles the optimised program as a build would. The result lives in the program's arena.
BackendTiming backend_bound(const IrProgram *program, const BackendTimingOptions *options);
