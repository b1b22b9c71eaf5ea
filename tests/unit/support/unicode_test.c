// Decoding and widths, above all for text that is not valid.
#include "support/unicode.h"
#include "support/vector.h"

#include <criterion/criterion.h>
#include <string.h>

Test(unicode, invalid_utf8_is_latin1) {
    // Cut short, overlong, a surrogate, beyond the last code, and a stray continuation byte.
    const char *const texts[] = {"\xE6\x99", "\xC0\xAF", "\xED\xA0\x80", "\xF4\x90\x80\x80",
                                 "\xA9"};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        Character first = unicode_decode(texts[i], strlen(texts[i]));
        cr_assert(first.size == 1 && first.code == (unsigned char)texts[i][0], "text %zu", i);
    }
}

Test(unicode, width_is_that_of_the_visible_form) {
    Arena *arena = arena_create();
    const char text[] = "e\xCC\x81時\033\xE2\x80\x8B\x9B"; // an accent; a space of no width; CSI
    cr_assert_str_eq(unicode_visible(arena, text, strlen(text)), "e\xCC\x81時␛\uFFFD\uFFFD");
    cr_assert_eq(unicode_width(text, strlen(text)), 6);
    arena_destroy(arena);
}

Test(unicode, half_a_utf16_pair_waits_for_the_other) {
    const char bytes[] = {0, 'a', (char)0xD8, 0x3D, (char)0xDE, 0};
    TextBuilder text = {.arena = arena_create()};
    cr_assert_eq(unicode_append_decoded(&text, ENCODING_UTF16_BIG, bytes, 5, true), 2);
    cr_assert_eq(unicode_append_decoded(&text, ENCODING_UTF16_BIG, bytes + 2, 4, true), 4);
    cr_assert_eq(unicode_append_decoded(&text, ENCODING_UTF16_BIG, bytes + 2, 2, false), 2);
    cr_assert_str_eq(text_finish(&text), "a\U0001F600\uFFFD");
    arena_destroy(text.arena);
}
