// Noise alone would never let a timer run out, and uniform integers would never meet a threshold.
// So each die keeps a mood for a spell of steps, and most numbers are small or near a constant of
// the program. Nothing here calls an inexact function, so a seed always gives the same values.
#include "simulation/inputs/dice.h"

#include "simulation/trace/row/cell.h"
#include "support/suggestion.h"
#include "support/text.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    LONGEST_SPELL_BITS = 8,
    SMALL_NUMBER = 10,
    PULSE_ODDS = 8,
    WIDEST_REAL_BITS = 24,
    FRACTIONS = 100, // reals are drawn in hundredths, so that they read well
};

// SplitMix64.
static uint64_t random_bits(Random *random) {
    uint64_t bits = random->state += 0x9E3779B97F4A7C15;
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
    return bits ^ (bits >> 31);
}

uint64_t random_below(Random *random, uint64_t bound) {
    return (uint64_t)(((unsigned __int128)random_bits(random) * bound) >> 64);
}

bool random_one_in(Random *random, uint64_t odds) {
    return random_below(random, odds) == 0;
}

// Each number of bits up to `most` is as likely as any other.
static uint64_t random_magnitude(Random *random, unsigned most) {
    uint64_t shift = 63 - random_below(random, most);
    return random_bits(random) >> shift;
}

// Values

bool die_is_number(const Die *die) {
    ColumnKind kind = die->column.kind;
    return kind == COLUMN_SIGNED || kind == COLUMN_UNSIGNED || kind == COLUMN_REAL;
}

Number die_load(const Die *die, Row row) {
    return column_number(&die->column, row);
}

static uint64_t nearest_bits(const Die *die, Number value) {
    value = value >= die->low ? value : die->low;
    value = value <= die->high ? value : die->high;
    uint64_t bits = 0;
    if (die->column.kind != COLUMN_REAL) {
        value = roundl(value);
        bits = value < 0 ? (uint64_t)(int64_t)value : (uint64_t)value;
    } else if (die->column.size == sizeof(float)) {
        memcpy(&bits, &(float){(float)value}, sizeof(float));
    } else {
        memcpy(&bits, &(double){(double)value}, sizeof(double));
    }
    return bits;
}

void die_store(const Die *die, Row row, Number value) {
    row_store(row, die->column.offset, die->column.size, nearest_bits(die, value));
}

// Draws

static Number draw_evenly(Random *random, const Die *die) {
    enum {
        PARTS = 10000
    };
    Number width = die->high - die->low;
    if (die->column.kind == COLUMN_REAL) {
        return die->low + (width * (Number)random_below(random, PARTS + 1) / PARTS);
    }
    return die->low + floorl((width + 1) * (Number)random_bits(random) * 0x1p-64L);
}

static Number draw_around_zero(Random *random, const Die *die, uint64_t reach) {
    uint64_t parts = die->column.kind == COLUMN_REAL ? FRACTIONS : 1;
    Number steps = (Number)random_below(random, (2 * reach * parts) + 1);
    return (steps - (Number)(reach * parts)) / (Number)parts;
}

static Number draw_wide(Random *random, const Die *die) {
    bool is_real = die->column.kind == COLUMN_REAL;
    unsigned bits = is_real ? WIDEST_REAL_BITS : 8 * die->column.size;
    Number magnitude = (Number)random_magnitude(random, bits) / (is_real ? FRACTIONS : 1);
    return random_one_in(random, 2) && die->low < 0 ? 0 - magnitude : magnitude;
}

static Number draw_number(Dice *dice, const Die *die) {
    Random *random = &dice->random;
    Number constant = dice->constants.items[random_below(random, dice->constants.count)];
    switch (random_below(random, 8)) {
    case 0:
        return constant;
    case 1:
    case 2:
        return constant + draw_around_zero(random, die, 2);
    case 3:
        return constant * (Number)random_below(random, (2 * FRACTIONS) + 1) / FRACTIONS;
    case 4:
    case 5:
        return draw_around_zero(random, die, SMALL_NUMBER);
    default:
        return draw_wide(random, die);
    }
}

Number die_draw(Dice *dice, const Die *die) {
    Random *random = &dice->random;
    if (!die_is_number(die) || (die->is_bounded && random_one_in(random, 2))) {
        return draw_evenly(random, die);
    }
    if (die->is_bounded && random_one_in(random, 4)) {
        return random_one_in(random, 2) ? die->low : die->high;
    }
    Number value = draw_number(dice, die);
    if (value >= die->low && value <= die->high) {
        return value;
    }
    if (die->is_bounded) {
        return draw_evenly(random, die);
    }
    // Reflected in a limit, numbers keep their variety instead of piling up on it.
    return die->has_limit ? (2 * (value < die->low ? die->low : die->high)) - value : value;
}

static void change_mood(Dice *dice, Die *die) {
    Random *random = &dice->random;
    die->mood = (Mood)random_below(random, die_is_number(die) ? MOOD_RAMP + 1 : MOOD_RAMP);
    // Noise tries more in a step than the others do, so it needs less time.
    unsigned spell_bits = die->mood == MOOD_NOISE ? LONGEST_SPELL_BITS - 2 : LONGEST_SPELL_BITS;
    die->steps_left = 1 + random_magnitude(random, spell_bits);
    die->level = die_draw(dice, die);
    die->slope = die->mood == MOOD_RAMP ? draw_around_zero(random, die, 2) : 0;
    die->level_bits = nearest_bits(die, die->level);
}

