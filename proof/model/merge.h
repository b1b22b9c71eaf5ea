// Makes the state of a model smaller.
#pragma once

#include "proof/model/model.h"

// Replaces the registers that are constant or equal by induction, such as two of `pre x`.
void merge_registers(ProofModel *model);
