// One value as text, in sheen's own spelling.
#pragma once

#include "simulation/trace/row/column.h"

// The most that sim_cell_print writes for this column.
size_t sim_cell_longest(const SimColumn *column);
// Writes the value, `.` or `nil`, without a zero byte, and returns its length.
size_t sim_cell_print(const SimColumn *column, SimRow row, char *text);
const char *sim_cell_spelling(Arena *arena, const SimColumn *column, SimRow row);
// Of a value that is present, and that row_load gave.
const char *cell_spelling_of_bits(Arena *arena, SimColumn column, uint64_t bits);

// Stores the value in the row, or returns false if the text is not one of this column's.
bool sim_cell_parse(const SimColumn *column, const char *text, size_t length, SimRow row);
// What sim_cell_parse accepts, such as "a bool (true or false)".
const char *sim_cell_expectation(Arena *arena, const SimColumn *column);
