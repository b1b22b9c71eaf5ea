// Source files, and positions in them.
#pragma once

#include "support/arena.h"

#include <stdint.h>

enum {
    LARGEST_SOURCE = 32 * 1000 * 1000 // in bytes
};

// A place whose column is known, so that the columns of a long line need not be counted from its
// start.
typedef struct {
    uint32_t offset;
    uint32_t column;
} ColumnCheckpoint;

typedef struct {
    const char *path;
    const char *text; // followed by a zero byte, though it may hold others
    uint32_t length;
    const uint32_t *line_starts;
    const ColumnCheckpoint *checkpoints; // at even distances
    uint32_t line_count;
    uint32_t lines_before; // in its file, if this is only a part of one, such as a row of a trace
} Source;

// The bytes from `start` up to `end`. A zeroed span points nowhere.
typedef struct {
    const Source *source;
    uint32_t start;
    uint32_t end;
} Span;

#define NO_SPAN ((Span){0})

// Both count from 1; a column counts characters, not bytes.
typedef struct {
    uint32_t line;
    uint32_t column;
} Position;

// Reads and decodes a file. Returns NULL and sets errno on failure, to EFBIG if it is too large.
const Source *source_read(Arena *arena, const char *path);
// Drops a byte-order mark, and turns UTF-16 into UTF-8.
const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size);
const Source *source_from_text(Arena *arena, const char *path, const char *text, size_t length);

Position span_position(Span span);
uint32_t span_line(Span span);
Span span_join(Span first, Span last);

// The span's text on one line, shortened if it is long: fit to quote in a message.
const char *span_excerpt(Arena *arena, Span span);
