// Makes a node say how far it is from satisfying its assertions, to guide a search for inputs.
#pragma once

#include "ir/trial/groups.h"

// Adds an output, an array of binary64 with some measures for each group: its distance, which is
// zero if its conditions all hold, then the left and right sides of each comparison of numbers in
// them. Adds an input too, a binary64 that says how much the gap between two sides weighs. Returns
// the index of each group's first measure, and after those the count of them all.
const size_t *ir_add_distances(IrNode *node, IrGroups groups);
