// A trace that is open for reading, and what the user has said of it.
#pragma once

#include "simulation/trace/row/notation.h"

typedef struct {
    int descriptor;
    const char *path; // for messages
    DecimalMark decimal_mark;
    bool expects_rif;  // so values without a header are RIF
    bool speaks_first; // a pipe's other end may be waiting for sheen's header
} TraceSource;
