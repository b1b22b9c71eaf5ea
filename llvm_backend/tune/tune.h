// Two passes over LLVM's optimised IR, which make its code generator do better on small cores.
#pragma once

#include "llvm_backend/codegen/codegen.h"

// Rewrites the module to compute booleans and bytes in 32-bit words. It leaves dead instructions.
void widen_small_values(Codegen *codegen);

// Orders the instructions of each basic block, in place of LLVM's scheduler.
void schedule_instructions(Codegen *codegen);
