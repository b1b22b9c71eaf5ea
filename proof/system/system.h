// An abstraction of a model in decision diagrams. It can do all that the program can, and no more
// unless some term is abstracted.
#pragma once

#include "proof/diagrams/word.h"
#include "proof/system/variables.h"

typedef enum {
    LEVEL_FREE,    // a bit of an input or of an abstracted term
    LEVEL_CURRENT, // of a register
    LEVEL_NEXT,
} LevelRole;

typedef struct {
    LevelRole role;
    const SystemVariable *variable;
    uint32_t bit;
} Level;

typedef struct {
    Logic logic;
    VariableOrder variables;
    Level *levels;
    BddWord *words; // by id, for the terms that are kept
    Bdd initial;    // the state
    Bdd registers;  // the conjunction of their current bits
    Bdd possible;   // the free variables are in their ranges, and comparisons agree
} System;

// Encodes what the roots depend on. NULL if that spends the budget.
System *system_create(Arena *arena, const TermTable *table, ProofTerms roots, Precision precision,
                      size_t budget);
Bdd system_bool(const System *system, const ProofTerm *term);
// What a register's bit will be at the next step.
Bdd system_next(const System *system, Level level);

// Sets a truth for each level so as to satisfy the function, with numbers near zero.
void system_pick(const System *system, Bdd function, bool *truths);
Scalar system_read(const SystemVariable *variable, const bool *truths);
// The one state that the levels in that role describe.
Bdd system_state(const System *system, const bool *truths, LevelRole role);
