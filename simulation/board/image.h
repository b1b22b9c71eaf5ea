// Links a node's object with the harness, into an image that an emulated or a real board can boot.
#pragma once

#include "runtime/console/console.h"
#include "simulation/board/board.h"
#include "support/files.h"
#include "support/process.h"

#include <stdio.h>

#define IMAGE_NAME "image.elf"

typedef VECTOR(FileContents) ImageFiles;
typedef VECTOR(const RuntimeConsoleFunction *) ImageDefaults;

typedef struct {
    const SimBoard *board;
    const char *gcc;
    const char *const *gcc_flags; // they select the core and the ABI, and end with NULL
    const char *object;
    size_t object_size;
    const char *step; // two symbols of the object
    const char *reset;
    bool is_measured;
    ImageFiles user_objects; // they define the externals
    ImageDefaults defaults;  // the externals that they leave to the harness
    FILE *console;           // for what they print
    uint64_t state_size;
    uint64_t input_size;
    uint64_t output_size;
} SimImageOptions;

bool image_has_externals(const SimImageOptions *options);

// Leaves IMAGE_NAME and its sources in the folder. Returns NULL, or what went wrong.
const char *image_link(Arena *arena, const SimImageOptions *options, const char *folder);
// After that: the flash that the node takes with all that it calls, and without the harness.
const char *image_flash_size(Arena *arena, const SimImageOptions *options, const char *folder,
                             uint64_t *size);

// Writes a project, for make and GCC, that measures the steps on a real board. `inputs` holds a
// struct for each step. The folder must be new, empty, or an earlier such project, whose memory.ld
// is then kept. Returns NULL, or what went wrong.
const char *sim_firmware_write(Arena *arena, const SimImageOptions *image, const char *inputs,
                               size_t step_count, const char *folder);

// The sources in runtime/, which the build copies into sheen so that it works wherever it is put.
extern const FileContents harness_files[];
extern const size_t harness_file_count;
