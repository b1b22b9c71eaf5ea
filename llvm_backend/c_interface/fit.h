// The part of a header that refuses a compiler whose options do not fit the object.
#pragma once

#include "llvm_backend/target/target.h"
#include "support/arena.h"

// Lines for the preprocessor. They are empty if nothing can be checked for this target.
const char *compiler_checks(Arena *arena, const Target *target);
