// Noise alone would never let a timer run out, and uniform integers would never meet a threshold.
// So each input follows a waveform for a segment of some steps, and most numbers are small or near
// a constant of the program. Nothing here calls an inexact function, so a seed gives the same
// values on every machine.
#include "simulation/inputs/generator.h"

#include "simulation/trace/row/cell.h"
#include "support/choices.h"
#include "support/suggestion.h"
#include "support/text.h"

#include <float.h>
#include <math.h>

enum {
    SEGMENT_LENGTH_BITS = 8,
    SMALL_NUMBER = 10,
    PULSE_ODDS = 8,
    WIDEST_REAL_BITS = 24,
    PARTS = 10000,   // of the range of a real that is drawn uniformly
    FRACTIONS = 100, // reals are drawn in hundredths, so that they read well
};

// SplitMix64.
static uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
}

// The high word of the product scales the bits to the bound, without a division.
uint64_t random_below(Random *random, uint64_t bound) {
    return (uint64_t)(((unsigned __int128)random_bits(random) * bound) >> 64);
}

bool random_one_in(Random *random, uint64_t odds) {
    return random_below(random, odds) == 0;
}

// A number on a logarithmic scale: its width is drawn uniformly from 1 to `most` bits.
static uint64_t random_magnitude(Random *random, unsigned most) {
    uint64_t shift = 63 - random_below(random, most);
    return random_bits(random) >> shift;
}

// Values

// The bits of the nearest value in the input's range. A NaN gives its lower bound.
static uint64_t nearest_bits(const RandomInput *input, Number value) {
    value = value >= input->low ? value : input->low;
    value = value <= input->high ? value : input->high;
    if (input->column.kind == COLUMN_REAL) {
        return column_bits_of_real(&input->column, value);
    }
    value = roundl(value);
    return value < 0 ? (uint64_t)(int64_t)value : (uint64_t)value;
}

void input_store(const RandomInput *input, SimRow row, Number value) {
    sim_row_store(row, input->column.offset, input->column.size, nearest_bits(input, value));
}

// Draws

static Number draw_uniform(Random *random, const RandomInput *input) {
    Number width = input->high - input->low;
    if (input->column.kind == COLUMN_REAL) {
        return input->low + (width * (Number)random_below(random, PARTS + 1) / PARTS);
    }
    return input->low + floorl((width + 1) * (Number)random_bits(random) * 0x1p-64L);
}

static Number draw_around_zero(Random *random, const RandomInput *input, uint64_t reach) {
    uint64_t parts = input->column.kind == COLUMN_REAL ? FRACTIONS : 1;
    Number steps = (Number)random_below(random, (2 * reach * parts) + 1);
    return (steps - (Number)(reach * parts)) / (Number)parts;
}

// A number of any order of magnitude.
static Number draw_wide(Random *random, const RandomInput *input) {
    bool is_real = input->column.kind == COLUMN_REAL;
    unsigned bits = is_real ? WIDEST_REAL_BITS : 8 * input->column.size;
    Number magnitude = (Number)random_magnitude(random, bits) / (is_real ? FRACTIONS : 1);
    return random_one_in(random, 2) && input->low < 0 ? 0 - magnitude : magnitude;
}

// In eight draws, one is a constant, two are near one, one is up to twice one, two are small, and
// two are of any size.
static Number draw_number(InputGenerator *generator, const RandomInput *input) {
    Random *random = &generator->random;
    Number constant = generator->constants.items[random_below(random, generator->constants.count)];
    switch (random_below(random, 8)) {
    case 0:
        return constant;
    case 1:
    case 2:
        return constant + draw_around_zero(random, input, 2);
    case 3:
        return constant * (Number)random_below(random, (2 * FRACTIONS) + 1) / FRACTIONS;
    case 4:
    case 5:
        return draw_around_zero(random, input, SMALL_NUMBER);
    default:
        return draw_wide(random, input);
    }
}

