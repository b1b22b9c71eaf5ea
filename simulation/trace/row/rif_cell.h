// One value as RIF spells it. RIF has three types, bool, int and real, and no aggregates.
// Constructors and characters are numbers there, and a unit is `t`.
#pragma once

#include "simulation/trace/row/cell.h"

// `m[1][2]` is `m_1_2`, and `r.x` is `r_x`.
const char *rif_name(Arena *arena, const SimColumn *column);
const char *rif_type(const SimColumn *column);

// As sim_cell_print and sim_cell_parse. An absent value is printed as `?`.
size_t rif_print(const SimColumn *column, SimRow row, char *text);
bool rif_parse(const SimColumn *column, const char *text, size_t length, SimRow row);
// The column as RIF sees it, to say in a message what it takes.
SimColumn rif_column(const SimColumn *column);
