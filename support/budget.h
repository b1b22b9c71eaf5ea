// A bound on the steps, the memory and the stack that a piece of work may take. Type inference is
// exponential at worst, in more ways than separate limits could cover, so this one catches whatever
// they miss. Steps are counted, not timed, so the verdict is the same on every machine.
//
// The budget belongs to the calling thread while budget_run lasts, so that arenas and maps can
// charge it without being told of it. Outside budget_run, the other functions do nothing.
#pragma once

#include "support/source.h"

#include <stdbool.h>

typedef enum {
    BUDGET_KEPT,
    BUDGET_OUT_OF_STEPS,
    BUDGET_OUT_OF_MEMORY,
    BUDGET_OUT_OF_STACK,
} BudgetVerdict;

typedef struct {
    uint64_t steps; // of a few nanoseconds each
    uint64_t bytes; // that arenas and the stack may hold at once, besides what they held before
} Allowance;

typedef struct {
    BudgetVerdict verdict;
    Allowance allowance; // as it stood in the end
    uint64_t steps_spent;
    Span place; // the last that was visited
} BudgetOutcome;

// Calls `work`, and cuts it short if it overspends. The arenas that it has made are then destroyed,
// and whatever else it was changing is left half done. It must hold nothing else that needs
// release.
BudgetOutcome budget_run(Allowance allowance, Callback *work, void *context);

void budget_spend(uint64_t steps);
// Spends a step, and says where in the source the work is.
void budget_visit(Span place);
// Makes the allowance at least this.
void budget_raise(Allowance allowance);

// Nothing between the two is charged. It is for work that has a bound of its own.
typedef struct Budget Budget;
Budget *budget_pause(void);
void budget_resume(Budget *paused);

// Arenas call these, when they take a block from the system, are created and are destroyed.
void budget_take_bytes(size_t size);
void budget_adopt(Arena *arena);
void budget_release(Arena *arena);
