// What tells two control states apart.
#pragma once

#include "proof/model/model.h"

// The bools and enumerations among the outputs, the presence of every output, and the conditions
// that choose how a number is computed. Each is zero at the steps where it does not matter.
ProofTerms observations_of(Arena *arena, ProofModel *model);
