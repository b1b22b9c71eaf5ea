// The stateless operations of the IR, on values that are taken apart into their scalars.
#pragma once

#include "proof/model/model.h"

// The index of the first leaf of a field or a cell.
uint64_t first_leaf(const IrType *type, uint32_t part);

// Fills `result`, given the leaves of the node's values by id. It leaves alone the kinds of value
// that involve an instance: inputs, registers, calls, results, restarts and assertions.
void compute_leaves(TermTable *table, const IrValue *value, SymbolicLeaf *const *known,
                    SymbolicLeaf *result);
