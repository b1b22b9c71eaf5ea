// Looks for the inputs of one step that satisfy a program's assertions.
#pragma once

#include "simulation/inputs/trial.h"

// A step that has been found.
typedef struct {
    unsigned char *row;   // in the trial's layout, with zero for what is absent
    unsigned char *state; // the trial's, after it
} Step;

// Where the inputs that the assertions read start from.
typedef enum {
    START_ROLLED,
    START_AS_BEFORE,
    START_AT_REST, // as near zero as they can be
    START_COUNT,
} Start;

typedef struct Search Search;

Search *search_create(Arena *arena, const Trial *trial, Dice *dice);
// How many tries a first attempt at a step deserves.
uint64_t search_usual_tries(const Search *search);
// Fills `next` and returns zero, or gives up and returns the index plus one of an assertion that
// stood in the way.
uint32_t search_step(Search *search, Step previous, Step next, Start start, uint64_t most_tries);
