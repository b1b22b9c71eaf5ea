// Open addressing with linear probing, in tables whose size is a power of two and that are at most
// half full. Nothing is ever removed.
#include "support/map.h"

#include "support/budget.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct PointerMapEntry {
    const void *key;
    void *value;
} PointerMapEntry;

typedef struct BytesMapEntry {
    const void *key; // NULL in a free entry
    size_t size;
    uint64_t hash;
    void *value;
} BytesMapEntry;

enum {
    FIRST_CAPACITY = 8,
    STEPS_PER_SEARCH = 2, // of the budget
};

// Multiplicative hashing. The high half is folded in, since a table is indexed by the low bits.
static uint64_t mix(uint64_t bits) {
    bits *= 0x9E3779B97F4A7C15U;
    return bits ^ (bits >> 32);
}

static bool is_full(size_t count, size_t capacity) {
    return 2 * count >= capacity;
}

static size_t next_capacity(size_t capacity) {
    return capacity == 0 ? FIRST_CAPACITY : 2 * capacity;
}

// The entry that holds the key, or else the free one where it would go.
static PointerMapEntry *pointer_slot(const PointerMap *map, const void *key) {
    size_t mask = map->capacity - 1;
    size_t index = mix((uintptr_t)key) & mask;
    while (map->entries[index].key && map->entries[index].key != key) {
        index = (index + 1) & mask;
    }
    return &map->entries[index];
}

static void pointer_map_grow(Arena *arena, PointerMap *map) {
    PointerMap old = *map;
    map->capacity = next_capacity(old.capacity);
    map->entries = NEW_ARRAY(arena, PointerMapEntry, map->capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        if (old.entries[i].key) {
            *pointer_slot(map, old.entries[i].key) = old.entries[i];
        }
    }
}

void *pointer_map_get(const PointerMap *map, const void *key) {
    budget_spend(STEPS_PER_SEARCH);
    return map->count == 0 ? NULL : pointer_slot(map, key)->value;
}

void pointer_map_put(Arena *arena, PointerMap *map, const void *key, void *value) {
    if (is_full(map->count, map->capacity)) {
        pointer_map_grow(arena, map);
    }
    PointerMapEntry *entry = pointer_slot(map, key);
    if (!entry->key) {
        map->count++;
    }
    *entry = (PointerMapEntry){key, value};
}

static uint64_t hash_bytes(const unsigned char *bytes, size_t size) {
    budget_spend(STEPS_PER_SEARCH + size / sizeof(uint64_t));
    uint64_t hash = size;
    for (; size >= sizeof hash; bytes += sizeof hash, size -= sizeof hash) {
        uint64_t word = 0;
        memcpy(&word, bytes, sizeof word);
        hash = mix(hash ^ word);
    }
    uint64_t tail = 0;
    for (size_t i = 0; i < size; i++) {
        tail = tail << 8 | bytes[i];
    }
    return mix(mix(hash) ^ mix(tail));
}

static bool entry_has_key(const BytesMapEntry *entry, const void *key, size_t size, uint64_t hash) {
    return entry->hash == hash && entry->size == size &&
           (size == 0 || memcmp(entry->key, key, size) == 0);
}

static BytesMapEntry *bytes_slot(const BytesMap *map, const void *key, size_t size, uint64_t hash) {
    size_t mask = map->capacity - 1;
    size_t index = hash & mask;
    while (map->entries[index].key && !entry_has_key(&map->entries[index], key, size, hash)) {
        index = (index + 1) & mask;
    }
    return &map->entries[index];
}

static void bytes_map_grow(Arena *arena, BytesMap *map) {
    BytesMap old = *map;
    map->capacity = next_capacity(old.capacity);
    map->entries = NEW_ARRAY(arena, BytesMapEntry, map->capacity);
    for (size_t i = 0; i < old.capacity; i++) {
        BytesMapEntry entry = old.entries[i];
        if (entry.key) {
            *bytes_slot(map, entry.key, entry.size, entry.hash) = entry;
        }
    }
}

void *bytes_map_get(const BytesMap *map, const void *key, size_t size) {
    return map->count == 0 ? NULL : bytes_slot(map, key, size, hash_bytes(key, size))->value;
}

void bytes_map_put(Arena *arena, BytesMap *map, const void *key, size_t size, void *value) {
    if (is_full(map->count, map->capacity)) {
        bytes_map_grow(arena, map);
    }
    uint64_t hash = hash_bytes(key, size);
    BytesMapEntry *entry = bytes_slot(map, key, size, hash);
    if (!entry->key) {
        *entry = (BytesMapEntry){.key = arena_copy(arena, key, size), .size = size, .hash = hash};
        map->count++;
    }
    entry->value = value;
}

void *text_map_get(const BytesMap *map, const char *key) {
    return bytes_map_get(map, key, strlen(key));
}

void text_map_put(Arena *arena, BytesMap *map, const char *key, void *value) {
    bytes_map_put(arena, map, key, strlen(key), value);
}
