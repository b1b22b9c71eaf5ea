// ELF files for a board.
#pragma once

#include "support/files.h"
#include "support/map.h"

#include <stdint.h>

// Reads an object, and puts the name of each global symbol that it defines in `symbols`. Returns
// false unless it is a relocatable ELF file for 32-bit ARM.
bool object_read(Arena *arena, const char *path, FileContents *object, BytesMap *symbols);
// The bytes of code, constants and initial values in a linked file.
bool object_flash_size(Arena *arena, const char *path, uint64_t *size);
