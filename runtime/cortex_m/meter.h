// Measures steps: in instructions under QEMU, and in cycles on hardware.
#pragma once

#include <stdint.h>

#define METER_OVERFLOW UINT32_MAX

typedef void StepFunction(void *state, const void *inputs, void *outputs);

// Returns the name of the counter that it uses.
const char *sheen_meter_start(void);
// From the step's first instruction to its return, or METER_OVERFLOW.
uint32_t sheen_meter_count(StepFunction *step, void *state, const void *inputs, void *outputs);
// The most bytes of stack that a step has written to so far, or METER_OVERFLOW.
uint32_t sheen_meter_stack(void);
