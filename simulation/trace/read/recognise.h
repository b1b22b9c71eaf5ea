// Which format a trace is in. A file's extension says; otherwise its first lines do.
#pragma once

#include "simulation/trace/read/csv_table.h"

typedef enum {
    SYNTAX_CSV,
    SYNTAX_RIF,
    SYNTAX_REFUSED, // it has been reported
} TraceSyntax;

// The table has read nothing yet. Its lines are left where a reader of either format can start.
TraceSyntax recognise_trace(CsvTable *table, TraceSource source);
