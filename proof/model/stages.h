// The stages in which a model is built.
#pragma once

#include "proof/model/model.h"

// flatten.c
// Fills in a model that has only its program and an empty table. False if it is too large.
bool model_flatten(ProofModel *model);

// operations.c
// Fills in the leaves of a value, given those of its operands; `leaves` is indexed by id. It leaves
// alone the kinds that involve an instance: inputs, registers, calls, results, restarts and
// assertions.
void model_compute(TermTable *table, const IrValue *value, LeafTerms *const *leaves);
// The index of the first leaf of a field or a cell.
uint64_t model_first_leaf(const IrType *type, uint32_t part);
// The value itself if it has a name, or else the one that it samples.
const IrValue *model_named_origin(const IrValue *value);

// reduce.c
// Merges the registers that are constant or equal, such as two of `pre x`, and sets the
// `needed_bits` of every integer.
void model_reduce(ProofModel *model);
