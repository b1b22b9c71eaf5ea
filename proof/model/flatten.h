// From the IR to terms.
#pragma once

#include "proof/model/model.h"

// Fills in a model that has only its program and an empty table. False if it is too large.
bool flatten_program(ProofModel *model);
