// A function that runs many steps and keeps a tally of each output, with the node inlined in it.
#pragma once

#include "ir/leaves.h"
#include "support/vector.h"

#include <stdbool.h>
#include <stdint.h>

// An integer is extended to 64 bits as its sign says, and a real becomes a double.
typedef union {
    uint64_t natural;
    int64_t integer;
    double real;
} BackendTallyValue;

// The running statistics of one output.
typedef struct {
    union {
        __int128 integer; // exact for 2^63 steps
        double real;
    } sum;
    uint64_t count;          // of the steps at which it was present
    BackendTallyValue least; // a NaN changes neither this nor `greatest`
    BackendTallyValue greatest;
    BackendTallyValue last;
    uint64_t *occurrences; // a count for each constructor, then one for values that are none
} BackendTally;

// Which members of a tally are kept up to date, besides `count`.
typedef enum {
    TALLY_PRESENCE, // nothing
    TALLY_TRUTH,    // last and sum
    TALLY_CHOICE,   // last and occurrences
    TALLY_SIGNED,   // last, sum, least and greatest
    TALLY_UNSIGNED, // likewise
    TALLY_REAL,     // likewise
} BackendTallyKind;

// A scalar in the struct of outputs.
typedef struct {
    BackendTallyKind kind;
    size_t offset;
    unsigned size;
    uint64_t choice_count;
    const IrGuard *guard; // NULL if it is present at every step
} BackendTallyPlan;

typedef VECTOR(BackendTallyPlan) BackendBatchPlan;

// Takes an array of `count` structs of inputs, at least one, and a tally for each item of the plan.
// Returns how many steps it tallied. It stops after one that fails an assertion, and does not tally
// one whose recursion went too deep.
typedef size_t BackendBatchFunction(void *state, const void *inputs, BackendTally *tallies,
                                    size_t count);
#define SIMULATION_BATCH "sheen_batch"
