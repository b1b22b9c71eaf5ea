// Numbers to and from decimal text. A function that writes text returns its length, and adds no
// zero byte.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    LONGEST_DECIMAL = 32
};

size_t decimal_of_integer(uint64_t value, char *text);

// The shortest decimal that reads back as the same binary64, or binary32 if `is_single`, and of
// those the nearest: 0.1, 3.0, 1e-07, -0.0, inf, nan.
size_t decimal_of_real(double value, bool is_single, char *text);

// What strtod or strtof would give, but quickly, for the usual spelling: `-12.5`, of up to 19
// significant digits. Returns false for any other text, valid or not.
bool decimal_parse_plain(const char *text, size_t length, bool is_single, double *value);
