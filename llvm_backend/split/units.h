// Divides a module into units, which LLVM can compile apart from each other.
#pragma once

#include "llvm_backend/target/machine.h"
#include "support/vector.h"

typedef struct SplitUnit SplitUnit;
typedef VECTOR(SplitUnit *) SplitUnits;

// The division depends on the module alone.
SplitUnits divide_into_units(Arena *arena, LLVMModuleRef module);

// Takes a unit out of its module, as bitcode that another context can read. What the unit shares
// but the module did not export is hidden. Each unit can be taken only once, and the module is left
// fit for nothing but taking the others.
LLVMMemoryBufferRef extract_unit(Arena *arena, LLVMModuleRef module, const SplitUnit *unit);
