// From an LLVM module to an object, assembly or LLVM's text.
#pragma once

#include "llvm_backend/codegen/codegen.h"

// Verifies, optimises and emits the module. LLVM's errors, fatal ones too, come back in the result,
// whose `state` is not set.
BackendCompiled emit_module(Codegen *codegen);

// LLVM's code generators turn large copies and fills into calls to memcpy and its kin. This
// replaces them with code in the module. The optimiser makes new ones, so it must have run already.
void replace_memory_intrinsics(Codegen *codegen);
