// Whether a bool is true at every step where it is present, in runs that keep the assertions.
#pragma once

#include "proof/diagrams/bdd.h"
#include "proof/model/model.h"

typedef enum {
    VERDICT_PROVED,
    VERDICT_REFUTED,
    VERDICT_UNKNOWN,
} ProofVerdict;

// One step as the interpreter ran it: the struct of outputs, then that of inputs.
typedef struct {
    unsigned char *bytes;
    bool *is_nil; // for each byte at which a leaf starts
} ProofStep;

typedef struct {
    ProofVerdict verdict;
    size_t safe_steps; // unless proved: no trace of this many steps fails

    bool needs_assertions; // it was proved with them, and not without
    bool is_vacuous;       // they fail sooner or later in every run

    VECTOR(ProofStep) rows; // of a refutation
    bool ends_in_nil;       // the refutation ends in a nil, and not in false

    bool is_spent;         // unknown: a larger budget might settle it
    ProofTerms abstracted; // unknown: the terms left free by the finest analysis that finished
} Proof;

// `claimed` is a visible bool of the model. A step has its inputs at `input_offset`.
Proof proof_of_always(Arena *arena, ProofModel *model, const IrLeaf *claimed, size_t input_offset,
                      size_t budget);
