// Shortest decimals follow Giulietti's Schubfach. The numbers that round to a real form an
// interval, which is divided by the power of ten that leaves it from one to ten units wide. It then
// holds an integer, and at most one multiple of ten, so there are only four candidates.
//
// Schubfach divides by a table of approximate powers. Here the division is exact, in as many words
// as it takes: two, for the magnitudes that traces mostly hold.
#include "simulation/trace/row/decimal.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

typedef unsigned __int128 Wide;

enum {
    WORD_BITS = 64,
    MOST_WORDS = 14,      // for a significand times 5^324
    FIVES_IN_A_WORD = 27, // the highest power of five that fits
    DIGITS_IN_A_WORD = 19,
};

// Decimal logarithms, in fixed point.
enum {
    LOG_FRACTION_BITS = 22,
    LOG_OF_TWO = 1262611,
    LOG_OF_FOUR_THIRDS = 524031,
};

// digits * 10^exponent
typedef struct {
    uint64_t digits;
    int exponent;
} Decimal;

// significand * 2^exponent
typedef struct {
    uint64_t significand;
    int exponent;
    bool is_denser_below; // at a power of two, the real below is nearer than the one above
} Binary;

static uint64_t power_of_five(int exponent) {
    static const uint64_t powers[FIVES_IN_A_WORD + 1] = {
        1,
        5,
        25,
        125,
        625,
        3125,
        15625,
        78125,
        390625,
        1953125,
        9765625,
        48828125,
        244140625,
        1220703125,
        6103515625,
        30517578125,
        152587890625,
        762939453125,
        3814697265625,
        19073486328125,
        95367431640625,
        476837158203125,
        2384185791015625,
        11920928955078125,
        59604644775390625,
        298023223876953125,
        1490116119384765625,
        7450580596923828125,
    };
    return powers[exponent];
}

static uint64_t power_of_ten(int exponent) {
    return power_of_five(exponent) << exponent;
}

size_t decimal_of_integer(uint64_t value, char *text) {
    // The number of bits gives that of the digits, or one fewer.
    int length = ((WORD_BITS - __builtin_clzll(value | 1)) * LOG_OF_TWO) >> LOG_FRACTION_BITS;
    length += (value | 1) >= power_of_ten(length);
    // Two digits at a time halve the chain of divisions.
    char *at = text + length;
    for (; value >= 10; value /= 100) {
        unsigned pair = (unsigned)(value % 100);
        *--at = (char)('0' + (pair % 10));
        *--at = (char)('0' + (pair / 10));
    }
    if (at > text) {
        *--at = (char)('0' + value);
    }
    return (size_t)length;
}

// Long arithmetic

typedef struct {
    uint64_t words[MOST_WORDS]; // from the least
    int count;
    bool is_inexact; // a remainder has been dropped
} Natural;

static void start_shifted(Natural *number, uint64_t value, int shift) {
    number->count = 0;
    number->is_inexact = false;
    while (number->count < shift / WORD_BITS) {
        number->words[number->count++] = 0;
    }
    Wide top = (Wide)value << (shift % WORD_BITS);
    number->words[number->count++] = (uint64_t)top;
    number->words[number->count++] = (uint64_t)(top >> WORD_BITS);
}

static void multiply(Natural *number, uint64_t factor) {
    uint64_t carry = 0;
    for (int i = 0; i < number->count; i++) {
        Wide product = ((Wide)number->words[i] * factor) + carry;
        number->words[i] = (uint64_t)product;
        carry = (uint64_t)(product >> WORD_BITS);
    }
    if (carry > 0) {
        number->words[number->count++] = carry;
    }
}

static void divide(Natural *number, uint64_t divisor) {
    uint64_t remainder = 0;
    for (int i = number->count - 1; i >= 0; i--) {
        Wide part = ((Wide)remainder << WORD_BITS) | number->words[i];
        number->words[i] = (uint64_t)(part / divisor);
        remainder = (uint64_t)(part - ((Wide)number->words[i] * divisor));
    }
    number->is_inexact |= remainder > 0;
}

