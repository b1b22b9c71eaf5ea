// Replacing calls by the bodies of their callees, and loops by calls.
#pragma once

#include "ir/ir.h"

// Whether it is an IR_CALL of a node with a body; and the same, for an IR_LOOP too.
bool ir_can_inline(const IrValue *value);
bool ir_can_expand(const IrValue *value);

// Expands every call or loop that has `is_expanded` set: a call into its callee's body, where calls
// so marked are expanded in turn, and a loop into a call for each iteration. The results become
// samples, and the call a dead value. With `keep_variables`, the callee's variables become locals
// of the node, under names such as `pid.integral`, `pid_2.integral` and `pid.clamp.x`.
void ir_expand_calls(IrNode *node, bool keep_variables);

// Expands every instance of a node with a body, outermost first, and keeps its variables. Those in
// an iterator are named as `cell[2].pid.integral`. Returns how many it left, to bound the node's
// size.
size_t ir_expand_instances(IrNode *node);
