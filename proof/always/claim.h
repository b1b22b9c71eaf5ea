// What is to be proved, and the traces that may refute it.
#pragma once

#include "proof/model/model.h"

// That `failure` is false at every step up to which `assumption` has held.
typedef struct {
    const ProofModel *model;
    ProofTerm *failure;
    ProofTerm *assumption;
} Claim;

// For each step, a value for each input of the model.
typedef VECTOR(Scalar *) Stimulus;

ProofTerms claim_roots(Arena *arena, Claim claim);
// Each input at zero, or at the start of a subrange that lacks it.
Scalar *plain_inputs(Arena *arena, const ProofModel *model);