// A Number is slow, so a level that stays is converted once, and a free bool never.
static uint64_t next_bits(Dice *dice, Die *die) {
    if (die->mood == MOOD_RAMP) {
        die->level += die->slope;
        return nearest_bits(die, die->level);
    }
    bool is_fresh = die->mood == MOOD_NOISE ||
                    (die->mood == MOOD_PULSES && random_one_in(&dice->random, PULSE_ODDS));
    if (!is_fresh) {
        return die->level_bits;
    }
    return die->column.kind == COLUMN_BOOL && !die->is_bounded
               ? random_below(&dice->random, 2)
               : nearest_bits(die, die_draw(dice, die));
}

void dice_roll(Dice *dice, Row row) {
    for (size_t i = 0; i < dice->all.count; i++) {
        Die *die = &dice->all.items[i];
        if (die->steps_left == 0) {
            change_mood(dice, die);
        }
        die->steps_left--;
        row_store(row, die->column.offset, die->column.size, next_bits(dice, die));
    }
}

// Ranges

static Die die_of(Column column) {
    Die die = {.column = column, .is_bounded = column.has_range};
    Number modulus = ldexpl(1, 8 * (int)column.size);
    switch (column.kind) {
    case COLUMN_BOOL:
        die.high = 1;
        break;
    case COLUMN_SIGNED:
        die.low = -modulus / 2;
        die.high = (modulus / 2) - 1;
        break;
    case COLUMN_UNSIGNED:
    case COLUMN_CHAR:
        die.high = modulus - 1;
        break;
    case COLUMN_REAL:
        die.high = column.size == sizeof(float) ? FLT_MAX : DBL_MAX;
        die.low = -die.high;
        break;
    case COLUMN_ENUM:
        die.high = (Number)column.constructor_count - 1;
        break;
    case COLUMN_UNIT:
        break;
    }
    if (column.has_range) {
        die.low = (Number)column.low;
        die.high = (Number)column.high;
    }
    return die;
}

// The next value of the die's type after `value`, in the direction of `step`, which is 1 or -1.
static Number neighbour(const Die *die, Number value, float step) {
    if (die->column.kind != COLUMN_REAL) {
        return value + step;
    }
    return die->column.size == sizeof(float) ? nextafterf((float)value, step * INFINITY)
                                             : nextafter((double)value, step * INFINITY);
}

void die_limit(Die *die, Number limit, bool is_upper, bool is_strict) {
    limit = is_strict ? neighbour(die, limit, is_upper ? -1 : 1) : limit;
    Number *own = is_upper ? &die->high : &die->low;
    if (limit < die->low || limit > die->high || limit == *own) {
        return;
    }
    *own = limit;
    Die widest = die_of(die->column);
    die->has_limit = true;
    die->is_bounded |= (die->low > widest.low || widest.low == 0) && die->high < widest.high;
}

Dice dice_create(Arena *arena, Columns columns, Numbers constants, uint64_t seed) {
    Dice dice = {.random = {seed}, .constants = constants};
    PointerMap seen = {0};
    FOR_EACH (column, columns) {
        if (!column.is_input) {
            continue;
        }
        for (const IrGuard *guard = column.guard; guard; guard = guard->outer) {
            if (guard->kind == IR_GUARD_SIGNAL && !pointer_map_get(&seen, guard)) {
                pointer_map_put(arena, &seen, guard, (void *)guard);
                Column flag = {.kind = COLUMN_BOOL,
                               .offset = guard->offset,
                               .size = guard->size,
                               .guard = guard->outer};
                PUSH(arena, dice.all, die_of(flag));
            }
        }
        PUSH(arena, dice.all, die_of(column));
    }
    return dice;
}

static bool parse_bound(Column column, const char *text, size_t length, Number *bound) {
    unsigned char bytes[sizeof(uint64_t)] = {0};
    Row row = {.bytes = bytes};
    column.offset = 0;
    if (column.size > sizeof bytes || !cell_parse(&column, text, length, row)) {
        return false;
    }
    *bound = die_load(&(Die){.column = column}, row);
    return isfinite(*bound);
}

static const char *narrow(Arena *arena, Die *die, const char *bounds) {
    const char *dots = strstr(bounds, "..");
    const char *high = dots ? dots + 2 : bounds;
    if (dots && *high == '.') {
        return "write two dots between the bounds, and a digit on each side of a decimal point";
    }
    if (!parse_bound(die->column, bounds, dots ? (size_t)(dots - bounds) : strlen(bounds),
                     &die->low) ||
        !parse_bound(die->column, high, strlen(high), &die->high)) {
        return text_format(arena, "each bound of `%s` must be %s%s", die->column.name,
                           cell_expectation(arena, &die->column),
                           die->column.kind == COLUMN_REAL ? ", and finite" : "");
    }
    die->is_bounded = true;
    return die->low <= die->high ? NULL : "the lower bound comes first";
}

// An array's or a record's name stands for all its columns.
static bool is_named(const Die *die, const char *name) {
    const char *own = die->column.name;
    return own && text_starts_with(own, name) && strchr("[.", own[strlen(name)]);
}

const char *dice_narrow(Arena *arena, Dice *dice, const char *range) {
    size_t length = strcspn(range, "=");
    if (length == 0 || range[length] == '\0') {
        return "it should read like x=0..10";
    }
    Suggestion suggestion = {.written = text_copy(arena, range, length)};
    bool is_found = false;
    FOR_EACH (die, dice->all) {
        if (is_named(&die, suggestion.written)) {
            const char *error = narrow(arena, &dice->all.items[die_index], range + length + 1);
            if (error) {
                return error;
            }
            is_found = true;
        } else if (die.column.name) {
            suggestion_offer(&suggestion, die.column.name);
        }
    }
    if (is_found) {
        return NULL;
    }
    const char *hint =
        suggestion.best ? text_format(arena, "; did you mean `%s`?", suggestion.best) : "";
    return text_format(arena, "there is no input `%s`%s", suggestion.written, hint);
}
