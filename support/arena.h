// Memory that is released all at once. A compilation allocates everything it makes in one arena,
// so no pass has to say who owns what.
#pragma once

#include <stdbool.h>
#include <stddef.h>

typedef struct Arena Arena;

Arena *arena_create(void);
void arena_destroy(Arena *arena);

// Zeroed and aligned for any type. Never NULL: see arena_try.
void *arena_allocate(Arena *arena, size_t count, size_t size) __attribute__((returns_nonnull));
void *arena_copy(Arena *arena, const void *bytes, size_t size) __attribute__((returns_nonnull));

// How many bytes the arena has taken from the system.
size_t arena_size(const Arena *arena);

typedef void Callback(void *context);

// Calls `work`. If the system refuses an arena memory, it cuts the work short, destroys the arenas
// that the work has made, and returns false. Outside such a call, the process aborts instead.
bool arena_try(Callback *work, void *context);
// Acts as if the system had refused memory.
_Noreturn void arena_fail(void);

#define NEW(arena, Type) ((Type *)arena_allocate(arena, 1, sizeof(Type)))
// A new struct with these members, as in MAKE(arena, Term, .kind = kind). As in any initialiser,
// the order of evaluation is not fixed.
#define MAKE(arena, Type, ...) ((Type *)arena_copy(arena, &(Type){__VA_ARGS__}, sizeof(Type)))
#define NEW_ARRAY(arena, Type, count) ((Type *)arena_allocate(arena, count, sizeof(Type)))
