// A source keeps the offset of each line, so a position is found by binary search. A column is
// found by counting characters, from the start of the line or from a checkpoint if the line is
// long.
#include "support/source.h"

#include "support/budget.h"
#include "support/files.h"
#include "support/unicode.h"
#include "support/vector.h"

#include <ctype.h>
#include <errno.h>
#include <sys/param.h>

enum {
    CHECKPOINT_GAP = 1024, // in bytes
    BYTES_PER_STEP = 4,    // of the budget
    LONGEST_EXCERPT = 60,
};

const Source *source_decode(Arena *arena, const char *path, const char *bytes, size_t size) {
    size_t mark = 0;
    Encoding encoding = unicode_detect(bytes, size, &mark);
    if (encoding == ENCODING_UTF8) {
        return source_from_text(arena, path, bytes + mark, size - mark);
    }
    TextBuilder text = {.arena = arena_create()};
    unicode_append_decoded(&text, encoding, bytes + mark, size - mark, false);
    const Source *source = source_from_text(arena, path, text_finish(&text), text.length);
    arena_destroy(text.arena);
    return source;
}

const Source *source_read(Arena *arena, const char *path) {
    Budget *budget = budget_pause(); // running out of it would leave the file open
    TextBuilder contents = {.arena = arena_create()};
    int error = file_read(path, LARGEST_SOURCE, &contents);
    const Source *source =
        error == 0 ? source_decode(arena, path, text_finish(&contents), contents.length) : NULL;
    arena_destroy(contents.arena);
    budget_resume(budget);
    if (source) {
        budget_spend(source->length / BYTES_PER_STEP);
    }
    errno = error;
    return source;
}

static bool ends_line(const Source *source, uint32_t at) {
    return source->text[at] == '\n' || (source->text[at] == '\r' && source->text[at + 1] != '\n');
}

static uint32_t size_at(const Source *source, uint32_t at) {
    bool is_ascii = (unsigned char)source->text[at] < 0x80;
    return is_ascii ? 1 : unicode_decode(source->text + at, source->length - at).size;
}

static void index_lines(Arena *arena, Source *source) {
    source->line_count = 1;
    for (uint32_t at = 0; at < source->length; at++) {
        source->line_count += ends_line(source, at);
    }
    uint32_t *starts = NEW_ARRAY(arena, uint32_t, source->line_count);
    ColumnCheckpoint *checkpoints =
        NEW_ARRAY(arena, ColumnCheckpoint, source->length / CHECKPOINT_GAP + 1);
    uint32_t line = 0;
    uint32_t column = 1;
    for (uint32_t at = 0; at < source->length; at += size_at(source, at)) {
        if (checkpoints[at / CHECKPOINT_GAP].column == 0) {
            checkpoints[at / CHECKPOINT_GAP] = (ColumnCheckpoint){at, column};
        }
        column++;
        if (ends_line(source, at)) {
            starts[++line] = at + 1;
            column = 1;
        }
    }
    source->line_starts = starts;
    source->checkpoints = checkpoints;
}

const Source *source_from_text(Arena *arena, const char *path, const char *text, size_t length) {
    Source *source = NEW(arena, Source);
    source->path = text_duplicate(arena, path);
    source->text = text_copy(arena, text, length);
    source->length = (uint32_t)length;
    index_lines(arena, source);
    return source;
}

uint32_t span_line(Span span) {
    const Source *source = span.source;
    if (!source) {
        return 0;
    }
    uint32_t line = 0;
    for (uint32_t beyond = source->line_count; beyond - line > 1;) {
        uint32_t middle = line + (beyond - line) / 2;
        if (source->line_starts[middle] <= span.start) {
            line = middle;
        } else {
            beyond = middle;
        }
    }
    return line + 1;
}

Position span_position(Span span) {
    const Source *source = span.source;
    if (!source) {
        return (Position){0};
    }
    uint32_t line = span_line(span);
    uint32_t end = MIN(span.start, source->length);
    ColumnCheckpoint from = {source->line_starts[line - 1], 1};
    // The checkpoint of the stretch before this one lies before the span, and on the same line.
    if (end - from.offset > 2 * CHECKPOINT_GAP) {
        from = source->checkpoints[end / CHECKPOINT_GAP - 1];
    }
    Position position = {line, from.column};
    for (uint32_t at = from.offset; at < end; at += size_at(source, at)) {
        position.column++;
    }
    return position;
}

Span span_join(Span first, Span last) {
    if (!first.source) {
        return last;
    }
    if (first.source != last.source) {
        return first;
    }
    return (Span){
        .source = first.source,
        .start = MIN(first.start, last.start),
        .end = MAX(first.end, last.end),
    };
}

const char *span_excerpt(Arena *arena, Span span) {
    if (!span.source) {
        return "";
    }
    TextBuilder excerpt = {.arena = arena};
    uint32_t end = MIN(span.end, span.source->length);
    size_t width = 0;
    bool after_blank = false;
    for (uint32_t at = span.start; at < end;) {
        Character character = unicode_decode(span.source->text + at, end - at);
        at += character.size;
        if (character.code <= ' ' && isspace((int)character.code)) {
            after_blank = width > 0;
            continue;
        }
        if (width >= LONGEST_EXCERPT) {
            text_append(&excerpt, "...");
            break;
        }
        if (after_blank) {
            width += unicode_append_visible(&excerpt, ' ');
            after_blank = false;
        }
        width += unicode_append_visible(&excerpt, character.code);
    }
    return text_finish(&excerpt);
}
