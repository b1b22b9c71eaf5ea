// The last few steps of a run, kept to show how it came to a wrong value.
#pragma once

#include "simulation/trace/row/column.h"

#include <stdio.h>

enum {
    HISTORY_LENGTH = 6
};

typedef struct {
    Arena *arena;
    size_t row_size;
    uint64_t step_count;
    Row rows[HISTORY_LENGTH]; // a ring
} History;

// An output of the last step, and what it should have been.
typedef struct {
    const Column *column;
    const char *wanted;
} Mismatch;

typedef VECTOR(Mismatch) Mismatches;

History history_create(Arena *arena, size_t row_size);
void history_add(History *history, Row row);
// A line for each column, up to a screenful, with the inputs first.
void history_print(const History *history, Columns columns, Mismatches mismatches, FILE *stream);
