// A wrong word is answered with all the right ones, and with the nearest if it looks misspelt.
#include "support/choices.h"

#include "support/suggestion.h"
#include "support/text.h"

Strings choices_of(Arena *arena, const char *const *list) {
    Strings words = {0};
    for (; *list; list++) {
        PUSH(arena, words, *list);
    }
    return words;
}

const char *choices_hint(Arena *arena, const char *word) {
    return word ? text_format(arena, "; did you mean `%s`?", word) : "";
}

const char *choices_text(Arena *arena, Strings choices) {
    TextBuilder list = {.arena = arena};
    FOR_EACH (choice, choices) {
        if (choice_index > 0) {
            text_append(&list, choice_index + 1 == choices.count ? " or " : ", ");
        }
        text_append(&list, "%s", choice);
    }
    return text_finish(&list);
}

const char *choices_find(Arena *arena, const char *option, Strings choices, const char *word,
                         size_t *index) {
    Suggestion suggestion = {.written = word};
    FOR_EACH (choice, choices) {
        if (text_equal(choice, word)) {
            *index = choice_index;
            return NULL;
        }
        suggestion_offer(&suggestion, choice);
    }
    return text_format(arena, "`%s` takes %s, not `%s`%s", option, choices_text(arena, choices),
                       word, choices_hint(arena, suggestion.best));
}