static uint64_t word_at(const Natural *number, int index) {
    return index < number->count ? number->words[index] : 0;
}

// value * 2^twos * 5^fives, which must fit a word. It is rounded to odd: a fraction sets its last
// bit, so it compares with any even number as the exact result would.
static uint64_t scale(uint64_t value, int twos, int fives) {
    Natural number;
    start_shifted(&number, value, MAX(twos, 0));
    for (int left = abs(fives); left > 0; left -= FIVES_IN_A_WORD) {
        uint64_t power = power_of_five(MIN(left, FIVES_IN_A_WORD));
        if (fives > 0) {
            multiply(&number, power);
        } else {
            divide(&number, power);
        }
    }
    int shift = MAX(-twos, 0);
    int first = shift / WORD_BITS;
    for (int i = 0; i < first; i++) {
        number.is_inexact |= word_at(&number, i) > 0;
    }
    Wide rest = ((Wide)word_at(&number, first + 1) << WORD_BITS) | word_at(&number, first);
    Wide result = rest >> (shift % WORD_BITS);
    return (uint64_t)result | (number.is_inexact || result << (shift % WORD_BITS) != rest);
}

// From a real to digits

// Takes apart the bits of a positive real. `precision` counts the hidden bit.
static Binary unpack(uint64_t bits, int precision, int least_exponent) {
    uint64_t hidden_bit = (uint64_t)1 << (precision - 1);
    uint64_t fraction = bits & (hidden_bit - 1);
    int biased = (int)(bits >> (precision - 1));
    int subnormal_exponent = least_exponent - precision;
    if (biased == 0) {
        return (Binary){fraction, subnormal_exponent, false};
    }
    return (Binary){hidden_bit | fraction, subnormal_exponent + biased - 1,
                    fraction == 0 && biased > 1};
}

static Binary binary_of(double value, bool is_single) {
    uint64_t bits = 0;
    if (is_single) {
        memcpy(&bits, &(float){(float)value}, sizeof(float));
        return unpack(bits, FLT_MANT_DIG, FLT_MIN_EXP);
    }
    memcpy(&bits, &value, sizeof value);
    return unpack(bits, DBL_MANT_DIG, DBL_MIN_EXP);
}

// The decimal logarithm of the interval's width, rounded down.
static int magnitude_of_interval(Binary real) {
    return ((real.exponent * LOG_OF_TWO) - (real.is_denser_below ? LOG_OF_FOUR_THIRDS : 0)) >>
           LOG_FRACTION_BITS;
}

static Decimal shortest(Binary real) {
    int tens = magnitude_of_interval(real);
    int twos = real.exponent - tens;
    // These are in quarters of a unit. Ties round to even, so the interval includes its ends only
    // if the significand is even.
    uint64_t quarters = 4 * real.significand;
    uint64_t lacks_ends = real.significand % 2;
    uint64_t low = scale(quarters - (real.is_denser_below ? 1 : 2), twos, -tens) + lacks_ends;
    uint64_t high = scale(quarters + 2, twos, -tens) - lacks_ends;
    uint64_t value = scale(quarters, twos, -tens);

    uint64_t below = value / 4;
    uint64_t round_below = below / 10 * 10;
    // A multiple of ten that lies in the interval has a digit fewer, so it is preferred.
    if (below >= 10 && (low <= 4 * round_below || 4 * (round_below + 10) <= high)) {
        return (Decimal){(round_below / 10) + (low > 4 * round_below), tens + 1};
    }
    // Otherwise it is one of the two integers around the value: the nearer one, if both lie in the
    // interval.
    bool can_round_down = low <= 4 * below;
    bool can_round_up = 4 * (below + 1) <= high;
    bool up_is_nearer = value + (below % 2) > (4 * below) + 2;
    return (Decimal){below + (can_round_up && (!can_round_down || up_is_nearer)), tens};
}

