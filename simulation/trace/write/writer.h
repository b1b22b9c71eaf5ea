// Where the steps of a simulation go. A writer's memory does not grow with the trace.
#pragma once

#include "simulation/trace/row/column.h"

#include <stdio.h>

typedef struct {
    FILE *stream;      // the caller checks it for errors
    size_t width;      // of the terminal, in characters
    const char *title; // the node's name, or NULL
    bool is_file;      // no window bounds it, so nothing is cut to fit the width
    bool has_unicode;  // it can show more than ASCII
    bool has_colour;
    uint64_t steps_before; // a table numbers its steps from the next
} TraceOutput;

typedef struct TraceWriter TraceWriter;

struct TraceWriter {
    TraceOutput output;
    void (*write)(TraceWriter *writer, Row row);
    // Hands the stream the steps that it held back; more may follow. NULL if it holds none.
    void (*release)(TraceWriter *writer);
    // Writes what must wait for the end of the trace. NULL if nothing does.
    void (*finish)(TraceWriter *writer);
    // Records that the node restarts before the next step. NULL if the format cannot.
    void (*reset)(TraceWriter *writer);
    // Tells a program that waits for the next step that the run has failed. NULL if none does.
    void (*abandon)(TraceWriter *writer);
};

// Makes every step so far visible. Returns false, with errno set, if the stream has failed.
bool trace_writer_flush(TraceWriter *writer);
// Flushes and ends the trace. Call it once, after the last step, however the run ended.
bool trace_writer_finish(TraceWriter *writer);

// It writes nothing.
TraceWriter *silent_writer_create(Arena *arena, TraceOutput output);
// A row for each step, without the inputs.
TraceWriter *csv_writer_create(Arena *arena, Columns columns, TraceOutput output);
// Verimag's format, with the inputs.
TraceWriter *rif_writer_create(Arena *arena, Columns columns, TraceOutput output);
// RIF's headers, then the outputs alone.
TraceWriter *bare_rif_writer_create(Arena *arena, Columns columns, TraceOutput output);
// A chronogram: a line for each variable, with time running to the right.
TraceWriter *table_writer_create(Arena *arena, Columns columns, TraceOutput output);
// A value change dump, for waveform viewers.
TraceWriter *vcd_writer_create(Arena *arena, Columns columns, TraceOutput output);
// A plot, written when the trace is finished.
TraceWriter *svg_writer_create(Arena *arena, Columns columns, TraceOutput output);

typedef struct {
    const char *name; // for --format, and as a file's extension
    TraceWriter *(*create_writer)(Arena *arena, Columns columns, TraceOutput output);
    bool has_scopes; // so that the variables of called nodes do not crowd it
    bool is_rif;     // whoever reads it sends the inputs in RIF too
} TraceFormat;

// Each returns NULL if there is no such format.
const TraceFormat *trace_format_at(size_t index);
const TraceFormat *trace_format_find(const char *name);

// For the writers: writes a line in which a separator follows each field. The last becomes the line
// feed, so a line without fields needs room for one byte.
static inline void trace_writer_put_line(const TraceWriter *writer, char *line, const char *end) {
    size_t length = end > line ? (size_t)(end - line) : 1;
    line[length - 1] = '\n';
    fwrite_unlocked(line, 1, length, writer->output.stream);
}
