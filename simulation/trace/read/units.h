// Tells the row of units that loggers put under a header from a row of mistakes.
#pragma once

#include <stdbool.h>

// Such as `km/h`, `[V]`, `(rpm)` or `bool`.
bool is_unit(const char *text);
