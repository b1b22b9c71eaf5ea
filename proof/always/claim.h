// A safety claim about a model, and the three ways in which prove.c works on one.
#pragma once

#include "proof/model/model.h"
#include "proof/system/relation.h"

// That `failure` is false at every step up to which `assumption` has held.
typedef struct {
    const ProofModel *model;
    ProofTerm *failure;
    ProofTerm *assumption;
} Claim;

// For each step, a value for each input of the model.
typedef VECTOR(IrScalar *) Stimulus;

// evaluator.c: runs the terms of a claim on numbers

ProofTerms claim_roots(Arena *arena, Claim claim);
// Each input at zero, or at the start of a subrange that lacks it.
IrScalar *claim_default_inputs(Arena *arena, const ProofModel *model);

// A value that is not known depends on an external.
typedef struct {
    IrScalar scalar;
    uint64_t is_known; // as wide as the scalar, so that a state has no padding
} Ternary;

typedef enum {
    STEP_FORBIDDEN, // an assertion fails, or may
    STEP_PASSED,
    STEP_FAILED, // whatever the externals give
} StepResult;

// A state is a value for each of `registers`.
typedef struct {
    Claim claim;
    ProofTerms cone;
    ProofTerms registers;
    Ternary *values; // by id
    Ternary *initial;
} Evaluator;

Evaluator evaluator_create(Arena *arena, Claim claim);
// `next` may be `state`.
StepResult evaluator_step(const Evaluator *evaluator, const Ternary *state, const IrScalar *inputs,
                          Ternary *next);
bool evaluator_refutes(Arena *arena, const Evaluator *evaluator, Stimulus stimulus);

// reach.c: decides a claim on one abstraction of its model

typedef enum {
    REACH_NEVER, // so the program does not fail either
    REACH_FOUND, // the abstraction fails, and the program may
    REACH_SPENT,
} ReachEnd;

typedef struct {
    ReachEnd end;
    size_t safe_steps; // no trace of this many steps fails
    Stimulus stimulus; // if found, a shortest trace on which the abstraction fails
} Reach;

// Only the stimulus is left in the arena.
Reach reach_failure(Arena *arena, Claim claim, Precision precision, Direction direction,
                    size_t budget);
// Whether it could be shown that every infinite run breaks the assumption.
bool reach_is_vacuous(Claim claim, Precision precision, size_t budget);

// search.c: looks for a failing trace among likely numbers

// The shortest that it finds, or an empty one, which proves nothing. `hint` has inputs worth trying
// at each step, if any. No trace of `safe_steps` fails. The time is in proportion to the budget.
Stimulus search_failure(Arena *arena, const Evaluator *evaluator, Stimulus hint, size_t safe_steps,
                        size_t budget);
