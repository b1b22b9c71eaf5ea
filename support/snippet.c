// Copies the line character by character, and counts the terminal's columns before and under the
// span. Of a very long line it shows a window, which starts a little before the span.
#include "support/snippet.h"

#include "support/unicode.h"

#include <string.h>
#include <sys/param.h>

enum {
    TAB_WIDTH = 4,
    WINDOW_WIDTH = 120,
    WIDTH_BEFORE_SPAN = 40, // when the start of the line does not fit
};

static const char ellipsis[] = "...";

static bool ends_line(const Source *source, uint32_t at) {
    return at >= source->length || source->text[at] == '\n' || source->text[at] == '\r';
}

static Character character_at(const Source *source, uint32_t at) {
    return unicode_decode(source->text + at, source->length - at);
}

// Where the character that ends at `at` starts.
static uint32_t character_before(const Source *source, uint32_t at) {
    for (uint32_t size = 2; size <= LONGEST_UTF8 && size <= at; size++) {
        if (character_at(source, at - size).size == size) {
            return at - size;
        }
    }
    return at - 1;
}

static size_t append_character(TextBuilder *line, uint32_t code, size_t column) {
    if (code != '\t') {
        return unicode_append_visible(line, code);
    }
    size_t width = TAB_WIDTH - column % TAB_WIDTH;
    text_append(line, "%*s", (int)width, "");
    return width;
}

Snippet snippet_of(Arena *arena, Span span) {
    const Source *source = span.source;
    Position position = span_position(span);
    TextBuilder line = {.arena = arena};
    uint32_t at = source->line_starts[position.line - 1];
    size_t column = 0;
    if (position.column > WINDOW_WIDTH - WIDTH_BEFORE_SPAN / 2) {
        at = MIN(span.start, source->length);
        for (size_t i = 0; i < WIDTH_BEFORE_SPAN; i++) {
            at = character_before(source, at);
        }
        text_append(&line, "%s", ellipsis);
        column = strlen(ellipsis);
    }

    Snippet snippet = {.indent = column};
    while (!ends_line(source, at) && (column < WINDOW_WIDTH || at <= span.start)) {
        Character character = character_at(source, at);
        size_t width = append_character(&line, character.code, column);
        if (at < span.start) {
            snippet.indent += width;
        } else if (at < span.end) {
            snippet.width += width;
        }
        column += width;
        at += character.size;
    }
    if (!ends_line(source, at)) {
        text_append(&line, "%s", ellipsis);
    }
    snippet.line = text_finish(&line);
    snippet.width = MAX(snippet.width, 1);
    return snippet;
}
