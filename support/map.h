// Hash maps that live in an arena. A zeroed map is empty, and a missing key reads as NULL. There is
// no iteration: its order would depend on addresses, and compilation must be reproducible.
#pragma once

#include "support/arena.h"

// Keyed by the identity of a pointer that is not NULL.
typedef struct {
    struct PointerMapEntry *entries;
    size_t count;
    size_t capacity;
} PointerMap;

void *pointer_map_get(const PointerMap *map, const void *key);
void pointer_map_put(Arena *arena, PointerMap *map, const void *key, void *value);

// Keyed by a run of bytes, which the map copies. A struct used as a key must have no padding.
typedef struct {
    struct BytesMapEntry *entries;
    size_t count;
    size_t capacity;
} BytesMap;

void *bytes_map_get(const BytesMap *map, const void *key, size_t size);
void bytes_map_put(Arena *arena, BytesMap *map, const void *key, size_t size, void *value);

// The same for a key that is a string, without its final zero.
void *text_map_get(const BytesMap *map, const char *key);
void text_map_put(Arena *arena, BytesMap *map, const char *key, void *value);
