// A cell is accepted only if all of it is understood and its value fits: nothing is cut or wrapped.
#include "simulation/trace/row/cell.h"

#include "simulation/trace/row/decimal.h"
#include "support/text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LONGEST_REAL = 1200, // more than the exact expansion of any binary64
    CONSTRUCTORS_SHOWN = 12,
};

// The exact spelling is the usual one, and far quicker to compare.
static inline bool is_word(const char *text, size_t length, const char *word) {
    return strlen(word) == length &&
           (memcmp(text, word, strlen(word)) == 0 || strncasecmp(text, word, length) == 0);
}

static bool parse_bool(const char *text, size_t length, uint64_t *bits) {
    if (length == 1) {
        *bits = *text == '1' || *text == 't' || *text == 'T';
        return *bits != 0 || *text == '0' || *text == 'f' || *text == 'F';
    }
    *bits = length == strlen("true");
    return *bits != 0 ? is_word(text, length, "true") : is_word(text, length, "false");
}

static uint64_t largest_integer(const Column *column) {
    return UINT64_MAX >> (64 - 8 * column->size + (column->kind == COLUMN_SIGNED));
}

static bool parse_integer(const Column *column, const char *text, size_t length, uint64_t *bits) {
    const char *end = text + length;
    bool is_negative = *text == '-';
    text += is_negative || *text == '+';
    const char *digits = text;
    uint64_t magnitude = 0;
    for (; text < end && *text >= '0' && *text <= '9'; text++) {
        if (__builtin_mul_overflow(magnitude, 10, &magnitude) ||
            __builtin_add_overflow(magnitude, *text - '0', &magnitude)) {
            return false;
        }
    }
    // Spreadsheets write 3 as 3.0 or 3.00. But 3.000 is three thousand in much of the world.
    size_t rest = (size_t)(end - text);
    if (text == digits || (rest > 0 && !is_word(text, rest, ".0") && !is_word(text, rest, ".00"))) {
        return false;
    }
    uint64_t limit = largest_integer(column);
    if (is_negative) {
        limit = column->kind == COLUMN_SIGNED ? limit + 1 : 0;
    }
    *bits = is_negative ? -magnitude : magnitude;
    return magnitude <= limit && (!column->has_range || ((int64_t)*bits >= column->low &&
                                                         (int64_t)*bits <= column->high));
}

static bool parse_any_real(const Column *column, const char *text, size_t length, uint64_t *bits) {
    char copy[LONGEST_REAL];
    if (length >= sizeof copy) {
        return false;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    char *end = NULL;
    errno = 0;
    double value = 0;
    if (column->size == sizeof(float)) {
        float single = strtof(copy, &end); // not through a double, which would round twice
        memcpy(bits, &single, sizeof single);
        value = single;
    } else {
        value = strtod(copy, &end);
        memcpy(bits, &value, sizeof value);
    }
    return end == copy + length && !(errno == ERANGE && isinf(value));
}

static bool parse_real(const Column *column, const char *text, size_t length, uint64_t *bits) {
    bool is_single = column->size == sizeof(float);
    double value = 0;
    if (!decimal_parse_plain(text, length, is_single, &value)) {
        return parse_any_real(column, text, length, bits);
    }
    if (is_single) {
        memcpy(bits, &(float){(float)value}, sizeof(float));
    } else {
        memcpy(bits, &value, sizeof value);
    }
    return true;
}

static bool parse_char(const char *text, size_t length, uint64_t *bits) {
    if (length >= 3 && text[0] == '\'' && text[length - 1] == '\'') {
        text++;
        length -= 2;
    }
    if (length == 4 && text[0] == '\\' && text[1] == 'x' && isxdigit((unsigned char)text[2]) &&
        isxdigit((unsigned char)text[3])) {
        *bits = strtoul((char[]){text[2], text[3], '\0'}, NULL, 16);
        return true;
    }
    *bits = (unsigned char)text[0];
    return length == 1;
}

static bool parse_constructor(const Column *column, const char *text, size_t length,
                              uint64_t *bits) {
    for (size_t i = 0; i < column->constructor_count; i++) {
        const char *name = column->constructors[i];
        if (name[0] == text[0] && strlen(name) == length && memcmp(name, text, length) == 0) {
            *bits = i;
            return true;
        }
    }
    return false;
}

static bool parse_bits(const Column *column, const char *text, size_t length, uint64_t *bits) {
    switch (column->kind) {
    case COLUMN_BOOL:
        return parse_bool(text, length, bits);
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
        return parse_integer(column, text, length, bits);
    case COLUMN_REAL:
        return parse_real(column, text, length, bits);
    case COLUMN_CHAR:
        return parse_char(text, length, bits);
    case COLUMN_ENUM:
        return parse_constructor(column, text, length, bits);
    case COLUMN_UNIT:
        return is_word(text, length, "()");
    }
    return false;
}

bool cell_parse(const Column *column, const char *text, size_t length, Row row) {
    uint64_t bits = 0;
    if (length == 0 || !parse_bits(column, text, length, &bits)) {
        return false;
    }
    row_store(row, column->offset, column->size, bits);
    return true;
}

static const char *integer_expectation(Arena *arena, const Column *column) {
    if (column->has_range) {
        return text_format(arena, "an int from %" PRId64 " to %" PRId64, column->low, column->high);
    }
    uint64_t largest = largest_integer(column);
    if (column->kind == COLUMN_UNSIGNED) {
        return text_format(arena, "an unsigned int from 0 to %" PRIu64, largest);
    }
    return text_format(arena, "an int from -%" PRIu64 " to %" PRIu64, largest + 1, largest);
}

static const char *constructor_expectation(Arena *arena, const Column *column) {
    TextBuilder text = {.arena = arena};
    for (size_t i = 0; i < column->constructor_count && i < CONSTRUCTORS_SHOWN; i++) {
        text_append(&text, "%s %s", i == 0 ? "one of" : ",", column->constructors[i]);
    }
    if (column->constructor_count > CONSTRUCTORS_SHOWN) {
        text_append(&text, " and %zu more", column->constructor_count - CONSTRUCTORS_SHOWN);
    }
    return text_finish(&text);
}

const char *cell_expectation(Arena *arena, const Column *column) {
    switch (column->kind) {
    case COLUMN_BOOL:
        return "a bool (true or false)";
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
        return integer_expectation(arena, column);
    case COLUMN_REAL:
        return text_format(arena, "a real of %u bits (such as 1.5 or -2e-3)", 8 * column->size);
    case COLUMN_CHAR:
        return "a char (such as 'a' or '\\x0a')";
    case COLUMN_ENUM:
        return constructor_expectation(arena, column);
    case COLUMN_UNIT:
        return "the unit value, ()";
    }
    return "";
}
