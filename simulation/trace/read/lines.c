// The stream is read a chunk at a time and decoded to UTF-8, and lines are copied out of that. It
// is read again only when the decoded text holds no line end, so a pipe is never waited for
// needlessly.
#include "simulation/trace/read/lines.h"

#include <errno.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 64 * 1024,
    STRETCH_SIZE = 256,
    LONGEST_LINE = 64 * 1024 * 1024,
    LONGEST_MARK = 3, // the size of UTF-8's byte-order mark
};

SimLineReader sim_line_reader_create(Arena *arena, int descriptor, const char *path,
                                     Diagnostics *diagnostics) {
    struct stat status;
    return (SimLineReader){
        .path = path,
        .descriptor = descriptor,
        .diagnostics = diagnostics,
        .is_file = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode),
        .line = {.arena = arena},
        .raw = arena_allocate(arena, CHUNK_SIZE, 1),
        .decoded = {.arena = arena},
    };
}

// A pipe may deliver a byte-order mark in pieces. Every mark starts with a byte from 0xEF up.
static bool may_be_part_of_mark(const SimLineReader *reader) {
    return !reader->is_exhausted && reader->raw_size < LONGEST_MARK &&
           (unsigned char)reader->raw[0] >= 0xEF;
}

static void decode(SimLineReader *reader) {
    size_t at = 0;
    if (!reader->has_encoding) {
        if (may_be_part_of_mark(reader)) {
            return;
        }
        reader->encoding = unicode_detect(reader->raw, reader->raw_size, &at);
        reader->has_encoding = true;
    }
    at += unicode_append_decoded(&reader->decoded, reader->encoding, reader->raw + at,
                                 reader->raw_size - at, !reader->is_exhausted);
    reader->raw_size -= at;
    memmove(reader->raw, reader->raw + at, reader->raw_size);
}

// Replaces the decoded text, which must be used up, with the next chunk. False if reading fails.
static bool refill(SimLineReader *reader) {
    reader->next = 0;
    reader->decoded.length = 0;
    ssize_t size =
        read(reader->descriptor, reader->raw + reader->raw_size, CHUNK_SIZE - reader->raw_size);
    if (size < 0) {
        return errno == EINTR;
    }
    reader->raw_size += (size_t)size;
    reader->is_exhausted = size == 0;
    decode(reader);
    return true;
}

// The LF of a CRLF may come in a later chunk than its CR.
static void skip_line_feed(SimLineReader *reader) {
    if (reader->after_carriage_return && reader->next < reader->decoded.length) {
        reader->next += reader->decoded.characters[reader->next] == '\n';
        reader->after_carriage_return = false;
    }
}

// Finds the first CR or LF. A file may never use one of the two, and a search for that one would
// run to the end of the chunk for every line. So it searches a short stretch at a time.
static const char *find_line_end(const char *at, const char *end) {
    while (at < end) {
        size_t size = MIN((size_t)(end - at), STRETCH_SIZE);
        const char *feed = memchr(at, '\n', size);
        const char *carriage_return = memchr(at, '\r', feed ? (size_t)(feed - at) : size);
        if (feed || carriage_return) {
            return carriage_return ? carriage_return : feed;
        }
        at += size;
    }
    return end;
}

// Takes what has been decoded of the current line, and says whether that reached its end.
static bool take_decoded(SimLineReader *reader) {
    skip_line_feed(reader);
    const char *start = text_finish(&reader->decoded) + reader->next;
    const char *end = text_finish(&reader->decoded) + reader->decoded.length;
    const char *at = find_line_end(start, end);
    text_append_bytes(&reader->line, start, (size_t)(at - start));
    reader->next += (size_t)(at - start);
    if (at == end) {
        return false;
    }
    reader->next++;
    reader->after_carriage_return = *at == '\r';
    skip_line_feed(reader);
    return true;
}

static SimLineStatus append_line(SimLineReader *reader) {
    size_t length_before = reader->line.length;
    reader->count++;
    while (!take_decoded(reader)) {
        if (reader->is_exhausted) {
            return reader->line.length > length_before ? LINE_READ : LINE_END_OF_STREAM;
        }
        if (reader->line.length > LONGEST_LINE) {
            errno = EFBIG;
            return LINE_FAILED;
        }
        if (!refill(reader)) {
            return LINE_FAILED;
        }
    }
    return LINE_READ;
}

SimLineStatus sim_line_reader_next(SimLineReader *reader) {
    if (reader->is_held) {
        reader->is_held = false;
        return LINE_READ;
    }
    reader->line.length = 0;
    reader->number = reader->count + 1;
    SimLineStatus status = append_line(reader);
    if (status == LINE_FAILED && reader->diagnostics) {
        const char *reason = errno == EFBIG ? "this line is too long" : strerror(errno);
        reader->line.length = 0;
        line_reader_error(reader, 0, 0, "cannot read the trace: %s", reason);
    }
    return status;
}

static bool is_line_end(char character) {
    return character == '\n' || character == '\r';
}

SimLineReader line_reader_preview(const SimLineReader *reader) {
    SimLineReader preview = *reader;
    preview.line = (TextBuilder){.arena = reader->line.arena};
    preview.is_exhausted = true;
    preview.diagnostics = NULL;
    TextBuilder *rest = &preview.decoded;
    while (rest->length > preview.next && !is_line_end(rest->characters[rest->length - 1])) {
        rest->length--;
    }
    return preview;
}

SimLineStatus line_reader_extend(SimLineReader *reader) {
    text_append_bytes(&reader->line, "\n", 1);
    return append_line(reader);
}

// Whether a whole line has been decoded that is more than blanks, separators or a comment.
static bool has_buffered_row(const SimLineReader *reader) {
    const char *end = text_finish(&reader->decoded) + reader->decoded.length;
    bool is_row = false;
    bool is_comment = false;
    for (const char *at = text_finish(&reader->decoded) + reader->next; at < end; at++) {
        if (is_row && is_line_end(*at)) {
            return true;
        }
        is_comment = !is_line_end(*at) && (is_comment || *at == '#');
        is_row |= !is_comment && *at > ' ' && *at != ',' && *at != ';';
    }
    return false;
}

bool sim_line_reader_would_wait(const SimLineReader *reader) {
    return !reader->is_file && !reader->is_exhausted && !has_buffered_row(reader);
}

// The line becomes a source of its own, since the reader's buffer is soon overwritten.
Span line_reader_span(const SimLineReader *reader, size_t start, size_t end) {
    Arena *arena = reader->line.arena;
    Source *source = NEW(arena, Source);
    *source =
        *source_from_text(arena, reader->path, text_finish(&reader->line), reader->line.length);
    source->lines_before = (uint32_t)(reader->number - 1);
    return (Span){source, (uint32_t)start, (uint32_t)end};
}

Span line_reader_whole_span(const SimLineReader *reader) {
    return line_reader_span(reader, 0, reader->line.length);
}

Diagnostic *line_reader_error(const SimLineReader *reader, size_t start, size_t end,
                              const char *format, ...) {
    if (!reader->diagnostics) {
        return NULL;
    }
    va_list arguments;
    va_start(arguments, format);
    const char *message = text_vformat(reader->line.arena, format, arguments);
    va_end(arguments);
    return report_error(reader->diagnostics, DIAGNOSTIC_TRACE, line_reader_span(reader, start, end),
                        "%s", message);
}
