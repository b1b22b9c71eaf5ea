// The table in a CSV file: its header and its rows, without the titles, comments and units that
// spreadsheets and loggers put around them.
#pragma once

#include "simulation/trace/read/csv_records.h"
#include "simulation/trace/read/headings.h"
#include "simulation/trace/read/reader.h"

typedef struct {
    CsvRecords records;
    ColumnNames names;
    Notation notation;
    Headings headings; // one for each field of a row
    bool has_rows;
} CsvTable;

// Reads nothing yet.
CsvTable *csv_table_create(SimTraceSource source, SimColumns columns, Side side,
                           Diagnostics *diagnostics);
// Whether the trace is RIF rather than CSV. Its lines are left where a reader of either can start.
// Returns false if it reported an error.
bool trace_detect_format(CsvTable *table, SimTraceSource source, bool *is_rif);
// Whether the current line, which may be a comment, would serve as the header.
bool csv_table_is_at_header(CsvTable *table);
// Finds the header and checks its names. A failure has been reported, here and below.
bool csv_table_open(CsvTable *table);
// Leaves in `records` a row that is as wide as the header.
SimLineStatus csv_table_next(CsvTable *table);

// Reads the header, and finds the input columns in it. Returns NULL if it reported an error.
SimReader *csv_reader_create(CsvTable *table);
