// The user's code on this machine: where each of a program's externals is in memory.
#pragma once

#include "ir/ir.h"
#include "support/diagnostic.h"

// A zeroed one defines nothing.
typedef struct {
    BytesMap addresses;       // by C name
    VECTOR(void *) libraries; // handles from dlopen
    const char *last_path;    // of the latest of them
} JitExternals;

// Loads a shared library, which may call those that were loaded before it. Returns false after
// reporting a failure.
bool jit_load_library(JitExternals *externals, const char *path, Diagnostics *diagnostics);
void jit_unload_libraries(JitExternals *externals);

void jit_define(Arena *arena, JitExternals *externals, const char *symbol, void *address);
// Takes the definition from the first of the libraries that has one. Returns false if none has.
bool jit_define_from_libraries(Arena *arena, JitExternals *externals, const char *symbol);

// Where one of an external's symbols is: among the definitions, else in libm, else NULL.
void *jit_address(const JitExternals *externals, const IrNode *external, const char *symbol);

void jit_report_missing(Diagnostics *diagnostics, const IrNode *external, const char *symbol);
