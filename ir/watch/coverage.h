// Lets a simulation see which states and transitions each step reaches.
#pragma once

#include "ir/ir.h"

// Adds a last output to the main node: an array with a bool for each of the program's coverage
// points, which is true in the steps that reach it. There must be a coverage point, and no
// recursion without bound.
void ir_expose_coverage(IrProgram *program);
