// Runs a C compiler on the user's files, in a temporary folder that offers the program's header.
// Each function that returns text returns NULL, or what went wrong.
#pragma once

#include "simulation/link/link.h"

typedef struct {
    Arena *arena;
    const LinkOptions *options;
    TemporaryFolder folder;
} Compiler;

const char *compiler_open(Compiler *compiler, const IrProgram *program, const LinkOptions *options);
// Removes all that it has made.
void compiler_close(const Compiler *compiler);

// A shared library for this machine, from sources and objects.
const char *compile_library(const Compiler *compiler, IrNames files, const char **library);
// An object for the board. It replaces the one before.
const char *compile_object(const Compiler *compiler, const char *source, const char **object);

// The same file, written so that nothing takes it for an option or searches for it.
const char *explicit_path(Arena *arena, const char *path);
