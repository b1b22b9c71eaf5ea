// Terms: scalar expressions without clocks, calls or nil, each of which has a value at every step.
// Together they are a word-level sequential circuit.
#pragma once

#include "ir/fold.h"
#include "ir/leaves.h"

typedef enum {
    PROOF_CONSTANT,
    PROOF_INPUT,
    PROOF_EXTERNAL, // a result of code that sheen cannot see into
    PROOF_REGISTER,
    PROOF_OPERATOR,
    PROOF_SELECT, // condition, if true, if false
} ProofTermKind;

typedef struct ProofTerm ProofTerm;
struct ProofTerm {
    ProofTermKind kind;
    uint32_t id; // greater than those of its operands
    const IrType *type;
    IrOperator op;
    uint32_t operand_count;
    ProofTerm *operands[3];
    IrScalar scalar;        // a constant, or the initial value of a register
    ProofTerm *next;        // of a register
    const IrLeaf *subrange; // of an integer input that has one; otherwise NULL
    uint64_t offset;        // of an input, in the struct of inputs
    const char *name;       // what the user would call it, if its span does not say
    Span span;
    uint32_t needed_bits; // of an integer in a finished model: all higher bits are always zero
};

typedef VECTOR(ProofTerm *) ProofTerms;

// Start with `(TermTable){.arena = arena, .bool_type = type}`.
typedef struct {
    Arena *arena;
    const IrType *bool_type;
    ProofTerms all;  // by id
    BytesMap unique; // constants, operators and selects, by their contents
} TermTable;

// A fresh input, result of an external, or register.
ProofTerm *term_variable(TermTable *table, ProofTerm description);
ProofTerm *term_constant(TermTable *table, const IrType *type, IrScalar scalar);
ProofTerm *term_bool(TermTable *table, bool truth);
// An operator or a select.
ProofTerm *term_compute(TermTable *table, ProofTerm description);
ProofTerm *term_select(TermTable *table, ProofTerm *condition, ProofTerm *if_true,
                       ProofTerm *if_false);
ProofTerm *term_not(TermTable *table, ProofTerm *operand);
ProofTerm *term_and(TermTable *table, ProofTerm *left, ProofTerm *right);
ProofTerm *term_or(TermTable *table, ProofTerm *left, ProofTerm *right);
ProofTerm *term_compare(TermTable *table, IrOperator op, ProofTerm *left, ProofTerm *right,
                        Span span);
// Whether a bool or an enumeration has that case.
ProofTerm *term_is_case(TermTable *table, ProofTerm *selector, uint64_t index);

// The cone of influence: all that the roots depend on, at this step or an earlier one, by rising
// id.
ProofTerms term_cone(Arena *arena, const TermTable *table, ProofTerms roots);
// Whether an input may take that value.
bool term_admits(const ProofTerm *term, IrScalar value);
// ir_fold for an operator's term. An operand that is not known is NULL.
IrFolded term_fold(const ProofTerm *term, const IrScalar *left, const IrScalar *right);
