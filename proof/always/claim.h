// A safety claim about a model, and the three ways in which prove.c works on one.
#pragma once

#include "proof/model/model.h"
#include "proof/system/relation.h"

// The claim is that `failure` is false at every step, for as long as `assumption` has been true at
// that step and all those before.
typedef struct {
    const ProofModel *model;
    ProofTerm *failure;
    ProofTerm *assumption;
} Claim;

// For each step, a value for each input of the model.
typedef VECTOR(IrScalar *) Stimulus;

// evaluator.c: runs the terms of a claim on numbers

// The failure and the assumption: all that the claim depends on lies in their cone of influence.
ProofTerms claim_roots(Arena *arena, Claim claim);
// Each input at zero, or at the low end of its subrange if that excludes zero.
IrScalar *claim_default_inputs(Arena *arena, const ProofModel *model);

// A value that is not known depends on an external.
typedef struct {
    IrScalar scalar;
    uint64_t is_known; // as wide as the scalar, so that a state has no padding
} Ternary;

typedef enum {
    STEP_FORBIDDEN, // an assertion fails, or may
    STEP_PASSED,
    STEP_FAILED, // the claim fails, whatever the externals give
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
// Whether the claim fails at the last step of the stimulus, and the assumption holds at every step.
bool evaluator_refutes(Arena *arena, const Evaluator *evaluator, Stimulus stimulus);

// reach.c: decides a claim on one abstraction of its model

typedef enum {
    REACH_NEVER, // the abstraction cannot fail, so neither can the program
    REACH_FOUND, // the abstraction fails, and the program may
    REACH_SPENT, // the budget ran out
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

// Returns the shortest failing trace that it finds, or an empty one, which proves nothing. `hint`
// may give inputs worth trying at each step. The caller knows that no trace of `safe_steps` steps
// fails, so the search stops at one step more. Its time is in proportion to the budget.
Stimulus search_failure(Arena *arena, const Evaluator *evaluator, Stimulus hint, size_t safe_steps,
                        size_t budget);
