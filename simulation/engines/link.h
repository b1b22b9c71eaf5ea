// Finds a program's externals in the files that the user names, for a simulation.
#pragma once

#include "jit/jit.h"
#include "simulation/board/image.h"

typedef struct {
    Strings files; // C sources, objects and shared libraries
    Strings include_directories;
    const char *source;         // the program's path, which names its header
    const BackendTarget *board; // NULL for this machine
    Diagnostics *diagnostics;
    // For the C compiler's warnings, and what the user's C prints on a board. If it is NULL, those
    // warnings become diagnostics, and Pervasives' text functions are externals like any other.
    FILE *console;
} SimLinkOptions;

// The user's code, ready for an engine. A zeroed one supplies nothing.
typedef struct {
    JitExternals host;      // on this machine
    ImageFiles objects;     // for a board
    ImageDefaults defaults; // those that the user left to sheen
    FILE *console;
} SimExternals;

// The program must be as it was lowered, so that every engine asks for the same externals. Returns
// false after reporting why. Unload the libraries of `linked->host` in both cases.
bool sim_link_externals(IrProgram *program, const SimLinkOptions *options, SimExternals *linked);
