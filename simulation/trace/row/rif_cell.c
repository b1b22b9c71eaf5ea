#include "simulation/trace/row/rif_cell.h"

#include "simulation/trace/row/cell.h"
#include "simulation/trace/row/notation.h"

#include <string.h>

const char *rif_name(Arena *arena, const Column *column) {
    TextBuilder name = {.arena = arena};
    for (const char *at = column->name; *at; at++) {
        if (*at != ']') {
            text_append_bytes(&name, strchr("[.", *at) ? "_" : at, 1);
        }
    }
    return text_finish(&name);
}

Column rif_column(const Column *column) {
    Column seen = *column;
    if (column->kind == COLUMN_ENUM || column->kind == COLUMN_CHAR) {
        seen.kind = COLUMN_UNSIGNED;
        seen.has_range = column->kind == COLUMN_ENUM;
        seen.low = 0;
        seen.high = (int64_t)column->constructor_count - 1;
    }
    return seen;
}

const char *rif_type(const Column *column) {
    if (column->kind == COLUMN_BOOL || column->kind == COLUMN_UNIT) {
        return "bool";
    }
    return column->kind == COLUMN_REAL ? "real" : "int";
}

size_t rif_print(const Column *column, Row row, char *text) {
    Column seen = rif_column(column);
    size_t length = cell_print(&seen, row, text);
    if (length == 1 && *text == '.') {
        *text = '?';
    } else if (*text == '(') {
        *text = 't';
    }
    bool is_truth = column->kind == COLUMN_BOOL || column->kind == COLUMN_UNIT;
    return is_truth && *text != 'n' ? 1 : length;
}

bool rif_parse(const Column *column, const char *text, size_t length, Row row) {
    if (column->kind == COLUMN_UNIT && length == 1) {
        return *text == 't' || *text == 'T' || *text == '1';
    }
    // A digit is the code of a character, never the character.
    Column seen = rif_column(column);
    if (cell_parse(&seen, text, length, row)) {
        return true;
    }
    Notation notation = {.stated = DECIMAL_POINT};
    return !memchr(text, ',', length) && notation_parse(&notation, column, text, length, row);
}
