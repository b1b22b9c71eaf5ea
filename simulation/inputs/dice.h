// Seeded random values for the inputs of a row, of the sorts that exercise a control program.
#pragma once

#include "simulation/trace/row/column.h"

typedef VECTOR(Number) Numbers;

// Start with `(Random){seed}`.
typedef struct {
    uint64_t state;
} Random;

uint64_t random_below(Random *random, uint64_t bound);
bool random_one_in(Random *random, uint64_t odds);

typedef enum {
    MOOD_NOISE,  // a new value at each step
    MOOD_HOLD,   // the same value
    MOOD_PULSES, // the same but for single steps
    MOOD_RAMP,   // a steady rise or fall
} Mood;

// One scalar to draw: an input's column, or the flag of a signal.
typedef struct {
    Column column;
    Number low;
    Number high;
    bool is_bounded; // by more than its type, on both sides
    bool has_limit;  // die_limit has moved a bound
    Mood mood;
    uint64_t steps_left; // in that mood
    Number level;
    Number slope;
    uint64_t level_bits; // as a row holds the level
} Die;

typedef struct {
    Random random;
    Numbers constants; // worth drawing near; at least one
    VECTOR(Die) all;
} Dice;

Dice dice_create(Arena *arena, Columns columns, Numbers constants, uint64_t seed);
// Narrows some dice by `NAME=LOW..HIGH` or `NAME=VALUE`. Returns NULL, or what is wrong with it.
const char *dice_narrow(Arena *arena, Dice *dice, const char *range);
// Narrows a die on one side, unless that would leave it no value.
void die_limit(Die *die, Number limit, bool is_upper, bool is_strict);
// Stores the values of the next step, even those that turn out to be absent.
void dice_roll(Dice *dice, Row row);

// A value that owes nothing to earlier steps.
Number die_draw(Dice *dice, const Die *die);
bool die_is_number(const Die *die);
Number die_load(const Die *die, Row row);
// Stores the nearest value that the die can take.
void die_store(const Die *die, Row row, Number value);
