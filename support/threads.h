// Threads: for work on all the cores that the process may use, and for work that needs a deep
// stack.
#pragma once

#include "support/arena.h"

// Runs `work` on up to `most` threads at once, this one among them, and waits for them all. One may
// be all there is, so each should go on taking work until none is left.
void threads_run_workers(Callback *work, void *context, size_t most);

typedef enum {
    THREADS_DONE,
    THREADS_NO_MEMORY, // it ran out during the work
    THREADS_NO_STACK,  // the system refused a thread, so the work was not begun
} ThreadsOutcome;

// Runs `work` under arena_try, on a thread with a stack of up to 1 GB, and waits for it. That
// thread takes the signals that this one would have taken.
ThreadsOutcome threads_run_on_large_stack(Callback *work, void *context);

// How many bytes of this thread's stack are free, or zero if that is not known.
size_t threads_stack_room(void);
