#include "simulation/trace/row/cell.h"

#include "simulation/trace/row/decimal.h"

#include <stdio.h>
#include <string.h>

static size_t print_word(const char *word, char *text) {
    return (size_t)((char *)mempcpy(text, word, strlen(word)) - text);
}

static size_t print_signed(uint64_t bits, unsigned size, char *text) {
    uint64_t sign = (uint64_t)1 << (8 * size - 1);
    if (bits < sign) {
        return decimal_of_integer(bits, text);
    }
    text[0] = '-';
    return 1 + decimal_of_integer(sign - (bits - sign), text + 1);
}

static size_t print_real(const unsigned char *bytes, unsigned size, char *text) {
    if (size == sizeof(float)) {
        float single = 0;
        memcpy(&single, bytes, sizeof single);
        return decimal_of_real(single, true, text);
    }
    double value = 0;
    memcpy(&value, bytes, sizeof value);
    return decimal_of_real(value, false, text);
}

// The quotes tell '.' from an absent value, and keep a space from being trimmed.
static size_t print_char(unsigned code, char *text) {
    bool is_plain = code >= ' ' && code <= '~';
    return (size_t)snprintf(text, LONGEST_DECIMAL, is_plain ? "'%c'" : "'\\x%02x'", code);
}

size_t cell_longest(const Column *column) {
    size_t longest = LONGEST_DECIMAL;
    for (size_t i = 0; i < column->constructor_count; i++) {
        size_t length = strlen(column->constructors[i]);
        longest = length > longest ? length : longest;
    }
    return longest;
}

size_t cell_print(const Column *column, Row row, char *text) {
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
        return print_real(row.bytes + column->offset, column->size, text);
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

const char *cell_spelling(Arena *arena, const Column *column, Row row) {
    char *text = arena_allocate(arena, cell_longest(column) + 1, 1);
    text[cell_print(column, row, text)] = '\0';
    return text;
}
