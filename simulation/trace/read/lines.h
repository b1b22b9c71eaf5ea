// The lines of a stream, in UTF-8, one at a time. It drops a byte-order mark, decodes UTF-16, takes
// LF, CRLF or CR as the end of a line, and never waits for more than the line it is asked for.
#pragma once

#include "support/diagnostic.h"
#include "support/unicode.h"

typedef enum {
    LINE_READ,
    LINE_END_OF_STREAM,
    LINE_FAILED, // it has been reported, if the reader has diagnostics
} SimLineStatus;

typedef struct {
    const char *path;
    int descriptor;
    Diagnostics *diagnostics; // NULL to report nothing
    bool is_file;             // not a pipe or a terminal
    TextBuilder line;         // without its end
    uint64_t number;          // where `line` starts, from 1
    uint64_t count;           // of the lines read so far
    bool is_held;             // set it to be given this line again

    bool has_encoding;
    Encoding encoding;
    bool after_carriage_return;
    bool is_exhausted;
    char *raw; // read, but not decoded yet
    size_t raw_size;
    TextBuilder decoded;
    size_t next; // the decoded bytes from here on are still to be handed out
} SimLineReader;

SimLineReader sim_line_reader_create(Arena *arena, int descriptor, const char *path,
                                     Diagnostics *diagnostics);
SimLineStatus sim_line_reader_next(SimLineReader *reader);
// A reader of the whole lines that have arrived after the current one. It neither waits nor
// reports, and lasts until `reader` moves on.
SimLineReader line_reader_preview(const SimLineReader *reader);
// Adds the next line to this one.
SimLineStatus line_reader_extend(SimLineReader *reader);
// Whether the next row may have yet to be written by whoever feeds the stream.
bool sim_line_reader_would_wait(const SimLineReader *reader);

// A part of the current line, for a diagnostic.
Span line_reader_span(const SimLineReader *reader, size_t start, size_t end);
Span line_reader_whole_span(const SimLineReader *reader);
// Reports an error at a part of the current line. Returns NULL if the reader has no diagnostics.
Diagnostic *line_reader_error(const SimLineReader *reader, size_t start, size_t end,
                              const char *format, ...) PRINTF_LIKE(4);
