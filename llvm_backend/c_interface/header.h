// The C header that goes with an object file; docs/reference/c-interface.md describes it.
#pragma once

#include "llvm_backend/compile.h"

// `state` is what compile_program returned. The text lives in the program's arena.
const char *header_text(const IrProgram *program, const Target *target, StateSize state);

// The header for a simulation's C files: it has the types and the externals, but no N_state. They
// are compiled with SHEEN_LINK defined, which makes any header of header_text give way to this one:
// one left by an earlier build may not suit today's options.
#define LINK_HEADER "sheen-link.h"
const char *link_header_text(const IrProgram *program);

// What the header declares for one external, without the semicolons.
IrNames external_declarations(const IrNode *external);
