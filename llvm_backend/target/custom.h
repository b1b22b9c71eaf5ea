// Targets that the table lacks, given by LLVM's names for a triple, a processor and features.
#pragma once

#include "llvm_backend/target/target.h"
#include "support/arena.h"

// `cpu` and `features` may be NULL, and so may `triple`, which then is the host's.
// Returns NULL and sets `*error` if LLVM does not know one of the three.
const BackendTarget *backend_target_custom(Arena *arena, const char *triple, const char *cpu,
                                           const char *features, const char **error);
// A target of the table with more features, or fewer. It fails likewise, or if they break its ABI.
const BackendTarget *backend_target_refine(Arena *arena, const BackendTarget *named,
                                           const char *features, const char **error);
