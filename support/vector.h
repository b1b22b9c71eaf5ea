// Growable arrays that live in an arena. A zeroed vector is empty.
#pragma once

#include "support/arena.h"

#include <stdlib.h>

#define VECTOR(Type)                                                                               \
    struct {                                                                                       \
        Type *items;                                                                               \
        size_t count;                                                                              \
        size_t capacity;                                                                           \
    }

typedef VECTOR(const char *) Strings;

// Returns `items`, or a larger copy of them, with room for one more.
void *vector_make_room(Arena *arena, void *items, size_t count, size_t *capacity, size_t item_size)
    __attribute__((returns_nonnull));

// Returns NULL if there are no items.
void *vector_copy(Arena *arena, const void *items, size_t count, size_t item_size);

void vector_sort(void *items, size_t count, size_t item_size, size_t key_offset);

// Sorts structs by a member of type uint32_t.
#define SORT_BY(vector, key)                                                                       \
    vector_sort((vector).items, (vector).count, sizeof *(vector).items,                            \
                offsetof(__typeof__(*(vector).items), key))

// -1, 0 or 1, for the comparison of a sort. Each number is evaluated twice.
#define COMPARE(left, right) (((left) > (right)) - ((left) < (right)))

// Sorts by a comparison, as qsort does. Unlike qsort, it accepts an empty vector, whose items are
// NULL.
#define SORT_WITH(vector, compare)                                                                 \
    ((vector).count > 1                                                                            \
         ? qsort((void *)(vector).items, (vector).count, sizeof *(vector).items, compare)          \
         : (void)0)

// The item is evaluated first, so computing it may push on the same vector.
#define PUSH(arena, vector, ...)                                                                   \
    do {                                                                                           \
        __typeof__(*(vector).items) pushed_item = __VA_ARGS__;                                     \
        (vector).items = vector_make_room(arena, (vector).items, (vector).count,                   \
                                          &(vector).capacity, sizeof pushed_item);                 \
        (vector).items[(vector).count++] = pushed_item;                                            \
    } while (0)

// Gives the vector a copy of its items in another arena, with no room to spare.
#define MOVE_TO(arena, vector)                                                                     \
    do {                                                                                           \
        (vector).capacity = (vector).count;                                                        \
        (vector).items =                                                                           \
            vector_copy(arena, (vector).items, (vector).count, sizeof *(vector).items);            \
    } while (0)

// An item, with its index checked: the process aborts if it is out of bounds. The index is
// evaluated twice.
#define AT(vector, index)                                                                          \
    ((vector).items[(size_t)(index) < (vector).count ? (size_t)(index) : (abort(), 0)])
#define LAST(vector) AT(vector, (vector).count - 1)

// Binds `item` to a copy of each element, and `item_index` to its position. Elements pushed during
// the loop are visited too; `break` and `continue` work as usual. The inner loop runs once, only to
// declare `item`. A `break` leaves `item_pending` set, and the outer loop then ends too.
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is declared
#define FOR_EACH(item, vector)                                                                     \
    for (size_t item##_index = 0, item##_pending = 1;                                              \
         item##_pending && item##_index < (vector).count;                                          \
         item##_index++, item##_pending = !item##_pending)                                         \
        for (__typeof__(*(vector).items) item = (vector).items[item##_index]; item##_pending;      \
             item##_pending = 0)
// NOLINTEND(bugprone-macro-parentheses)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

// A vector of the items given, as in VECTOR_OF(arena, Terms, left, right).
#define VECTOR_OF(arena, Type, ...)                                                                \
    VECTOR_OF_ARRAY(arena, Type, ((__typeof__(*(Type){0}.items)[]){__VA_ARGS__}))
#define VECTOR_OF_ARRAY(arena, Type, array)                                                        \
    ((Type){arena_copy(arena, array, sizeof(array)), COUNT_OF(array), COUNT_OF(array)})

// The items from number `first` on, which are shared and not copied.
#define TAIL(vector, first)                                                                        \
    ((__typeof__(vector)){(vector).items + (first), (vector).count - (first), 0})

// Adds the items of `source` to the end of `vector`.
#define PUSH_ALL(arena, vector, source)                                                            \
    FOR_EACH (copied, source) {                                                                    \
        PUSH(arena, vector, copied);                                                               \
    }
