// Strings in an arena.
#pragma once

#include "support/map.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>

#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

char *text_copy(Arena *arena, const char *characters, size_t length);
char *text_duplicate(Arena *arena, const char *text);
char *text_format(Arena *arena, const char *format, ...) PRINTF_LIKE(2);
char *text_vformat(Arena *arena, const char *format, va_list arguments);
bool text_equal(const char *left, const char *right);
bool text_starts_with(const char *text, const char *prefix);
bool text_ends_with(const char *text, const char *suffix);
// The ending of a noun that follows this number.
const char *text_plural(uint64_t count);

// One copy of each text in `table`, so that equal texts are equal pointers.
const char *text_intern(Arena *arena, BytesMap *table, const char *characters, size_t length);

// A string under construction. Start with `(TextBuilder){.arena = arena}`.
typedef struct {
    Arena *arena;
    char *characters;
    size_t length;
    size_t capacity;
} TextBuilder;

void text_append(TextBuilder *builder, const char *format, ...) PRINTF_LIKE(2);
void text_append_bytes(TextBuilder *builder, const char *characters, size_t length);
const char *text_finish(const TextBuilder *builder);
