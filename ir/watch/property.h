// Makes a run check that a bool of the main node is always true.
#pragma once

#include "ir/ir.h"

// Adds an assertion on the output or local of each name, or on a part of one such as `r.ok` or
// `a[2]`. They are the program's last, so any other that fails in the same step is reported
// instead. Returns the first name that is not that of a bool, or NULL.
const char *ir_assert_properties(IrProgram *program, IrNames names);
