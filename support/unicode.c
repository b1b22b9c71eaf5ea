// utf8proc decodes and encodes UTF-8, and knows each character's width and category. Unlike
// wcwidth, it gives the same answers in every locale. It has no UTF-16, which is decoded here.
#include "support/unicode.h"

#include "support/vector.h"

#include <string.h>
#include <utf8proc.h>

enum {
    FIRST_HIGH_SURROGATE = 0xD800,
    FIRST_LOW_SURROGATE = 0xDC00,
    SURROGATE_MASK = 0xFC00,
    REPLACEMENT = 0xFFFD,
    CONTROL_PICTURES = 0x2400,
};

Character unicode_decode(const char *text, size_t length) {
    int32_t code = 0;
    ptrdiff_t size = utf8proc_iterate((const uint8_t *)text, (ptrdiff_t)length, &code);
    Character latin1 = {(unsigned char)text[0], 1};
    return size > 0 ? (Character){(uint32_t)code, (uint32_t)size} : latin1;
}

size_t unicode_encode(uint32_t code, char bytes[static LONGEST_UTF8]) {
    return (size_t)utf8proc_encode_char((int32_t)code, (uint8_t *)bytes);
}

// Controls, line separators and invisible format characters, such as those that reorder a line,
// get a stand-in.
static int32_t visible_form(int32_t code) {
    if (code <= '~') {
        return code < ' ' ? CONTROL_PICTURES + code : code;
    }
    utf8proc_category_t category = utf8proc_category(code);
    bool is_hidden = category == UTF8PROC_CATEGORY_CC || category == UTF8PROC_CATEGORY_ZL ||
                     category == UTF8PROC_CATEGORY_ZP ||
                     (category == UTF8PROC_CATEGORY_CF && utf8proc_charwidth(code) == 0);
    return is_hidden ? REPLACEMENT : code;
}

static size_t visible_width(uint32_t code) {
    return code <= '~' ? 1 : (size_t)utf8proc_charwidth(visible_form((int32_t)code));
}

static void append_utf8(TextBuilder *builder, uint32_t code) {
    char bytes[LONGEST_UTF8];
    text_append_bytes(builder, bytes, unicode_encode(code, bytes));
}

size_t unicode_append_visible(TextBuilder *builder, uint32_t code) {
    append_utf8(builder, (uint32_t)visible_form((int32_t)code));
    return visible_width(code);
}

const char *unicode_visible(Arena *arena, const char *text, size_t length) {
    TextBuilder builder = {.arena = arena};
    for (size_t at = 0; at < length;) {
        Character character = unicode_decode(text + at, length - at);
        unicode_append_visible(&builder, character.code);
        at += character.size;
    }
    return text_finish(&builder);
}

size_t unicode_width(const char *text, size_t length) {
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        Character character = unicode_decode(text + at, length - at);
        width += visible_width(character.code);
        at += character.size;
    }
    return width;
}

Encoding unicode_detect(const char *bytes, size_t length, size_t *mark_size) {
    static const struct {
        const char *mark;
        Encoding encoding;
    } marks[] = {
        {"\xEF\xBB\xBF", ENCODING_UTF8},
        {"\xFF\xFE", ENCODING_UTF16_LITTLE},
        {"\xFE\xFF", ENCODING_UTF16_BIG},
    };
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        *mark_size = strlen(marks[i].mark);
        if (length >= *mark_size && memcmp(bytes, marks[i].mark, *mark_size) == 0) {
            return marks[i].encoding;
        }
    }
    // Without a mark, UTF-16 shows by the zero byte beside each ASCII character.
    *mark_size = 0;
    bool is_alternating =
        length >= 4 && !bytes[0] != !bytes[1] && !bytes[0] == !bytes[2] && !bytes[1] == !bytes[3];
    if (!is_alternating) {
        return ENCODING_UTF8;
    }
    return bytes[0] ? ENCODING_UTF16_LITTLE : ENCODING_UTF16_BIG;
}

static uint32_t utf16_unit(Encoding encoding, const char *bytes) {
    uint32_t first = (unsigned char)bytes[0];
    uint32_t second = (unsigned char)bytes[1];
    return encoding == ENCODING_UTF16_BIG ? first << 8 | second : second << 8 | first;
}

size_t unicode_append_decoded(TextBuilder *text, Encoding encoding, const char *bytes,
                              size_t length, bool has_more) {
    if (encoding == ENCODING_UTF8) {
        text_append_bytes(text, bytes, length);
        return length;
    }
    size_t at = 0;
    for (; at + 2 <= length; at += 2) {
        uint32_t code = utf16_unit(encoding, bytes + at);
        bool is_last = at + 4 > length;
        uint32_t next = is_last ? 0 : utf16_unit(encoding, bytes + at + 2);
        bool is_high = (code & SURROGATE_MASK) == FIRST_HIGH_SURROGATE;
        if (is_high && is_last && has_more) {
            break;
        }
        if (is_high && (next & SURROGATE_MASK) == FIRST_LOW_SURROGATE) {
            code = 0x10000 + ((code - FIRST_HIGH_SURROGATE) << 10) + (next - FIRST_LOW_SURROGATE);
            at += 2;
        }
        append_utf8(text, utf8proc_codepoint_valid((int32_t)code) ? code : REPLACEMENT);
    }
    return at;
}
