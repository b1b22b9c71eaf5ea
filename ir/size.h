// How much work a program gives the back end, in operations: the values that become instructions.
#pragma once

#include "ir/ir.h"

// Past this, compile time counts for more than the last few cycles: the program is *large*.
// docs/reference/compile-time.md says what changes.
enum {
    IR_LARGEST_ORDINARY_PROGRAM = 12000
};

size_t ir_node_size(const IrNode *node);
size_t ir_program_size(const IrProgram *program);
