// Decides where each aggregate is computed, once the order of the step is known.
#pragma once

#include "ir/schedule/task.h"

// Fills in `base`, `location` and `slot_leader`.
void plan_storage(Arena *arena, const IrNode *node, Tasks order, IrValueFacts *facts,
                  uint32_t accumulators);
