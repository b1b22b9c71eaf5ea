// Runs the terms of a claim on numbers.
#pragma once

#include "proof/always/claim.h"

// A value that is not known depends on an external.
typedef struct {
    Scalar scalar;
    uint64_t is_known; // as wide as the scalar, so that a state has no padding
} Reading;

typedef enum {
    STEP_FORBIDDEN, // an assertion fails, or may
    STEP_PASSED,
    STEP_FAILED, // whatever the externals give
} StepResult;

// A state is a reading for each of `registers`.
typedef struct {
    Claim claim;
    ProofTerms cone;
    ProofTerms registers;
    Reading *readings; // by id
    Reading *initial;
} Evaluator;

Evaluator evaluator_create(Arena *arena, Claim claim);
// `next` may be `state`.
StepResult evaluator_step(const Evaluator *evaluator, const Reading *state, const Scalar *inputs,
                          Reading *next);
bool evaluator_refutes(Arena *arena, const Evaluator *evaluator, Stimulus stimulus);
