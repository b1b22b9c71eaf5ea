// Hands cell.c the column as RIF sees it, and respells the few values that differ.
#include "simulation/trace/row/rif_cell.h"

#include "simulation/trace/row/notation.h"

const char *rif_name(Arena *arena, const SimColumn *column) {
    TextBuilder name = {.arena = arena};
    for (const char *at = column->name; *at; at++) {
        if (*at != ']') {
            text_append_bytes(&name, strchr("[.", *at) ? "_" : at, 1);
        }
    }
    return text_finish(&name);
}

SimColumn rif_column(const SimColumn *column) {
    SimColumn in_rif = *column;
    if (column->kind == COLUMN_ENUM || column->kind == COLUMN_CHAR) {
        in_rif.kind = COLUMN_UNSIGNED;
        in_rif.has_range = column->kind == COLUMN_ENUM;
        in_rif.low = 0;
        in_rif.high = (int64_t)column->constructor_count - 1;
    }
    return in_rif;
}

const char *rif_type(const SimColumn *column) {
    if (column->kind == COLUMN_BOOL || column->kind == COLUMN_UNIT) {
        return "bool";
    }
    return column->kind == COLUMN_REAL ? "real" : "int";
}

size_t rif_print(const SimColumn *column, SimRow row, char *text) {
    SimColumn in_rif = rif_column(column);
    size_t length = sim_cell_print(&in_rif, row, text);
    if (length == 1 && *text == '.') {
        *text = '?';
    } else if (*text == '(') {
        *text = 't';
    }
    // `true` and `false` are cut to their first letter, but `nil` stays whole.
    bool is_truth = column->kind == COLUMN_BOOL || column->kind == COLUMN_UNIT;
    return is_truth && *text != 'n' ? 1 : length;
}

bool rif_parse(const SimColumn *column, const char *text, size_t length, SimRow row) {
    if (column->kind == COLUMN_UNIT && length == 1) {
        return *text == 't' || *text == 'T' || *text == '1';
    }
    // A digit is the code of a character, never the character.
    SimColumn in_rif = rif_column(column);
    if (sim_cell_parse(&in_rif, text, length, row)) {
        return true;
    }
    Notation notation = {.stated = DECIMAL_POINT};
    return !memchr(text, ',', length) && notation_parse(&notation, column, text, length, row);
}
