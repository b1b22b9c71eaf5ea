// Compiles a large module on all the cores, to an object whose bytes do not depend on their number.
#pragma once

#include "llvm_backend/codegen/codegen.h"

// Only little-endian ELF objects can be joined.
bool can_split(const Codegen *codegen);

// The module is of no further use afterwards.
BackendCompiled compile_in_units(Codegen *codegen);
