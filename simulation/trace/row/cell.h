// One value as text, in sheen's own spelling.
#pragma once

#include "simulation/trace/row/column.h"

// The most that cell_print writes for this column.
size_t cell_longest(const Column *column);
// Writes the value, `.` or `nil`, without a zero byte, and returns its length.
size_t cell_print(const Column *column, Row row, char *text);
const char *cell_spelling(Arena *arena, const Column *column, Row row);
// Of a value that is present, and that row_load gave.
const char *cell_spelling_of_bits(Arena *arena, Column column, uint64_t bits);

// Stores the value in the row, or returns false if the text is not one of this column's.
bool cell_parse(const Column *column, const char *text, size_t length, Row row);
// What cell_parse accepts, such as "a bool (true or false)".
const char *cell_expectation(Arena *arena, const Column *column);
