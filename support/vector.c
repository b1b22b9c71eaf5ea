// A full vector doubles. Its old items stay in the arena, so pointers to them can still be read.
#include "support/vector.h"

#include <stdint.h>
#include <string.h>

void *vector_make_room(Arena *arena, void *items, size_t count, size_t *capacity,
                       size_t item_size) {
    if (count < *capacity) {
        return items;
    }
    // The vector must stay whole if the budget runs out here.
    size_t room = count == 0 ? 2 : 2 * count;
    void *larger = arena_allocate(arena, room, item_size);
    *capacity = room;
    if (count > 0) {
        memcpy(larger, items, count * item_size);
    }
    return larger;
}

void *vector_copy(Arena *arena, const void *items, size_t count, size_t item_size) {
    return count == 0 ? NULL : arena_copy(arena, items, count * item_size);
}

static int compare_keys(const void *left, const void *right, void *key_offset) {
    uint32_t first = *(const uint32_t *)((const char *)left + *(size_t *)key_offset);
    uint32_t second = *(const uint32_t *)((const char *)right + *(size_t *)key_offset);
    return COMPARE(first, second);
}

void vector_sort(void *items, size_t count, size_t item_size, size_t key_offset) {
    if (count > 1) {
        qsort_r(items, count, item_size, compare_keys, &key_offset);
    }
}
