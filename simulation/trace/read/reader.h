// Where the inputs of a simulation come from. A reader holds one step at a time.
#pragma once

#include "simulation/trace/row/notation.h"

// A trace that is open for reading, and what the user has said of it.
typedef struct {
    int descriptor;
    const char *path; // for messages
    DecimalMark decimal_mark;
    bool expects_rif;  // so values without a header are RIF
    bool speaks_first; // a pipe's other end may be waiting for sheen's header
} TraceSource;

typedef enum {
    READ_STEP,
    READ_END,
    READ_REFUSED, // it has been reported
} ReadStatus;

typedef struct TraceReader TraceReader;

struct TraceReader {
    // Stores the next step's inputs in a row where they are all zero.
    ReadStatus (*read)(TraceReader *reader, Row row);
    // Checks, once the step has computed its clocks, that no input left out was due.
    bool (*confirm)(TraceReader *reader, Row row);
    // Whether `read` would wait for another program or a person, who may want the outputs first.
    bool (*would_wait)(const TraceReader *reader);
    bool may_reset;
    bool is_after_reset; // the node must restart before the step that was read last
};

// For CSV or RIF. It reads the header, unless sheen speaks first on a pipe, and finds the input
// columns in it. Returns NULL if it reported an error.
TraceReader *trace_reader_create(TraceSource source, Columns columns, Diagnostics *diagnostics);
// For a person at a terminal.
TraceReader *prompt_reader_create(TraceSource source, FILE *prompts, Columns columns,
                                  Diagnostics *diagnostics);
