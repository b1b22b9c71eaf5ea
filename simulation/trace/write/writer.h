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
} SimTraceOutput;

typedef struct SimWriter SimWriter;

struct SimWriter {
    SimTraceOutput output;
    void (*write)(SimWriter *writer, SimRow row);
    // Hands the stream the steps that it held back; more may follow. NULL if it holds none.
    void (*release)(SimWriter *writer);
    // Writes what must wait for the end of the trace. NULL if nothing does.
    void (*finish)(SimWriter *writer);
    // Records that the node restarts before the next step. NULL if the format cannot.
    void (*reset)(SimWriter *writer);
    // Tells a program that waits for the next step that the run has failed. NULL if none does.
    void (*abandon)(SimWriter *writer);
};

// Makes every step so far visible. Returns false, with errno set, if the stream has failed.
bool sim_writer_flush(SimWriter *writer);
// Flushes and ends the trace. Call it once, after the last step, however the run ended.
bool sim_writer_finish(SimWriter *writer);

// It writes nothing.
SimWriter *sim_silent_writer_create(Arena *arena, SimTraceOutput output);
// A row for each step, without the inputs.
SimWriter *sim_csv_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);
// Verimag's format, with the inputs.
SimWriter *rif_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);
// RIF's headers, then the outputs alone.
SimWriter *bare_rif_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);
// A chronogram: a line for each variable, with time running to the right.
SimWriter *sim_table_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);
// A value change dump, for waveform viewers.
SimWriter *vcd_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);
// A plot, written when the trace is finished.
SimWriter *svg_writer_create(Arena *arena, SimColumns columns, SimTraceOutput output);

typedef struct {
    const char *name; // for --format, and as a file's extension
    SimWriter *(*create_writer)(Arena *arena, SimColumns columns, SimTraceOutput output);
    bool has_scopes; // so that the variables of called nodes do not crowd it
    bool is_rif;     // whoever reads it sends the inputs in RIF too
} SimFormat;

// Each returns NULL if there is no such format.
const SimFormat *sim_format_at(size_t index);
const SimFormat *sim_format_find(const char *name);

// For the writers: writes a line in which a separator follows each field. The last becomes the line
// feed, so a line without fields needs room for one byte.
static inline void trace_writer_put_line(const SimWriter *writer, char *line, const char *end) {
    size_t length = end > line ? (size_t)(end - line) : 1;
    line[length - 1] = '\n';
    fwrite_unlocked(line, 1, length, writer->output.stream);
}
