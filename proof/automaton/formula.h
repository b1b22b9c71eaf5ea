// Functions of a system's free variables, written in the user's terms.
#pragma once

#include "proof/system/system.h"

// What the user calls each variable.
typedef struct {
    const System *system;
    const char **texts; // by variable; no two are alike
} FormulaNames;

FormulaNames formula_names(const System *system);
// A short formula that agrees with the function wherever `care` holds. One that would be long ends
// in `or ...`.
const char *formula_text(FormulaNames names, Bdd function, Bdd care);
