// The C header that goes with an object file; docs/reference/c-interface.md describes it.
#pragma once

#include "llvm_backend/compile.h"

// `state` is what backend_compile returned. The text lives in the program's arena.
const char *backend_header(const IrProgram *program, const BackendTarget *target,
                           BackendStateSize state);

// The header for a simulation's C files: it has the types and the externals, but no N_state. They
// are compiled with SHEEN_LINK defined, which makes any header of backend_header give way to this
// one: one left by an earlier build may not suit today's options.
#define LINK_HEADER "sheen-link.h"
const char *backend_link_header(const IrProgram *program);

// What the header declares for one external, without the semicolons.
Strings backend_external_declarations(const IrNode *external);
