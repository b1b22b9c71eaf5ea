// What the fuzz targets of both languages do with an input.
#pragma once

#include "tests/fuzz/target.h"

// Takes a source as far towards optimised IR as it goes, and aborts if that shows a fault in sheen.
// The path's extension picks the syntax.
void fuzz_compile(const char *path, const uint8_t *data, size_t size);
