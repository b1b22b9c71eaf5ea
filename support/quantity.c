// Parses them in integers alone, since a deadline must not gain or lose a cycle by the rounding of
// 0.1.
#include "support/quantity.h"

#include "support/vector.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

enum {
    DECIMAL = 10
};

typedef struct {
    const char *name;
    uint64_t worth;
} Unit;

static bool read_digits(const char **text, uint64_t *number) {
    const char *start = *text;
    for (*number = 0; isdigit((unsigned char)**text); ++*text) {
        if (__builtin_mul_overflow(*number, DECIMAL, number) ||
            __builtin_add_overflow(*number, **text - '0', number)) {
            return false;
        }
    }
    return *text > start;
}

bool quantity_parse_count(const char *text, uint64_t most, uint64_t *count) {
    return read_digits(&text, count) && *text == '\0' && *count <= most;
}

static bool parse_quantity(const char *text, const Unit *units, size_t count, uint64_t *result) {
    if (!read_digits(&text, result)) {
        return false;
    }
    const char *fraction = text + (*text == '.');
    size_t digits = strspn(fraction, "0123456789");
    const char *name = fraction + digits + strspn(fraction + digits, " ");
    for (size_t i = 0; i < count; i++) {
        if (strcasecmp(name, units[i].name) != 0) {
            continue;
        }
        uint64_t worth = units[i].worth;
        if (*result >= INT64_MAX / worth) {
            return false;
        }
        *result *= worth;
        for (size_t place = 0; place < digits; place++) {
            worth /= DECIMAL;
            *result += worth * (uint64_t)(fraction[place] - '0');
        }
        return *result > 0;
    }
    return false;
}

bool quantity_parse_duration(const char *text, uint64_t *nanoseconds) {
    static const Unit units[] = {{"ns", 1},    {"us", 1000},    {"µs", 1000},
                                 {"μs", 1000}, {"ms", 1000000}, {"s", NANOSECONDS_PER_SECOND}};
    return parse_quantity(text, units, COUNT_OF(units), nanoseconds);
}

bool quantity_parse_frequency(const char *text, uint64_t *hertz) {
    static const Unit units[] = {{"Hz", 1}, {"kHz", 1000}, {"MHz", 1000000}, {"GHz", 1000000000}};
    return parse_quantity(text, units, COUNT_OF(units), hertz);
}

uint64_t quantity_cycles_in(uint64_t nanoseconds, uint64_t hertz) {
    __extension__ unsigned __int128 cycles = nanoseconds;
    cycles = cycles * hertz / NANOSECONDS_PER_SECOND;
    return cycles > INT64_MAX ? INT64_MAX : (uint64_t)cycles;
}
