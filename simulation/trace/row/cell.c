// Prints and parses each kind of column by hand, since printf and strtod would take most of the
// time of a run. A cell is accepted only if all of it is understood and its value fits: nothing is
// cut or wrapped.
#include "simulation/trace/row/cell.h"

#include "simulation/trace/row/decimal.h"
#include "support/text.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <sys/param.h>

enum {
    LONGEST_REAL = 1200, // more than the exact expansion of any binary64
    CONSTRUCTORS_SHOWN = 12,
};

// Printing

static size_t print_word(const char *word, char *text) {
    return (size_t)((char *)mempcpy(text, word, strlen(word)) - text);
}

// `bits` is not sign-extended. The magnitude is computed without a sign, so the least integer
// cannot overflow.
static size_t print_signed(uint64_t bits, unsigned size, char *text) {
    uint64_t sign = (uint64_t)1 << (8 * size - 1);
    if (bits < sign) {
        return decimal_of_integer(bits, text);
    }
    text[0] = '-';
    return 1 + decimal_of_integer(sign - (bits - sign), text + 1);
}

// The quotes tell '.' from an absent value, and keep a space from being trimmed.
static size_t print_char(unsigned code, char *text) {
    bool is_plain = code >= ' ' && code <= '~';
    return (size_t)snprintf(text, LONGEST_DECIMAL, is_plain ? "'%c'" : "'\\x%02x'", code);
}

size_t sim_cell_longest(const SimColumn *column) {
    size_t longest = LONGEST_DECIMAL;
    for (size_t i = 0; i < column->constructor_count; i++) {
        longest = MAX(longest, strlen(column->constructors[i]));
    }
    return longest;
}

size_t sim_cell_print(const SimColumn *column, SimRow row, char *text) {
    Presence presence = column->guard ? column_presence(column, row) : PRESENCE_PRESENT;
    if (presence == PRESENCE_ABSENT) {
        return print_word(".", text);
    }
    if (presence == PRESENCE_NIL || row_is_nil(row, column->offset)) {
        return print_word("nil", text);
    }
    uint64_t bits = row_load(row, column->offset, column->size);
    switch (column->kind) {
    case COLUMN_BOOL:
        return bits != 0 ? print_word("true", text) : print_word("false", text);
    case COLUMN_SIGNED:
        return print_signed(bits, column->size, text);
    case COLUMN_UNSIGNED:
        return decimal_of_integer(bits, text);
    case COLUMN_REAL:
        return decimal_of_real(column_real_of_bits(column, bits), column->size == sizeof(float),
                               text);
    case COLUMN_CHAR:
        return print_char((unsigned)bits, text);
    case COLUMN_ENUM:
        // External code can return a number that names no constructor.
        return bits < column->constructor_count ? print_word(column->constructors[bits], text)
                                                : decimal_of_integer(bits, text);
    case COLUMN_UNIT:
        return print_word("()", text);
    }
    return 0;
}

const char *sim_cell_spelling(Arena *arena, const SimColumn *column, SimRow row) {
    char *text = arena_allocate(arena, sim_cell_longest(column) + 1, 1);
    text[sim_cell_print(column, row, text)] = '\0';
    return text;
}

const char *cell_spelling_of_bits(Arena *arena, SimColumn column, uint64_t bits) {
    column.offset = 0;
    column.guard = NULL;
    return sim_cell_spelling(arena, &column, (SimRow){.bytes = (unsigned char *)&bits});
}

// Parsing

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
    // The length alone says which of the two words it can be.
    *bits = length == strlen("true");
    return *bits != 0 ? is_word(text, length, "true") : is_word(text, length, "false");
}

static uint64_t largest_integer(const SimColumn *column) {
    return UINT64_MAX >> (64 - 8 * column->size + (column->kind == COLUMN_SIGNED));
}

static bool parse_integer(const SimColumn *column, const char *text, size_t length,
                          uint64_t *bits) {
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

// For the spellings that decimal_parse_plain leaves, such as `1e-3` and `nan`.
static bool parse_with_strtod(const char *text, size_t length, bool is_single, double *value) {
    char copy[LONGEST_REAL];
    if (length >= sizeof copy) {
        return false;
    }
    memcpy(copy, text, length);
    copy[length] = '\0';
    char *end = NULL;
    errno = 0;
    *value = is_single ? strtof(copy, &end) : strtod(copy, &end); // a double would round twice
    return end == copy + length && !(errno == ERANGE && isinf(*value));
}

static bool parse_real(const SimColumn *column, const char *text, size_t length, uint64_t *bits) {
    bool is_single = column->size == sizeof(float);
    double value = 0;
    bool is_parsed = decimal_parse_plain(text, length, is_single, &value) ||
                     parse_with_strtod(text, length, is_single, &value);
    *bits = column_bits_of_real(column, value);
    return is_parsed;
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

static bool parse_constructor(const SimColumn *column, const char *text, size_t length,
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

static bool parse_bits(const SimColumn *column, const char *text, size_t length, uint64_t *bits) {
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

bool sim_cell_parse(const SimColumn *column, const char *text, size_t length, SimRow row) {
    uint64_t bits = 0;
    if (length == 0 || !parse_bits(column, text, length, &bits)) {
        return false;
    }
    sim_row_store(row, column->offset, column->size, bits);
    return true;
}

static const char *integer_expectation(Arena *arena, const SimColumn *column) {
    if (column->has_range) {
        return text_format(arena, "an int from %" PRId64 " to %" PRId64, column->low, column->high);
    }
    uint64_t largest = largest_integer(column);
    if (column->kind == COLUMN_UNSIGNED) {
        return text_format(arena, "an unsigned int from 0 to %" PRIu64, largest);
    }
    return text_format(arena, "an int from -%" PRIu64 " to %" PRIu64, largest + 1, largest);
}

static const char *constructor_expectation(Arena *arena, const SimColumn *column) {
    TextBuilder text = {.arena = arena};
    for (size_t i = 0; i < column->constructor_count && i < CONSTRUCTORS_SHOWN; i++) {
        text_append(&text, "%s %s", i == 0 ? "one of" : ",", column->constructors[i]);
    }
    if (column->constructor_count > CONSTRUCTORS_SHOWN) {
        text_append(&text, " and %zu more", column->constructor_count - CONSTRUCTORS_SHOWN);
    }
    return text_finish(&text);
}

const char *sim_cell_expectation(Arena *arena, const SimColumn *column) {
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
