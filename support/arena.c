// An arena is a list of zeroed blocks, handed out from front to back. Blocks grow with the arena,
// so that a small compilation stays small and a large one makes few calls to the system.
//
// No caller tests for NULL. When memory runs out, longjmp goes back to the thread's innermost
// arena_try, which keeps a list of the arenas made under it so that it can destroy them.
#include "support/arena.h"

#include "support/budget.h"

#include <setjmp.h>
#include <stdalign.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>

// For the fuzzers, only the bytes asked for are open to use, and a gap follows them. Otherwise ASan
// would not see an overflow from one allocation into the next.
#ifdef SHEEN_FUZZ
#include <sanitizer/asan_interface.h>
#define GAP 16
#else
#define GAP 0
#define ASAN_POISON_MEMORY_REGION(bytes, size) ((void)0)
#define ASAN_UNPOISON_MEMORY_REGION(bytes, size) ((void)0)
#endif

enum {
    SMALLEST_BLOCK = 32 * 1024,
    LARGEST_BLOCK = 16 * 1024 * 1024,
    HUGE_PAGE = 2 * 1024 * 1024,
    ALIGNMENT = alignof(max_align_t),
    STEPS_PER_ALLOCATION = 4,
};

typedef struct Block {
    struct Block *previous;
    alignas(max_align_t) char bytes[];
} Block;

struct Arena {
    Block *blocks;
    char *next;
    size_t remaining;
    size_t size;
    Arena *older; // the next in the list of an arena_try
    Arena **link; // what points to this one in that list, or NULL if it is in none
};

typedef struct {
    jmp_buf escape;
    Arena *newest;
} Attempt;

static _Thread_local Attempt *attempt;

void arena_fail(void) {
    if (!attempt) {
        abort();
    }
    longjmp(attempt->escape, 1);
}

// Unlinks the arena from the list of its arena_try, if it is in one.
static void leave_list(Arena *arena) {
    if (arena->link) {
        *arena->link = arena->older;
    }
    if (arena->older) {
        arena->older->link = arena->link;
    }
    arena->link = NULL;
    arena->older = NULL;
}

// setjmp is in a function of its own, since longjmp would leave the local variables of arena_try
// indeterminate.
static __attribute__((noinline)) bool completes(Callback *work, void *context) {
    if (setjmp(attempt->escape) != 0) {
        return false;
    }
    work(context);
    return true;
}

bool arena_try(Callback *work, void *context) {
    Attempt own = {0};
    Attempt *outer = attempt;
    // A jump passes over any budget_run inside, which then cannot restore the budget itself.
    Budget *budget = budget_pause();
    attempt = &own;
    bool is_complete = completes(work, context);
    attempt = outer;
    budget_resume(budget);
    // The list dies with this call. After a success its arenas live on, in no list.
    for (Arena *arena = own.newest, *older = NULL; arena; arena = older) {
        older = arena->older;
        leave_list(arena);
        if (!is_complete) {
            arena_destroy(arena);
        }
    }
    return is_complete;
}

Arena *arena_create(void) {
    Arena *arena = calloc(1, sizeof *arena);
    if (!arena) {
        arena_fail();
    }
    if (attempt) {
        arena->older = attempt->newest;
        arena->link = &attempt->newest;
        if (arena->older) {
            arena->older->link = &arena->older;
        }
        attempt->newest = arena;
    }
    budget_adopt(arena);
    return arena;
}

void arena_destroy(Arena *arena) {
    if (!arena) {
        return;
    }
    budget_release(arena);
    leave_list(arena);
    while (arena->blocks) {
        Block *block = arena->blocks;
        arena->blocks = block->previous;
        free(block);
    }
    free(arena);
}

// Faults on small pages would take a third of the time of checking a large program.
static void ask_for_huge_pages(char *bytes, size_t size) {
    size_t before = -(uintptr_t)bytes % HUGE_PAGE;
    if (size >= before + HUGE_PAGE) {
        madvise(bytes + before, (size - before) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
}

static char *add_block(Arena *arena, size_t size) {
    budget_take_bytes(size);
    Block *block = calloc(1, sizeof *block + size);
    if (!block) {
        arena_fail();
    }
    block->previous = arena->blocks;
    arena->blocks = block;
    arena->size += size;
    ask_for_huge_pages(block->bytes, size);
    return block->bytes;
}

static size_t next_block_size(const Arena *arena) {
    return MIN(MAX(arena->size, SMALLEST_BLOCK), LARGEST_BLOCK);
}

void *arena_allocate(Arena *arena, size_t count, size_t size) {
    budget_spend(STEPS_PER_ALLOCATION);
    size_t total = 0;
    if (__builtin_mul_overflow(count, size, &total) || total > SIZE_MAX / 2) {
        // Under a budget, this call does not return, and the failure is reported as a limit.
        budget_take_bytes(SIZE_MAX);
        arena_fail();
    }
    // Even an empty allocation has an address of its own, so that it can key a map.
    total = total == 0 ? ALIGNMENT : (total + GAP + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
    if (total > arena->remaining) {
        size_t block_size = next_block_size(arena);
        // A large request gets a block of its own, so that the rest of the current one is not
        // wasted.
        if (total > block_size / 4) {
            return add_block(arena, total);
        }
        arena->next = add_block(arena, block_size);
        arena->remaining = block_size;
        ASAN_POISON_MEMORY_REGION(arena->next, block_size);
    }
    char *allocated = arena->next;
    ASAN_UNPOISON_MEMORY_REGION(allocated, count * size);
    arena->next += total;
    arena->remaining -= total;
    return allocated;
}

void *arena_copy(Arena *arena, const void *bytes, size_t size) {
    void *copy = arena_allocate(arena, size, 1);
    if (size > 0) {
        memcpy(copy, bytes, size);
    }
    return copy;
}

size_t arena_size(const Arena *arena) {
    return arena->size;
}
