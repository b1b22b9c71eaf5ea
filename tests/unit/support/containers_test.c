// Maps, vectors and suggestions.
#include "support/suggestion.h"
#include "support/text.h"
#include "support/vector.h"

#include <criterion/criterion.h>
#include <string.h>

Test(containers, maps_and_vectors_keep_everything_as_they_grow) {
    Arena *arena = arena_create();
    VECTOR(const char *) words = {0};
    BytesMap interned = {0};
    PointerMap next = {0};
    for (int i = 0; i < 5000; i++) {
        char *text = text_format(arena, "%.*d", i % 20, i);
        PUSH(arena, words, text_intern(arena, &interned, text, strlen(text)));
        pointer_map_put(arena, &next, LAST(words), text);
    }
    cr_assert_eq(interned.count, 5000);
    FOR_EACH (word, words) {
        const char *copy = pointer_map_get(&next, word);
        cr_assert_eq(text_intern(arena, &interned, copy, strlen(copy)), word);
    }
    cr_assert_null(pointer_map_get(&next, &next));
    cr_assert_null(bytes_map_get(&interned, "missing", 7));
    arena_destroy(arena);
}

static const char *suggested(const char *written) {
    static const char *const names[] = {"x", "count", "counter", "reset"};
    Suggestion suggestion = {.written = written};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        suggestion_offer(&suggestion, names[i]);
    }
    return suggestion.best ? suggestion.best : "";
}

Test(suggestion, proposes_only_what_is_near) {
    cr_assert_str_eq(suggested("cuont"), "count");
    cr_assert_str_eq(suggested("countre"), "counter");
    cr_assert_str_eq(suggested("RESET"), "reset");
    cr_assert_str_eq(suggested("X"), "x");
    cr_assert_str_empty(suggested("y"));
    cr_assert_str_empty(suggested("speed"));
}
