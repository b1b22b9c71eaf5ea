// The shape of a column over a run of any length, in bounded memory. Time is cut into slots of one
// step; when they are all taken, neighbours are joined in pairs. A slot keeps its extremes, so no
// peak is lost.
#pragma once

#include "simulation/trace/row/column.h"

enum {
    MOST_SLOTS = 1024
};

// What a column can be at a step, besides absent.
typedef enum {
    SEEN_VALUE, // a finite one; booleans and constructors count as their numbers
    SEEN_NIL,
    SEEN_NAN,
    SEEN_PLUS_INFINITY,
    SEEN_MINUS_INFINITY,
    SEEN_KINDS,
} Seen;

typedef struct {
    Number first, last, low, high; // of the values, if any was seen
    bool seen[SEEN_KINDS];
} OutlineSlot;

typedef struct {
    const Column *column;
    OutlineSlot *slots;
    size_t slot_count;
    uint64_t steps_per_slot; // the last may have fewer
    uint64_t step_count;
} Outline;

Outline outline_create(Arena *arena, const Column *column);
void outline_add(Outline *outline, Row row);
// All the run as one slot.
OutlineSlot outline_whole(const Outline *outline);
