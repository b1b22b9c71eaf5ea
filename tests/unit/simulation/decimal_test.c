// Decimal text against the C library's printf and strtod.
#include "simulation/trace/row/decimal.h"

#include <criterion/criterion.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    char text[LONGEST_DECIMAL];
} Printed;

static Printed print(double value, bool is_single) {
    Printed printed = {0};
    decimal_of_real(value, is_single, printed.text);
    return printed;
}

Test(decimal, spells_known_values) {
    static const struct {
        double value;
        bool is_single;
        const char *text;
    } cases[] = {
        {0.1, false, "0.1"},
        {0.1 + 0.2, false, "0.30000000000000004"},
        {-1200, false, "-1200.0"},
        {0.0001, false, "0.0001"},
        {0.00001, false, "1e-05"},
        {1e15, false, "1000000000000000.0"},
        {1e16, false, "1e+16"},
        {1e23, false, "1e+23"},
        {0x1p-44, false, "5.684341886080802e-14"},
        {0x1p-1017, false, "7.120236347223045e-307"},
        {DBL_MAX, false, "1.7976931348623157e+308"},
        {DBL_TRUE_MIN, false, "5e-324"},
        {-0.0, false, "-0.0"},
        {-INFINITY, false, "-inf"},
        {-NAN, false, "nan"},
        {0.1F, true, "0.1"},
        {1.0F / 3, true, "0.33333334"},
        {FLT_MAX, true, "3.4028235e+38"},
        {FLT_TRUE_MIN, true, "1e-45"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        Printed printed = print(cases[i].value, cases[i].is_single);
        cr_expect_str_eq(printed.text, cases[i].text);
    }
}

Test(decimal, spells_integers_of_every_length) {
    uint64_t power = 1;
    for (int i = 0; i < 20; i++, power *= 10) {
        for (uint64_t value = power - 1; value <= power; value++) {
            Printed printed = {0};
            Printed expected = {0};
            decimal_of_integer(value, printed.text);
            snprintf(expected.text, sizeof expected.text, "%llu", (unsigned long long)value);
            cr_expect_str_eq(printed.text, expected.text);
        }
    }
}

static double read_back(const char *text, bool is_single) {
    return is_single ? strtof(text, NULL) : strtod(text, NULL);
}

static int significant_digits(const char *text) {
    int count = 0;
    int zeros = 0;
    for (text += strspn(text, "0."); *text && *text != 'e'; text++) {
        if (*text == '0') {
            zeros++;
        } else if (*text != '.') {
            count += zeros + 1;
            zeros = 0;
        }
    }
    return count;
}

static bool is_shortest(double value, bool is_single) {
    Printed printed = print(value, is_single);
    int digits = significant_digits(printed.text);
    char shorter[2 * DBL_MAX_10_EXP];
    snprintf(shorter, sizeof shorter, "%.*g", digits - 1, value);
    return read_back(printed.text, is_single) == value &&
           (digits <= 1 || read_back(shorter, is_single) != value);
}

Test(decimal, reads_back_and_no_shorter_text_does) {
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        double fraction = i % 7 == 0 ? 1 : 1 + ldexp((double)(seed >> 12), -52);
        double value = ldexp(fraction, i % 270 - 145);
        if (!is_shortest(value, false) || !is_shortest((float)value, true)) {
            cr_assert_fail("%a", value);
        }
    }
}

Test(decimal, is_shortest_at_every_magnitude) {
    for (int exponent = DBL_MIN_EXP - DBL_MANT_DIG; exponent < DBL_MAX_EXP; exponent++) {
        double power = ldexp(1, exponent);
        if (!is_shortest(power, false) || !is_shortest(nextafter(power, INFINITY), false) ||
            !is_shortest(nextafter(2 * power, 0), false)) {
            cr_assert_fail("%a", power);
        }
    }
}

static bool parses_as_the_library(const char *text, bool is_single) {
    double value = 0;
    return decimal_parse_plain(text, strlen(text), is_single, &value) &&
           value == read_back(text, is_single);
}

Test(decimal, parses_plain_text_exactly) {
    // Each lies at or just beside a tie between two reals.
    static const char *const ties[] = {"9007199254740993", "9007199254740993.001", "16777217.0",
                                       "16777217.00000000001", "-4503599627370497.5"};
    for (size_t i = 0; i < sizeof ties / sizeof *ties; i++) {
        cr_expect(parses_as_the_library(ties[i], false) && parses_as_the_library(ties[i], true));
    }
    uint64_t seed = 1;
    for (int i = 0; i < 100000; i++) {
        seed = seed * 6364136223846793005U + 1442695040888963407U;
        char text[LONGEST_DECIMAL];
        snprintf(text, sizeof text, "%.*f", i % 13, ldexp((double)seed, -45 - (i % 41)));
        if (!parses_as_the_library(text, false) || !parses_as_the_library(text, true)) {
            cr_assert_fail("%s", text);
        }
    }
}

Test(decimal, leaves_other_text_to_the_library) {
    static const char *const others[] = {
        "", "-", ".", "1e5", "1.2.3", "9223372036854775808", "18446744073709551617"};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++) {
        double value = 0;
        cr_expect_not(decimal_parse_plain(others[i], strlen(others[i]), false, &value));
    }
}
