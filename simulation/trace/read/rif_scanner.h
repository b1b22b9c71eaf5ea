// The syntax of RIF, the trace format of Verimag's tools: values between blanks, among pragmas and
// comments. `#` runs to the end of its line; `#@ .. @#` and `@# .. #@` may span lines.
#pragma once

#include "simulation/trace/read/headings.h"
#include "simulation/trace/read/lines.h"
#include "simulation/trace/read/reader.h"

typedef enum {
    RIF_VALUE,
    RIF_STEP,   // `#step 3`
    RIF_OUTS,   // `#outs`, after which the line holds outputs
    RIF_RESET,  // `#reset`
    RIF_END,    // of the stream, or `q` and its like
    RIF_FAILED, // it has been reported
} RifKind;

// A part of the current line.
typedef struct {
    RifKind kind;
    size_t start;
    size_t end;
} RifToken;

// What `#inputs` or `#outputs` said.
typedef struct {
    Headings headings;
    Span line; // points nowhere if there was no such pragma
} RifDeclaration;

// Start with `lines`.
typedef struct {
    SimLineReader *lines;
    bool is_in_line;
    size_t at;
    bool is_past_header; // where declarations are only comments
    RifDeclaration inputs;
    RifDeclaration outputs;
    RifToken first;   // the token that ended the header,
    bool holds_first; // until rif_next gives it
} RifScanner;

// Reads the declarations. Returns false if it reported an error.
bool rif_read_header(RifScanner *scanner);
// It waits for a new line only when the current one has no token left.
RifToken rif_next(RifScanner *scanner);
// Whether a value comes next on the current line.
bool rif_has_value_in_line(RifScanner *scanner);
void rif_skip_line(RifScanner *scanner);

// Whether only RIF would start a line so.
bool rif_is_pragma(const char *line);
// Gives the declared names their columns, and says how many were found. If none are declared, they
// are the columns in order.
size_t rif_match(RifDeclaration *declaration, const ColumnNames *names);

// Reads the header, and finds the input columns in it. Returns NULL if it reported an error.
SimReader *rif_reader_create(SimLineReader *lines, ColumnNames names);
