// The rules that ir.h states: types, availability of operands, and acyclicity.
#pragma once

#include "ir/ir.h"

typedef struct {
    const char *message; // NULL if the program is well formed
    Span span;
} IrFault;

// The first fault. Unless the program was read from text, it is a bug in the compiler.
IrFault ir_find_fault(const IrProgram *program, bool may_have_cycles);
// Its message, where cycles are faults too.
const char *ir_verify(const IrProgram *program);
