// A model as a transition system in decision diagrams. It is an over-approximation: a term that is
// abstracted becomes a free variable, so the system can do all that the program can, and maybe
// more.
#pragma once

#include "proof/diagrams/word.h"
#include "proof/model/term.h"

typedef enum {
    KEEP_CONTROL,  // bools and enumerations
    KEEP_INTEGERS, // integers too, bit by bit
} Precision;

// An input, a register, or an abstracted term, which may be anything at each step.
typedef struct {
    ProofTerm *term;
    uint32_t width;   // in bits; any higher bits of its type are zero
    uint32_t *levels; // of each bit; for a register, the next value is one level further down
} SystemVariable;

typedef struct {
    bool *is_kept; // by id: the variables, and the terms that are computed from them
    VECTOR(SystemVariable) all;
    uint32_t level_count;
} VariableOrder;

typedef enum {
    LEVEL_FREE,    // a bit of an input or of an abstracted term
    LEVEL_CURRENT, // of a register
    LEVEL_NEXT,
} LevelRole;

// What the variable at one level of the diagrams stands for.
typedef struct {
    LevelRole role;
    const SystemVariable *variable;
    uint32_t bit;
} Level;

typedef struct {
    Arena *arena;
    BddManager *bdds;
    VariableOrder variables;
    Level *levels;
    BddWord *words; // by id, for the terms that are kept
    Bdd initial;    // the initial state
    Bdd registers;  // the cube of their current bits
    Bdd possible;   // the free variables are in their ranges, and comparisons agree
} System;

// system.c
// Encodes the roots' cone of influence. NULL if that spends the budget.
System *system_create(Arena *arena, const TermTable *table, ProofTerms roots, Precision precision,
                      size_t budget);
Bdd system_bool(const System *system, const ProofTerm *term);
// What a register's bit will be at the next step.
Bdd system_next(const System *system, Level level);

// Finds a satisfying assignment, a truth for each level, with numbers near zero.
void system_pick(const System *system, Bdd function, bool *truths);
IrScalar system_read(const SystemVariable *variable, const bool *truths);
// The one state that the levels in that role describe.
Bdd system_state(const System *system, const bool *truths, LevelRole role);

// variables.c
// The variables in the roots' cone of influence, and their levels.
VariableOrder system_order_variables(Arena *arena, const TermTable *table, ProofTerms roots,
                                     Precision precision);
bool system_abstracts(const ProofTerm *term, Precision precision);

// comparisons.c
// What holds among the abstracted comparisons whatever the numbers are: `t < 18` and `t > 22`
// exclude each other, as do `a < b` and `a = b`.
Bdd system_comparisons_agree(const System *system);