Number input_draw(InputGenerator *generator, const RandomInput *input) {
    Random *random = &generator->random;
    if (!column_is_number(&input->column) || (input->is_bounded && random_one_in(random, 2))) {
        return draw_uniform(random, input);
    }
    if (input->is_bounded && random_one_in(random, 4)) {
        return random_one_in(random, 2) ? input->low : input->high;
    }
    Number value = draw_number(generator, input);
    if (value >= input->low && value <= input->high) {
        return value;
    }
    if (input->is_bounded) {
        return draw_uniform(random, input);
    }
    // Clamping would pile numbers up on the limit, so they are reflected in it.
    return input->has_limit ? (2 * (value < input->low ? input->low : input->high)) - value : value;
}

static void start_segment(InputGenerator *generator, RandomInput *input) {
    Random *random = &generator->random;
    input->waveform = (Waveform)random_below(
        random, column_is_number(&input->column) ? WAVEFORM_RAMP + 1 : WAVEFORM_RAMP);
    // Noise tries a new value at every step, so its segments can be shorter.
    unsigned length_bits =
        input->waveform == WAVEFORM_NOISE ? SEGMENT_LENGTH_BITS - 2 : SEGMENT_LENGTH_BITS;
    input->steps_left = 1 + random_magnitude(random, length_bits);
    input->level = input_draw(generator, input);
    input->slope = input->waveform == WAVEFORM_RAMP ? draw_around_zero(random, input, 2) : 0;
    input->level_bits = nearest_bits(input, input->level);
}

// Arithmetic on a Number is slow, so a level that is held is converted once, and a free bool never.
static uint64_t next_bits(InputGenerator *generator, RandomInput *input) {
    if (input->waveform == WAVEFORM_RAMP) {
        input->level += input->slope;
        return nearest_bits(input, input->level);
    }
    bool is_fresh =
        input->waveform == WAVEFORM_NOISE ||
        (input->waveform == WAVEFORM_PULSES && random_one_in(&generator->random, PULSE_ODDS));
    if (!is_fresh) {
        return input->level_bits;
    }
    return input->column.kind == COLUMN_BOOL && !input->is_bounded
               ? random_below(&generator->random, 2)
               : nearest_bits(input, input_draw(generator, input));
}

void input_generator_next(InputGenerator *generator, SimRow row) {
    for (size_t i = 0; i < generator->all.count; i++) {
        RandomInput *input = &generator->all.items[i];
        if (input->steps_left == 0) {
            start_segment(generator, input);
        }
        input->steps_left--;
        sim_row_store(row, input->column.offset, input->column.size, next_bits(generator, input));
    }
}

// Ranges

// An input that ranges over its whole type, or over its subrange.
static RandomInput input_of(SimColumn column) {
    RandomInput input = {.column = column, .is_bounded = column.has_range};
    Number modulus = ldexpl(1, 8 * (int)column.size);
    switch (column.kind) {
    case COLUMN_BOOL:
        input.high = 1;
        break;
    case COLUMN_SIGNED:
        input.low = -modulus / 2;
        input.high = (modulus / 2) - 1;
        break;
    case COLUMN_UNSIGNED:
    case COLUMN_CHAR:
        input.high = modulus - 1;
        break;
    case COLUMN_REAL:
        input.high = column.size == sizeof(float) ? FLT_MAX : DBL_MAX;
        input.low = -input.high;
        break;
    case COLUMN_ENUM:
        input.high = (Number)column.constructor_count - 1;
        break;
    case COLUMN_UNIT:
        break;
    }
    if (column.has_range) {
        input.low = (Number)column.low;
        input.high = (Number)column.high;
    }
    return input;
}

