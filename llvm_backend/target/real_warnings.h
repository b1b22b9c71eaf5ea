// Warnings for an optimised program whose reals do not suit the target. Each is given once.
#pragma once

#include "ir/ir.h"
#include "llvm_backend/target/target.h"
#include "support/diagnostic.h"

// If it computes with 64-bit reals, and the FPU has only 32 bits.
void backend_warn_of_software_reals(const IrProgram *program, const BackendTarget *target,
                                    Diagnostics *diagnostics);
// If it computes with reals, and the target may give them other bits than a simulation does.
void backend_warn_of_deviant_reals(const IrProgram *program, const BackendTarget *target,
                                   Diagnostics *diagnostics);
