// The names in a trace's header, and the columns that they stand for. An exact name comes first.
// Failing that, letter case, punctuation and a unit are set aside: `Set Point (V)` is `set_point`,
// and `a_0` is `a[0]`.
#pragma once

#include "simulation/trace/row/column.h"
#include "support/diagnostic.h"

typedef enum {
    SIDE_INPUTS,
    SIDE_OUTPUTS,
} Side;

typedef struct {
    const char *name;
    Span span;
    const SimColumn *column;      // NULL unless it names one on the side being read
    const SimColumn *other_match; // a second that it could name, which makes it ambiguous
    bool is_known;                // it names a column, on either side
} Heading;

typedef VECTOR(Heading) Headings;

// The columns that a header may name.
typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    SimColumns columns;
    Side side;
    size_t wanted_count; // of the columns on that side
    BytesMap exact;
    BytesMap loose; // without letter case, punctuation or a unit
} ColumnNames;

ColumnNames column_names_create(Diagnostics *diagnostics, SimColumns columns, Side side);
bool column_names_want(const ColumnNames *names, const SimColumn *column);

// Gives each heading its column, and returns how many different columns were named.
size_t headings_match(Headings headings, const ColumnNames *names);
// Refuses a name that is repeated or ambiguous. Every input must be there. Outputs may be left out,
// but not all of them, and then no name may be unknown. `line` is the whole header.
bool headings_check(Headings headings, Span line, const ColumnNames *names);
