// What is kept of a run in place of its trace: a tally for each column that is not an input.
#pragma once

#include "llvm_backend/batch.h"
#include "simulation/trace/row/column.h"

// The members have the same length and order.
typedef struct {
    SimColumns columns;
    BackendBatchPlan plan;
    BackendTally *tallies;
    uint64_t *nil_counts; // a nil is not tallied
} SimSummary;

SimSummary *sim_summary_create(Arena *arena, SimColumns columns);
void summary_add(SimSummary *summary, SimRow row);
