// Looks for the inputs of one step that satisfy a program's assertions.
#pragma once

#include "simulation/inputs/monitor.h"

// A step that has been found.
typedef struct {
    unsigned char *row;   // in the monitor's layout, with zero for what is absent
    unsigned char *state; // the monitor's, after it
} SearchStep;

// The first guess for the inputs that the assertions read.
typedef enum {
    START_RANDOM,
    START_AS_BEFORE,
    START_AT_ZERO, // as near zero as they can be
    START_COUNT,
} SearchStart;

typedef struct InputSearch InputSearch;

InputSearch *search_create(Arena *arena, const SimMonitor *monitor, InputGenerator *generator);
// How many tries a first attempt at a step deserves.
uint64_t search_usual_tries(const InputSearch *search);
// Fills `next` and returns zero, or gives up and returns the index plus one of an assertion that
// stood in the way.
uint32_t search_step(InputSearch *search, SearchStep previous, SearchStep next, SearchStart start,
                     uint64_t most_tries);
