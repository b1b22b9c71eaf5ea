// The C header that goes with an object file; docs/reference/c-interface.md describes it.
#pragma once

#include "llvm_backend/compile.h"

// `state` is what backend_compile returned. The text lives in the program's arena.
const char *backend_header(const IrProgram *program, const BackendTarget *target,
                           BackendStateSize state);

// The header for a simulation's C files: it has the types and the externals, but no N_state. Those
// files are compiled with SHEEN_LINK defined, which makes a header from backend_header include this
// one in its own place. A header left by an earlier build may not suit the present options.
#define LINK_HEADER "sheen-link.h"
const char *backend_link_header(const IrProgram *program);

// What the header declares for one external, without the semicolons.
Strings backend_external_declarations(const IrNode *external);