static char *append(char *end, const char *text, int length) {
    return mempcpy(end, text, (size_t)length);
}

// Positional from 0.0001 up to 1e+16, and with an exponent outside that range.
static char *append_decimal(char *end, Decimal decimal) {
    static const char zeros[] = "0000000000000000";
    for (; decimal.digits % 10 == 0; decimal.digits /= 10) {
        decimal.exponent++;
    }
    char digits[LONGEST_DECIMAL];
    int count = (int)decimal_of_integer(decimal.digits, digits);
    int point = count + decimal.exponent; // how many digits come before the point
    if (point < -3 || point > 16) {
        end = append(end, digits, 1);
        end = append(end, ".", count > 1);
        end = append(end, digits + 1, count - 1);
        end = append(end, point > 0 ? "e+0" : "e-0", abs(point - 1) < 10 ? 3 : 2);
        return end + decimal_of_integer((uint64_t)abs(point - 1), end);
    }
    if (point <= 0) {
        end = append(end, "0.", 2);
        end = append(end, zeros, -point);
        return append(end, digits, count);
    }
    if (point >= count) {
        end = append(end, digits, count);
        end = append(end, zeros, point - count);
        return append(end, ".0", 2);
    }
    end = append(end, digits, point);
    end = append(end, ".", 1);
    return append(end, digits + point, count - point);
}

size_t decimal_of_real(double value, bool is_single, char *text) {
    if (isnan(value)) {
        return (size_t)(append(text, "nan", 3) - text);
    }
    char *end = append(text, "-", signbit(value) ? 1 : 0);
    if (isinf(value) || value == 0) {
        end = append(end, value == 0 ? "0.0" : "inf", 3);
    } else {
        end = append_decimal(end, shortest(binary_of(fabs(value), is_single)));
    }
    return (size_t)(end - text);
}

// From digits to a real

// Digits that fit a signed word, with a point after one of them or none.
static bool scan_decimal(const char *text, const char *end, Decimal *decimal) {
    const char *point = NULL;
    uint64_t digits = 0;
    for (const char *at = text; at < end; at++) {
        if (*at >= '0' && *at <= '9' && digits < power_of_ten(DIGITS_IN_A_WORD - 1)) {
            digits = (10 * digits) + (uint64_t)(*at - '0');
        } else if (*at == '.' && at > text && !point) {
            point = at;
        } else {
            return false;
        }
    }
    ptrdiff_t decimals = point ? end - point - 1 : 0;
    *decimal = (Decimal){digits, (int)-decimals};
    return text < end && digits <= INT64_MAX && decimals <= FIVES_IN_A_WORD;
}

static double power_of_two(int exponent) {
    uint64_t bits = (uint64_t)(exponent + DBL_MAX_EXP - 1) << (DBL_MANT_DIG - 1);
    double power = 0;
    memcpy(&power, &bits, sizeof power);
    return power;
}

// One division gives 62 bits or more, rounded to odd. Converting those to a real then gives the
// correctly rounded result, with no error from rounding twice.
static double nearest_real(Decimal decimal, bool is_single) {
    if (decimal.digits == 0) {
        return 0;
    }
    uint64_t divisor = power_of_five(-decimal.exponent);
    int shift = __builtin_clzll(decimal.digits) - __builtin_clzll(divisor) + WORD_BITS - 2;
    Wide dividend = (Wide)decimal.digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    int64_t odd = (int64_t)(quotient | ((Wide)quotient * divisor != dividend));
    return (is_single ? (float)odd : (double)odd) * power_of_two(decimal.exponent - shift);
}

bool decimal_parse_plain(const char *text, size_t length, bool is_single, double *value) {
    bool is_negative = length > 0 && *text == '-';
    Decimal decimal;
    if (!scan_decimal(text + is_negative, text + length, &decimal)) {
        return false;
    }
    *value = copysign(nearest_real(decimal, is_single), is_negative ? -1 : 1);
    return true;
}
