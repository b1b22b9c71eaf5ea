// A trace of expected outputs, in CSV or RIF, a step at a time.
#pragma once

#include "simulation/trace/read/headings.h"
#include "simulation/trace/read/lines.h"
#include "simulation/trace/read/reader.h"

typedef struct SimExpectedTrace SimExpectedTrace;

typedef enum {
    EXPECTED_VALUE,
    EXPECTED_ANYTHING, // `?`
    EXPECTED_ABSENT,   // `.`
    EXPECTED_NIL,
    EXPECTED_UNREADABLE, // it has been reported
} ExpectedKind;

// Reads and checks the header. A failure has been reported, here and below.
SimExpectedTrace *sim_expected_open(SimTraceSource source, SimColumns columns,
                                    Diagnostics *diagnostics);
// One for each cell of a step. Those with a column are to be judged.
Headings expected_headings(const SimExpectedTrace *trace);
SimLineStatus expected_next(SimExpectedTrace *trace);
// A value is stored in the row.
ExpectedKind expected_cell(SimExpectedTrace *trace, size_t index, SimRow row);
// An index past the last gives the whole line.
Span expected_span(const SimExpectedTrace *trace, size_t index);
