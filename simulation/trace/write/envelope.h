// The envelope of a column over a run of any length, in bounded memory. This is min-max decimation:
// time is cut into bins, and each keeps its first, last, least and greatest value, so no peak is
// lost.
#pragma once

#include "simulation/trace/row/column.h"

enum {
    MOST_BINS = 1024
};

// What a column can be at a step, besides absent.
typedef enum {
    SAMPLE_FINITE, // booleans and constructors count as their numbers
    SAMPLE_NIL,
    SAMPLE_NAN,
    SAMPLE_PLUS_INFINITY,
    SAMPLE_MINUS_INFINITY,
    SAMPLE_KINDS,
} SampleKind;

typedef struct {
    Number first, last, low, high; // of its finite samples, if it has any
    bool has[SAMPLE_KINDS];
} EnvelopeBin;

typedef struct {
    const SimColumn *column;
    EnvelopeBin *bins;
    size_t bin_count;
    uint64_t steps_per_bin; // the last may have fewer
    uint64_t step_count;
} Envelope;

Envelope envelope_create(Arena *arena, const SimColumn *column);
void envelope_add(Envelope *envelope, SimRow row);
// All the run as one bin.
EnvelopeBin envelope_whole(const Envelope *envelope);
