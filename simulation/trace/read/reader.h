// Where the inputs of a simulation come from. A reader holds one step at a time.
#pragma once

#include "simulation/trace/row/notation.h"

// A trace that is open for reading, and what the user has said of it.
typedef struct {
    int descriptor;
    const char *path; // for messages
    SimDecimalMark decimal_mark;
    bool expects_rif;  // so values without a header are RIF
    bool speaks_first; // a pipe's other end may be waiting for sheen's header
} SimTraceSource;

typedef enum {
    READ_STEP,
    READ_END,
    READ_REFUSED, // it has been reported
} SimReadStatus;

typedef struct SimReader SimReader;

struct SimReader {
    // Stores the next step's inputs in a row where they are all zero.
    SimReadStatus (*read)(SimReader *reader, SimRow row);
    // Checks, once the step has computed its clocks, that no input left out was due.
    bool (*confirm)(SimReader *reader, SimRow row);
    // Whether `read` would wait for another program or a person, who may want the outputs first.
    bool (*would_wait)(const SimReader *reader);
    bool may_reset;
    bool is_after_reset; // the node must restart before the step that was read last
};

// For CSV or RIF. It reads the header, unless sheen speaks first on a pipe, and finds the input
// columns in it. Returns NULL if it reported an error.
SimReader *sim_reader_create(SimTraceSource source, SimColumns columns, Diagnostics *diagnostics);
// For a person at a terminal.
SimReader *sim_prompt_reader_create(SimTraceSource source, FILE *prompts, SimColumns columns,
                                    Diagnostics *diagnostics);
