// The instructions that a path has run, from which the worst-case path is reported.
#pragma once

#include "llvm_backend/timing/code/cost.h"
#include "support/arena.h"

typedef struct PathHistory PathHistory; // NULL is the empty one

// Initialise the first two members, and leave the free lists NULL.
typedef struct {
    Arena *arena;
    uint32_t instruction_count;
    PathHistory *spare_entries;
    PathHistory *spare_totals;
} HistoryPool;

// Takes over the caller's reference to `history`.
PathHistory *history_extend(HistoryPool *histories, PathHistory *history, uint32_t instruction,
                            BackendCost cost);
PathHistory *history_share(PathHistory *history);
void history_release(HistoryPool *histories, PathHistory *history);

// Adds what each instruction cost to `totals`.
void history_total(const HistoryPool *histories, const PathHistory *history, BackendCost *totals);
