// Compares a run with the outputs that it should give. It stands between the simulation and its
// reader and writer, and ends the run at the first difference.
#pragma once

#include "simulation/trace/compare/expected.h"
#include "simulation/trace/read/reader.h"
#include "simulation/trace/write/writer.h"

// How far a real may be from the one expected.
typedef struct {
    double amount;
    bool is_relative; // to the value expected
} Tolerance;

typedef struct {
    ExpectedTrace *expected;
    Columns columns;
    size_t row_size;
    Tolerance tolerance;
    bool sets_length; // the run ends where the expected trace does
    Diagnostics *diagnostics;
} ComparisonOptions;

typedef enum {
    COMPARISON_SAME,
    COMPARISON_DIFFERENT,  // it has been reported
    COMPARISON_UNREADABLE, // likewise
} ComparisonVerdict;

typedef struct TraceComparison TraceComparison;

TraceComparison *comparison_create(ComparisonOptions options);
// Use these in the place of the run's own. `reader` is NULL for a node without inputs.
TraceReader *comparison_reader(TraceComparison *comparison, TraceReader *reader);
TraceWriter *comparison_writer(TraceComparison *comparison, TraceWriter *writer);

// If the run came to its end, no expected step may be left.
ComparisonVerdict comparison_conclude(TraceComparison *comparison, bool is_run_complete);
// The steps that led to a value that differs, as a table; nothing if none did.
void comparison_print_context(const TraceComparison *comparison, FILE *stream);
