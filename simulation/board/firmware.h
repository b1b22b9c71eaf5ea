// A project, for make and GCC, that measures a node's steps on a real board.
#pragma once

#include "simulation/board/image.h"

// `inputs` holds a struct for each step. The folder must be new, empty, or an earlier such project,
// whose memory.ld is then kept. Returns NULL, or what went wrong.
const char *firmware_write(Arena *arena, const ImageOptions *image, const char *inputs,
                           size_t step_count, const char *folder);
