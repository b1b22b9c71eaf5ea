// Copying a program, so that it can be rewritten in several ways after being lowered once.
#pragma once

#include "ir/ir.h"

// A deep copy in `arena`. It keeps every id and every order, so it compiles to the same bytes. It
// shares only names, string constants and sources with the original, whose arena must outlive it.
// The original is only read, so several threads may copy it at once.
IrProgram *ir_program_copy(Arena *arena, const IrProgram *program);
