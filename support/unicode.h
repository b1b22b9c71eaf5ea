// Characters in users' text, which is UTF-8 where it is valid and Latin-1 where it is not.
#pragma once

#include "support/text.h"

#include <stdint.h>

enum {
    LONGEST_UTF8 = 4
};

typedef struct {
    uint32_t code;
    uint32_t size; // in bytes
} Character;

// The first character of a text that is not empty.
Character unicode_decode(const char *text, size_t length);
// Returns how many bytes it wrote.
size_t unicode_encode(uint32_t code, char bytes[static LONGEST_UTF8]);

// Appends a character in UTF-8, or a visible stand-in for one that would drive a terminal. Returns
// how many columns it takes there.
size_t unicode_append_visible(TextBuilder *builder, uint32_t code);
// The text, made safe to print on one line of a terminal.
const char *unicode_visible(Arena *arena, const char *text, size_t length);
// How many columns of a terminal the text takes.
size_t unicode_width(const char *text, size_t length);

typedef enum {
    ENCODING_UTF8,
    ENCODING_UTF16_LITTLE,
    ENCODING_UTF16_BIG,
} Encoding;

// Judges by the first bytes of a file, and says how many of them are a byte-order mark.
Encoding unicode_detect(const char *bytes, size_t length, size_t *mark_size);
// Appends the bytes as UTF-8, and returns how many it used. If the stream `has_more`, a character
// that is cut short is left for the next call.
size_t unicode_append_decoded(TextBuilder *text, Encoding encoding, const char *bytes,
                              size_t length, bool has_more);
