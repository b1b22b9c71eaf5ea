// Lists of names, written as one string with a space between words.
#pragma once

#include <stdbool.h>
#include <string.h>

// Where the word stands in the list, counting from 0, or -1 if it is not there.
static inline int word_position(const char *word, const char *list) {
    size_t length = strlen(word);
    for (int position = 0; *list; position++) {
        size_t listed = strcspn(list, " ");
        if (listed == length && memcmp(list, word, length) == 0) {
            return position;
        }
        list += listed + strspn(list + listed, " ");
    }
    return -1;
}

static inline bool word_is_in(const char *word, const char *list) {
    return word_position(word, list) >= 0;
}
