// What a run says of itself once it has ended.
#pragma once

#include "simulation/run/pace.h"
#include "simulation/run/summary.h"

#include <stdio.h>

// The number of steps, then a line for each output.
void print_summary(Arena *arena, const Summary *summary, uint64_t step_count, FILE *stream);
// The overruns and the jitter.
void print_pace(Arena *arena, const Pace *pace, FILE *stream);
