// Finds a program's externals in the files that the user names, for a simulation.
#pragma once

#include "jit/jit.h"
#include "runtime/console/console.h"
#include "support/diagnostic.h"
#include "support/files.h"

typedef struct {
    IrNames files; // C sources, objects and shared libraries
    IrNames include_directories;
    const char *source;  // the program's path, which names its header
    const Target *board; // NULL for this machine
    Diagnostics *diagnostics;
    FILE *console; // for the C compiler's warnings, and what the user's C prints on a board
} LinkOptions;

// The user's code, ready for an engine. A zeroed one supplies nothing.
typedef struct {
    BytesMap definitions;                     // by C name; on this machine, each is an address
    VECTOR(void *) libraries;                 // on this machine: handles from dlopen
    VECTOR(FileContents) objects;             // for a board
    VECTOR(const ConsoleFunction *) defaults; // those that the user left to sheen
    FILE *console;
} Linked;

// The program must be as it was lowered, so that every engine asks for the same externals. On
// failure it returns false, and has either reported a fault of the program or set `*error`. Dispose
// of `linked` in both cases.
bool link_externals(IrProgram *program, const LinkOptions *options, Linked *linked,
                    const char **error);
void linked_dispose(Linked *linked);

// Where one of an external's symbols is on this machine: in the user's code, else in libm, else
// NULL.
void *linked_address(const Linked *linked, const IrNode *external, const char *symbol);

// jit_create, with the user's code for its symbols. It fails as link_externals does, with NULL.
Jit *linked_jit(const Linked *linked, const IrProgram *program, JitOptions options,
                Diagnostics *diagnostics, const char **error);

void report_missing_external(Diagnostics *diagnostics, const IrNode *external, const char *symbol);
