// The body of the innermost loop over a sorted array: it computes any one cell from its indices.
#pragma once

#include "ir/passes/reroll/cells.h"

// The body's inputs are the last index, then the other indices from the first, then a value for
// each of `*invariants`, which are available on the array's clock. Its outputs are the last index
// plus one, and the cell. The cells' registers become arrays in `node`, among the invariants.
IrNode *cell_body(Arena *scratch, IrNode *node, const CellArray *sorted, IrValues *invariants);

// A new body with those inputs for `count` indices, and its first output. `indices` gets them in
// the order of the dimensions.
IrNode *body_with_indices(IrNode *node, Span span, size_t count, IrValue **indices);
