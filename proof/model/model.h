// A program as one flat set of terms, which means exactly what the interpreter computes.
#pragma once

#include "ir/leaves.h"
#include "proof/model/term.h"

// A scalar, and whether the interpreter would mark it nil.
typedef struct {
    ProofTerm *value;
    ProofTerm *is_nil;
} LeafTerms;

typedef struct {
    uint64_t offset; // in the struct of outputs
    LeafTerms leaf;
} ModelOutput;

typedef struct {
    const IrProgram *program;
    TermTable table;
    ProofTerms inputs; // they are the first terms, so an input's id is its index
    ProofTerms registers;
    VECTOR(ModelOutput) outputs; // every stored leaf, by rising offset
    IrLeaves visible;            // what the user sees of them
    ProofTerm *assumption;       // no assertion fails at this step
} ProofModel;

// For a program that ir_observe has prepared and no pass has touched. NULL if it is too large.
ProofModel *proof_model_create(Arena *arena, const IrProgram *program,
                               const IrObservation *observation);
// The visible bool of that name, or NULL.
const IrLeaf *proof_model_find_bool(const ProofModel *model, const char *name);

// The value of a visible leaf, and whether it is present at this step.
LeafTerms model_output(const ProofModel *model, const IrLeaf *leaf);
ProofTerm *model_presence(ProofModel *model, const IrLeaf *leaf);
// The value where it is present, and zero elsewhere.
ProofTerm *model_shown(ProofModel *model, const IrLeaf *leaf);
