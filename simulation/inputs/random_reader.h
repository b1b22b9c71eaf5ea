// An endless trace of seeded random inputs that satisfy a program's assertions. It depends on the
// program, the seed and the ranges, and not on the engine or the target that it feeds.
#pragma once

#include "simulation/inputs/monitor.h"
#include "simulation/trace/read/reader.h"

typedef struct {
    const SimMonitor *monitor; // it judges assertions, and outlives the reader
    uint64_t seed;
    Strings ranges;      // as input_generator_narrow takes them
    size_t input_offset; // in the rows that the reader will fill
    Diagnostics *diagnostics;
    // Where no inputs satisfy the assertions, it warns and gives one step that breaks them, rather
    // than refusing.
    bool breaks_assertions;
} SimRandomOptions;

// Returns NULL and sets `*error` if a range is wrong.
SimReader *sim_random_reader_create(const SimRandomOptions *options, const char **error);
