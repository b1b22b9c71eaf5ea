// Numbers in options, with their units. Each parser returns false for any other text.
#pragma once

#include "support/monotonic.h"

#include <stdbool.h>
#include <stdint.h>

// Digits only.
bool quantity_parse_count(const char *text, uint64_t most, uint64_t *count);
// Such as `2.5ms` and `48MHz`. The result is rounded down, and must be at least 1.
bool quantity_parse_duration(const char *text, uint64_t *nanoseconds);
bool quantity_parse_frequency(const char *text, uint64_t *hertz);

// The whole cycles that fit in a duration, up to INT64_MAX.
uint64_t quantity_cycles_in(uint64_t nanoseconds, uint64_t hertz);
