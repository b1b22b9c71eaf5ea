// The words that an option accepts, and how messages list them.
#pragma once

#include "support/vector.h"

// A copy of a list that ends with NULL.
Strings choices_of(Arena *arena, const char *const *list);
#define CHOICES(arena, ...) choices_of(arena, (const char *[]){__VA_ARGS__, NULL})

// "a, b or c"
const char *choices_text(Arena *arena, Strings choices);

// Sets `*index` to that of `word`, and returns NULL; or returns a complaint that names the option.
const char *choices_find(Arena *arena, const char *option, Strings choices, const char *word,
                         size_t *index);

// "; did you mean `word`?", or nothing if the word is NULL.
const char *choices_hint(Arena *arena, const char *word);