// The next value of the input's type after `value`, in the direction of `step`, which is 1 or -1.
static Number neighbour(const RandomInput *input, Number value, float step) {
    if (input->column.kind != COLUMN_REAL) {
        return value + step;
    }
    return input->column.size == sizeof(float) ? nextafterf((float)value, step * INFINITY)
                                               : nextafter((double)value, step * INFINITY);
}

void input_limit(RandomInput *input, Number limit, bool is_upper, bool is_strict) {
    limit = is_strict ? neighbour(input, limit, is_upper ? -1 : 1) : limit;
    Number *own = is_upper ? &input->high : &input->low;
    if (limit < input->low || limit > input->high || limit == *own) {
        return;
    }
    *own = limit;
    RandomInput widest = input_of(input->column);
    input->has_limit = true;
    // The input is bounded once both ends have moved. Zero, in an unsigned type, counts as a moved
    // end.
    input->is_bounded |= (input->low > widest.low || widest.low == 0) && input->high < widest.high;
}

InputGenerator input_generator_create(Arena *arena, SimColumns columns, Numbers constants,
                                      uint64_t seed) {
    InputGenerator generator = {.random = {seed}, .constants = constants};
    PointerMap seen = {0};
    FOR_EACH (column, columns) {
        if (!column.is_input) {
            continue;
        }
        for (const IrGuard *guard = column.guard; guard; guard = guard->outer) {
            if (guard->kind == IR_GUARD_SIGNAL && !pointer_map_get(&seen, guard)) {
                pointer_map_put(arena, &seen, guard, (void *)guard);
                SimColumn flag = {.kind = COLUMN_BOOL,
                                  .offset = guard->offset,
                                  .size = guard->size,
                                  .guard = guard->outer};
                PUSH(arena, generator.all, input_of(flag));
            }
        }
        PUSH(arena, generator.all, input_of(column));
    }
    return generator;
}

static bool parse_bound(SimColumn column, const char *text, size_t length, Number *bound) {
    unsigned char bytes[sizeof(uint64_t)] = {0};
    SimRow row = {.bytes = bytes};
    column.offset = 0;
    if (column.size > sizeof bytes || !sim_cell_parse(&column, text, length, row)) {
        return false;
    }
    *bound = column_number(&column, row);
    return isfinite(*bound);
}

static const char *narrow(Arena *arena, RandomInput *input, const char *bounds) {
    const char *dots = strstr(bounds, "..");
    const char *high = dots ? dots + 2 : bounds;
    if (dots && *high == '.') {
        return "write two dots between the bounds, and a digit on each side of a decimal point";
    }
    if (!parse_bound(input->column, bounds, dots ? (size_t)(dots - bounds) : strlen(bounds),
                     &input->low) ||
        !parse_bound(input->column, high, strlen(high), &input->high)) {
        return text_format(arena, "each bound of `%s` must be %s%s", input->column.name,
                           sim_cell_expectation(arena, &input->column),
                           input->column.kind == COLUMN_REAL ? ", and finite" : "");
    }
    input->is_bounded = true;
    return input->low <= input->high ? NULL : "the lower bound comes first";
}

const char *input_generator_narrow(Arena *arena, InputGenerator *generator, const char *range) {
    size_t length = strcspn(range, "=");
    if (length == 0 || range[length] == '\0') {
        return "it should read like x=0..10";
    }
    Suggestion suggestion = {.written = text_copy(arena, range, length)};
    bool is_found = false;
    FOR_EACH (input, generator->all) {
        if (!input.column.name) {
            continue; // the flag of a signal
        }
        if (ir_leaf_is_within(input.column.name, suggestion.written)) {
            const char *error =
                narrow(arena, &generator->all.items[input_index], range + length + 1);
            if (error) {
                return error;
            }
            is_found = true;
        } else {
            suggestion_offer(&suggestion, input.column.name);
        }
    }
    if (is_found) {
        return NULL;
    }
    return text_format(arena, "there is no input `%s`%s", suggestion.written,
                       choices_hint(arena, suggestion.best));
}
