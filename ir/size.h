// Two measures of a program: the work that it gives the compiler, and what one step needs.
#pragma once

#include "ir/ir.h"

// Past this, compile time counts for more than the last few cycles: the program is *large*.
// docs/reference/compile-time.md says what changes.
enum {
    IR_LARGEST_ORDINARY_PROGRAM = 12000
};

// In operations: the values that become instructions.
size_t ir_node_size(const IrNode *node);
size_t ir_program_size(const IrProgram *program);

// What one step of a program needs, with every call and loop multiplied out. The figures are of
// the IR as it stands, and are reals because nested loops overflow any integer.
typedef struct {
    double calls;       // of nodes and of the bodies of loops, if every clock ticks
    double instances;   // that have state
    double state_bytes; // without padding
    double stack_bytes; // for the values along the costliest chain of calls, if none shares a place
    double value_bytes; // of the values of all the nodes, each node counted once
} IrFootprint;

IrFootprint ir_footprint(const IrProgram *program);
