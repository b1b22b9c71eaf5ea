// POSIX threads. Running out of memory jumps within one thread only, so each thread has an
// arena_try of its own, and the thread that waits for it learns the result.
#include "support/threads.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdint.h>

// Only the pages of a stack that are touched take memory.
enum {
    MOST_THREADS = 16, // each costs memory, and the work that is not shared out soon dominates
    WORKER_STACK = 64 << 20,
    LARGEST_STACK = 1 << 30,
    SMALLEST_STACK = 16 << 20,
};

typedef struct {
    Callback *work;
    void *context;
    sigset_t blocked_signals;
    pthread_t thread;
    bool is_complete;
} Job;

static Job job_create(Callback *work, void *context) {
    Job job = {.work = work, .context = context};
    pthread_sigmask(SIG_BLOCK, NULL, &job.blocked_signals);
    return job;
}

static void *job_run(void *context) {
    Job *job = context;
    pthread_sigmask(SIG_SETMASK, &job->blocked_signals, NULL);
    job->is_complete = arena_try(job->work, job->context);
    return NULL;
}

static bool job_start(Job *job, size_t stack_size) {
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, stack_size);
    bool has_started = pthread_create(&job->thread, &attributes, job_run, job) == 0;
    pthread_attr_destroy(&attributes);
    return has_started;
}

static size_t core_count(void) {
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0 ? (size_t)CPU_COUNT(&cores) : 1;
}

void threads_run_workers(Callback *work, void *context, size_t most) {
    size_t cores = core_count();
    size_t wanted = cores < most ? cores : most;
    Job others[MOST_THREADS - 1];
    size_t started = 0;
    for (; started + 1 < wanted && started + 1 < MOST_THREADS; started++) {
        others[started] = job_create(work, context);
        if (!job_start(&others[started], WORKER_STACK)) {
            break;
        }
    }
    bool is_complete = arena_try(work, context);
    for (size_t i = 0; i < started; i++) {
        pthread_join(others[i].thread, NULL);
        is_complete &= others[i].is_complete;
    }
    if (!is_complete) {
        arena_fail();
    }
}

// A limit on address space may refuse the largest stack, so smaller ones are tried. The front end's
// budget keeps the work within whatever stack it gets. This thread blocks all signals while it
// waits, so that they go to the one that works.
ThreadsOutcome threads_run_on_large_stack(Callback *work, void *context) {
    Job job = job_create(work, context);
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, NULL);
    size_t size = LARGEST_STACK;
    while (size >= SMALLEST_STACK && !job_start(&job, size)) {
        size /= 2;
    }
    ThreadsOutcome outcome = THREADS_NO_STACK;
    if (size >= SMALLEST_STACK) {
        pthread_join(job.thread, NULL);
        outcome = job.is_complete ? THREADS_DONE : THREADS_NO_MEMORY;
    }
    pthread_sigmask(SIG_SETMASK, &job.blocked_signals, NULL);
    return outcome;
}

size_t threads_stack_room(void) {
    // The stack's bounds are cached, since glibc reads a file of /proc to find the main thread's.
    static _Thread_local void *lowest;
    static _Thread_local size_t size;
    pthread_attr_t attributes;
    if (!lowest && pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getstack(&attributes, &lowest, &size);
        pthread_attr_destroy(&attributes);
    }
    // A coroutine runs on a stack of its own, outside these bounds.
    size_t room = (uintptr_t)__builtin_frame_address(0) - (uintptr_t)lowest;
    return room < size ? room : 0;
}
