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
    WAVEFORM_NOISE,  // a new value at each step
    WAVEFORM_HOLD,   // the same value
    WAVEFORM_PULSES, // the same value, except at single steps
    WAVEFORM_RAMP,   // a steady rise or fall
} Waveform;

// One scalar to draw, with its range and its present waveform: a column, or the flag of a signal.
typedef struct {
    SimColumn column;
    Number low;
    Number high;
    bool is_bounded; // it has two bounds that are worth drawing between, unlike those of its type
    bool has_limit;  // input_limit has moved a bound
    Waveform waveform;
    uint64_t steps_left; // in this segment
    Number level;
    Number slope;
    uint64_t level_bits; // as a row holds the level
} RandomInput;

typedef struct {
    Random random;
    Numbers constants; // those of the program, near which numbers are drawn; at least one
    VECTOR(RandomInput) all;
} InputGenerator;

InputGenerator input_generator_create(Arena *arena, SimColumns columns, Numbers constants,
                                      uint64_t seed);
// Narrows some inputs by `NAME=LOW..HIGH` or `NAME=VALUE`. Returns NULL, or what is wrong with it.
const char *input_generator_narrow(Arena *arena, InputGenerator *generator, const char *range);
// Narrows an input on one side, unless that would leave it no value.
void input_limit(RandomInput *input, Number limit, bool is_upper, bool is_strict);
// Stores the values of the next step, even those that turn out to be absent.
void input_generator_next(InputGenerator *generator, SimRow row);

// A value that is independent of earlier steps.
Number input_draw(InputGenerator *generator, const RandomInput *input);
// Stores the nearest value that the input can take.
void input_store(const RandomInput *input, SimRow row, Number value);
