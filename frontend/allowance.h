// What checking or lowering a program may cost, which grows with its text.
#pragma once

#include "support/diagnostic.h"

// Raises the budget that is in force, to fit a program of this many tokens.
void allowance_raise(size_t token_count);

// Calls `work` on a budget. If that runs out, it reports error[limit] and returns false.
bool allowance_run(Diagnostics *diagnostics, size_t token_count, void (*work)(void *context),
                   void *context);
