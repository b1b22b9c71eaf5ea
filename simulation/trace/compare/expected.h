// A trace of expected outputs, in CSV or RIF, a step at a time.
#pragma once

#include "simulation/trace/read/headings.h"
#include "simulation/trace/read/lines.h"
#include "simulation/trace/read/reader.h"

typedef struct ExpectedTrace ExpectedTrace;

typedef enum {
    EXPECTED_VALUE,
    EXPECTED_ANYTHING, // `?`
    EXPECTED_ABSENT,   // `.`
    EXPECTED_NIL,
    EXPECTED_UNREADABLE, // it has been reported
} ExpectedKind;

// Reads and checks the header. A failure has been reported, here and below.
ExpectedTrace *expected_open(TraceSource source, Columns columns, Diagnostics *diagnostics);
// One for each cell of a step. Those with a column are to be judged.
Headings expected_headings(const ExpectedTrace *trace);
LineStatus expected_next(ExpectedTrace *trace);
// A value is stored in the row.
ExpectedKind expected_cell(ExpectedTrace *trace, size_t index, Row row);
// An index past the last gives the whole line.
Span expected_span(const ExpectedTrace *trace, size_t index);
