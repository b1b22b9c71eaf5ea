// Makes an object for a microcontroller look as GCC's do, where LLVM cannot be asked to.
#pragma once

#include <stdbool.h>
#include <stddef.h>

void adapt_bare_metal_object(char *bytes, size_t size, bool has_stack_note);
