// Asks LLVM what a target is like, by compiling for it.
#pragma once

#include "llvm_backend/target/target.h"
#include "support/arena.h"

typedef struct {
    Traits traits;
    const char *fpu;        // GCC's name for the FPU of an Arm, or NULL
    bool is_always_aligned; // an Arm that makes no unaligned access
} Probe;

// False if LLVM refuses the triple, the processor or a feature.
bool target_probe(Arena *arena, const Target *target, Probe *probe);
