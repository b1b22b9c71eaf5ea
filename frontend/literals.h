// Structures and vectors that are written as one expression, and put in an arena. As in any
// initialiser, the arguments are evaluated in no fixed order.
#pragma once

#include "support/vector.h"

// MAKE(arena, Term, .kind = kind, .span = span)
#define MAKE(arena, Type, ...) ((Type *)arena_copy(arena, &(Type){__VA_ARGS__}, sizeof(Type)))

// VECTOR_OF(arena, Terms, left, right)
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
