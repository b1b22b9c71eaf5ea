// What an abstraction of a model leaves free, and the order in which decision diagrams test it.
#pragma once

#include "proof/model/term.h"

typedef enum {
    KEEP_CONTROL,  // bools and enumerations
    KEEP_INTEGERS, // integers too, bit by bit
} Precision;

// An input, a register, or a term that is abstracted: it may be anything at each step.
typedef struct {
    ProofTerm *term;
    uint32_t width;   // the bits above are zero
    uint32_t *levels; // of each bit; the next value of a register's is one level below
} SystemVariable;

typedef struct {
    bool *is_kept; // by id: the variables, and the terms that are computed from them
    VECTOR(SystemVariable) all;
    uint32_t level_count;
} VariableOrder;

VariableOrder variables_of(Arena *arena, const TermTable *table, ProofTerms roots,
                           Precision precision);
bool is_abstracted(const ProofTerm *term, Precision precision);
