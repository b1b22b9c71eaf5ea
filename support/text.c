// Text is measured, then formatted into the arena. A builder doubles its room when it is full.
#include "support/text.h"

#include "support/budget.h"

#include <stdio.h>
#include <string.h>

enum {
    STEPS_PER_FORMAT = 20 // of the budget
};

char *text_copy(Arena *arena, const char *characters, size_t length) {
    char *copy = arena_allocate(arena, length + 1, 1);
    if (length > 0) {
        memcpy(copy, characters, length);
    }
    return copy;
}

char *text_duplicate(Arena *arena, const char *text) {
    return text_copy(arena, text, strlen(text));
}

char *text_format(Arena *arena, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vformat(arena, format, arguments);
    va_end(arguments);
    return text;
}

static size_t formatted_length(const char *format, va_list arguments) {
    va_list copy;
    va_copy(copy, arguments);
    int length = vsnprintf(NULL, 0, format, copy);
    va_end(copy);
    budget_spend(STEPS_PER_FORMAT);
    return length < 0 ? 0 : (size_t)length;
}

char *text_vformat(Arena *arena, const char *format, va_list arguments) {
    size_t size = formatted_length(format, arguments) + 1;
    char *text = arena_allocate(arena, size, 1);
    vsnprintf(text, size, format, arguments);
    return text;
}

bool text_equal(const char *left, const char *right) {
    return strcmp(left, right) == 0;
}

bool text_starts_with(const char *text, const char *prefix) {
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

bool text_ends_with(const char *text, const char *suffix) {
    size_t length = strlen(text);
    size_t suffix_length = strlen(suffix);
    return length >= suffix_length && text_equal(text + length - suffix_length, suffix);
}

const char *text_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

const char *text_intern(Arena *arena, BytesMap *table, const char *characters, size_t length) {
    char *text = bytes_map_get(table, characters, length);
    if (!text) {
        text = text_copy(arena, characters, length);
        bytes_map_put(arena, table, characters, length, text);
    }
    return text;
}

// Returns where `length` more characters and a zero byte can go.
static char *reserve(TextBuilder *builder, size_t length) {
    size_t needed = builder->length + length + 1;
    if (needed > builder->capacity) {
        builder->capacity = 2 * needed;
        char *larger = arena_allocate(builder->arena, builder->capacity, 1);
        if (builder->length > 0) {
            memcpy(larger, builder->characters, builder->length);
        }
        builder->characters = larger;
    }
    return builder->characters + builder->length;
}

void text_append(TextBuilder *builder, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    size_t length = formatted_length(format, arguments);
    vsnprintf(reserve(builder, length), length + 1, format, arguments);
    builder->length += length;
    va_end(arguments);
}

void text_append_bytes(TextBuilder *builder, const char *characters, size_t length) {
    char *end = reserve(builder, length);
    if (length > 0) {
        memcpy(end, characters, length);
    }
    end[length] = '\0';
    builder->length += length;
}

const char *text_finish(const TextBuilder *builder) {
    return builder->length == 0 ? "" : builder->characters;
}
