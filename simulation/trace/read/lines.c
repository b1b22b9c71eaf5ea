#include "simulation/trace/read/lines.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CHUNK_SIZE = 64 * 1024,
    STRETCH_SIZE = 256,
    LONGEST_LINE = 64 * 1024 * 1024,
    LONGEST_MARK = 3,
};

LineReader line_reader_create(Arena *arena, int descriptor, const char *path) {
    struct stat status;
    return (LineReader){
        .path = path,
        .descriptor = descriptor,
        .is_file = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode),
        .line = {.arena = arena},
        .raw = arena_allocate(arena, CHUNK_SIZE, 1),
        .decoded = arena_allocate(arena, CHUNK_SIZE, 2), // UTF-16 grows by half at most
    };
}

static bool may_be_part_of_mark(const LineReader *reader) {
    return !reader->is_exhausted && reader->raw_size < LONGEST_MARK &&
           (unsigned char)reader->raw[0] >= 0xEF;
}

// Returns where it stopped, which is before a character whose second half has not come.
static size_t decode_utf16(LineReader *reader, size_t at) {
    while (at + 2 <= reader->raw_size) {
        size_t left = reader->raw_size - at;
        unsigned char high =
            (unsigned char)reader->raw[at + (reader->encoding != ENCODING_UTF16_BIG)];
        if ((high & 0xFC) == 0xD8 && left < 4 && !reader->is_exhausted) {
            break;
        }
        Character character = unicode_decode_utf16(reader->encoding, reader->raw + at, left);
        reader->end += unicode_encode(character.code, reader->decoded + reader->end);
        at += character.size;
    }
    return at;
}

static void decode(LineReader *reader) {
    size_t at = 0;
    if (!reader->has_encoding) {
        if (may_be_part_of_mark(reader)) {
            return;
        }
        reader->encoding = unicode_detect(reader->raw, reader->raw_size, &at);
        reader->has_encoding = true;
    }
    if (reader->encoding == ENCODING_UTF8) {
        reader->end = reader->raw_size - at;
        memcpy(reader->decoded, reader->raw + at, reader->end);
        reader->raw_size = 0;
    } else {
        at = decode_utf16(reader, at);
        reader->raw_size -= at;
        memmove(reader->raw, reader->raw + at, reader->raw_size);
    }
}

static bool refill(LineReader *reader) {
    reader->next = 0;
    reader->end = 0;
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

static void skip_line_feed(LineReader *reader) {
    if (reader->after_carriage_return && reader->next < reader->end) {
        reader->next += reader->decoded[reader->next] == '\n';
        reader->after_carriage_return = false;
    }
}

// It looks a stretch at a time, since a file may have only one of the two characters.
static const char *find_line_end(const char *at, const char *end) {
    while (at < end) {
        size_t size = end - at < STRETCH_SIZE ? (size_t)(end - at) : STRETCH_SIZE;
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
static bool take_decoded(LineReader *reader) {
    skip_line_feed(reader);
    const char *start = reader->decoded + reader->next;
    const char *end = reader->decoded + reader->end;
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

static LineStatus append_line(LineReader *reader) {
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

LineStatus line_reader_next(LineReader *reader) {
    if (reader->is_held) {
        reader->is_held = false;
        return LINE_READ;
    }
    reader->line.length = 0;
    reader->number = reader->count + 1;
    return append_line(reader);
}

LineStatus line_reader_next_or_report(LineReader *reader, Diagnostics *diagnostics) {
    LineStatus status = line_reader_next(reader);
    if (status == LINE_FAILED) {
        const char *reason = errno == EFBIG ? "this line is too long" : strerror(errno);
        reader->line.length = 0;
        report_error(diagnostics, DIAGNOSTIC_TRACE, line_reader_span(reader, 0, 0),
                     "cannot read the trace: %s", reason);
    }
    return status;
}

LineReader line_reader_preview(const LineReader *reader) {
    LineReader preview = *reader;
    preview.line = (TextBuilder){.arena = reader->line.arena};
    preview.is_exhausted = true;
    while (preview.end > preview.next && preview.decoded[preview.end - 1] != '\n' &&
           preview.decoded[preview.end - 1] != '\r') {
        preview.end--;
    }
    return preview;
}

LineStatus line_reader_extend(LineReader *reader) {
    text_append_bytes(&reader->line, "\n", 1);
    return append_line(reader);
}

// Empty lines, comments and the start of a line do not let a reader go on.
static bool has_row_in_hand(const LineReader *reader) {
    const char *end = reader->decoded + reader->end;
    bool is_row = false;
    bool is_comment = false;
    for (const char *at = reader->decoded + reader->next; at < end; at++) {
        bool is_line_end = *at == '\n' || *at == '\r';
        if (is_row && is_line_end) {
            return true;
        }
        is_comment = !is_line_end && (is_comment || *at == '#');
        is_row |= !is_comment && *at > ' ' && *at != ',' && *at != ';';
    }
    return false;
}

bool line_reader_would_wait(const LineReader *reader) {
    return !reader->is_file && !reader->is_exhausted && !has_row_in_hand(reader);
}

Span line_reader_span(const LineReader *reader, size_t start, size_t end) {
    Arena *arena = reader->line.arena;
    Source *source = NEW(arena, Source);
    *source =
        *source_from_text(arena, reader->path, text_finish(&reader->line), reader->line.length);
    source->lines_before = (uint32_t)(reader->number - 1);
    return (Span){source, (uint32_t)start, (uint32_t)end};
}
