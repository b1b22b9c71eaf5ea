// An outside program, such as GCC or QEMU, and what to tell the user when it fails.
#pragma once

#include "support/process.h"

#include <stdio.h>

typedef struct {
    pid_t process;
    FILE *log; // all that it prints, unless it has a channel: then only its errors
} Tool;

// `channel` becomes its standard input and output, unless it is -1. `packages` are Debian's that
// provide it. Returns NULL, or why it did not start.
const char *tool_start(Arena *arena, Tool *tool, Strings arguments, ProcessFolders folders,
                       int channel, const char *packages);
// Returns what a tool that has ended printed, and releases the rest.
const char *tool_close(Arena *arena, Tool *tool);

// Adds words up to a NULL.
void arguments_add(Arena *arena, Strings *arguments, const char *const *words);
#define ADD_ARGUMENTS(arena, arguments, ...)                                                       \
    arguments_add(arena, arguments, (const char *[]){__VA_ARGS__, NULL})
