// Escapes what dot would interpret, and makes control characters visible.
#include "support/label.h"

#include "support/unicode.h"

#include <string.h>

enum {
    MOST_LINES = 6,
    WRAP_AFTER = 40
};

static void append_escaped(TextBuilder *label, uint32_t code) {
    if (code == '"' || code == '\\') {
        text_append(label, "\\%c", (int)code);
    } else if (code == '&') {
        text_append(label, "&amp;");
    } else {
        unicode_append_visible(label, code);
    }
}

const char *label_of_text(Arena *arena, const char *text) {
    TextBuilder label = {.arena = arena};
    for (size_t left = strlen(text); left > 0;) {
        Character character = unicode_decode(text, left);
        append_escaped(&label, character.code);
        text += character.size;
        left -= character.size;
    }
    return text_finish(&label);
}

const char *label_of_source(Arena *arena, Span span) {
    TextBuilder label = {.arena = arena};
    size_t lines = 1;
    size_t width = 0;
    char gap = 0; // the white space that waits for something to follow it
    for (uint32_t at = span.start; at < span.end;) {
        Character character = unicode_decode(span.source->text + at, span.end - at);
        at += character.size;
        if (character.code <= ' ') {
            gap = character.code == '\n' || gap == '\n' || width > WRAP_AFTER ? '\n' : ' ';
            continue;
        }
        if (gap == '\n' && lines == MOST_LINES) {
            text_append(&label, " ...");
            break;
        }
        if (gap == '\n') {
            text_append(&label, "\\l    "); // ends a line that is flush left
            lines++;
            width = 0;
        } else if (gap == ' ') {
            text_append(&label, " ");
            width++;
        }
        width++;
        gap = 0;
        append_escaped(&label, character.code);
    }
    text_append(&label, "\\l");
    return text_finish(&label);
}
