// Reports a bound in the terms of the user's program.
#pragma once

#include "llvm_backend/timing/paths/wcet.h"
#include "llvm_backend/timing/timing.h"

// Fills in the gaps, the clocks and the lines. `debug_image` is the same code, with its DWARF.
void explain_bound(const IrProgram *program, const Listing *listing, const Image *debug_image,
                   const WcetBound *bound, BackendTiming *timing);
