// Instruments a program for a simulation. Whatever a run shows or checks beyond the user's outputs
// becomes a further output or an assertion of the main node, so no engine needs to know of it.
//
//   observe.c   outputs for the locals, and for whether each variable is present
//   property.c  assertions for `--always`
//   coverage.c  an output that says which states and transitions a step reaches
#pragma once

#include "ir/interface.h"

typedef enum {
    IR_ROLE_INPUT,
    IR_ROLE_OUTPUT,
    IR_ROLE_LOCAL,
} IrRole;

// A variable of the main node, and where a step leaves its value.
typedef struct {
    const char *name;
    Span span;
    IrRole role;
    const IrType *type;
    bool has_range;
    int64_t low;
    int64_t high;
    IrLeafRanges leaf_ranges;
    uint64_t offset;          // in the struct of inputs for an input, else in that of outputs
    bool has_presence;        // false if it is on the base clock
    uint64_t presence_offset; // of a bool in the struct of outputs, even for an input
} IrObserved;

typedef struct {
    IrInterface interface;        // of the rewritten node
    VECTOR(IrObserved) variables; // the inputs, the outputs, then the locals
} IrObservation;

// Makes the variables of the nodes that the main one calls, at any depth, locals of its own, which
// ir_observe will show: `pid.integral`. Returns how many instances were not inlined, because the
// program is too large.
size_t ir_open_instances(IrProgram *program);

// Call it once, before ir_optimise or ir_interpreter_create. A local that a trace cannot show,
// since it holds a string, is left out.
IrObservation ir_observe(IrProgram *program, bool with_locals);

// Adds an assertion on the output or local of each name, or on a part of one such as `r.ok` or
// `a[2]`. They are the program's last, so any other that fails in the same step is reported
// instead. Returns the first name that is not that of a bool, or NULL.
const char *ir_assert_properties(IrProgram *program, Strings names);

// Adds a last output to the main node: an array with a bool for each of the program's coverage
// points, which is true in the steps that reach it. There must be a coverage point, and no
// recursion without bound.
void ir_expose_coverage(IrProgram *program);
