// The user's variables, kept where a debugger finds them.
//
// At -O0 each is copied to a slot of its own as soon as it has its value, since the place where it
// was computed may be reused within the step. The copies are made with or without debug
// information, so that the code that is debugged is the code that runs. Only the JIT does without.
#pragma once

#include "llvm_backend/codegen/body.h"

bool keeps_variables(const Generator *generator);
// What schedule_node must show, or NULL.
const bool *values_to_show(const Generator *generator, const IrNode *node);

// The rest do nothing unless variables are kept. This comes first, in the step's own function.
void reserve_variables(Body *body);
// Copies the inputs, and describes all the variables. `frame` is NULL unless the step has parts.
void open_step_variables(Body *body, LLVMValueRef frame);
// Describes those that a part computes or reads.
void open_part_variables(Body *body, IrStatements part);
void show_value(Body *body, const IrValue *value);
