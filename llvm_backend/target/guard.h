// Turns LLVM's errors into values. Left alone, LLVM prints them and ends the process.
#pragma once

#include "support/arena.h"

#include <llvm-c/Core.h>
#include <stdbool.h>

typedef struct {
    const char *error; // the first, or NULL
    bool has_warned;
    // LLVM met a fatal error and was left half way. The context that it worked on can be neither
    // used nor disposed of, so its memory is lost.
    bool was_cut_short;
} BackendGuardOutcome;

// Calls `work`, which returns an error or NULL, and collects what LLVM reports on this thread
// meanwhile. A fatal error leaves `work` at once, so it must hold no lock. Guards do not nest.
BackendGuardOutcome backend_guard_run(Arena *arena, const char *(*work)(void *data), void *data);

// A context whose diagnostics go to backend_guard_run, and are dropped outside it.
LLVMContextRef guard_create_context(void);
