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

// The type that an operand must have, if the rest of the value fixes it; otherwise NULL. It does
// not look at literal operands, which the text's reader has yet to make when it asks.
const IrType *ir_implied_type(const IrValue *value, uint32_t index);
// How many operands it must have. A merge and a concatenation may have more.
uint32_t ir_fewest_operands(const IrValue *value);
