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
} SimTolerance;

typedef struct {
    SimExpectedTrace *expected;
    SimColumns columns;
    size_t row_size;
    SimTolerance tolerance;
    bool sets_length; // the run ends where the expected trace does
    Diagnostics *diagnostics;
} SimComparisonOptions;

typedef enum {
    COMPARISON_SAME,
    COMPARISON_DIFFERENT,  // it has been reported
    COMPARISON_UNREADABLE, // likewise
} SimComparisonVerdict;

typedef struct SimComparison SimComparison;

SimComparison *sim_comparison_create(SimComparisonOptions options);
// Use these in the place of the run's own. `reader` is NULL for a node without inputs.
SimReader *sim_comparison_reader(SimComparison *comparison, SimReader *reader);
SimWriter *sim_comparison_writer(SimComparison *comparison, SimWriter *writer);

// If the run came to its end, no expected step may be left.
SimComparisonVerdict sim_comparison_conclude(SimComparison *comparison, bool is_run_complete);
// The steps that led to a value that differs, as a table; nothing if none did.
void sim_comparison_print_context(const SimComparison *comparison, FILE *stream);
