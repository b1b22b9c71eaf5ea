// The checks that every fuzz target makes on the diagnostics.
#pragma once

#include "support/diagnostic.h"

_Noreturn void fuzz_fail(const char *reason);

// Prints the diagnostics to nowhere. Fails if a refusal came with no error, or if a message points
// outside its source.
void fuzz_check_messages(Diagnostics *diagnostics, bool was_refused);
