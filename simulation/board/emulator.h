// A node that runs on an emulated board, a step at a time. Its structs are laid out there as they
// are here, so they cross as plain bytes.
#pragma once

#include "simulation/board/image.h"

typedef struct Emulator Emulator;

// Links the image, boots it and resets the node. No file is left by the time it returns. Returns
// NULL and sets `*error` on failure.
Emulator *emulator_start(Arena *arena, const SimImageOptions *options, const char **error);

// Runs one step. `*word` becomes the index of a failed assertion plus one, or zero. In an image
// that is measured it is instead the step's count of instructions, or UINT32_MAX if they were too
// many. Returns NULL, or why the board stopped.
const char *emulator_step(Emulator *emulator, const void *inputs, void *outputs, uint32_t *word);

typedef struct {
    uint64_t flash_size;
    uint32_t stack_size; // of the deepest step
} SimFootprint;

// For an image that is measured, after its last step. Returns NULL, or why the board stopped.
const char *emulator_footprint(Emulator *emulator, SimFootprint *footprint);

// Boots the board again, which takes as long as the first time. Returns NULL, or why it failed.
const char *emulator_reset(Emulator *emulator);
void emulator_stop(Emulator *emulator);
