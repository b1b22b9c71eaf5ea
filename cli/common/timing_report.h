// Prints a bound on a step, as text or as JSON.
#pragma once

#include "cli/common/json.h"

typedef struct {
    const char *node;
    const BackendTarget *target;
    BackendTiming timing;
    uint32_t wait_states;
    uint64_t clock_hertz;   // 0 if it is not known
    bool takes_assumptions; // the command has `--assume`
    bool has_deadline;
    uint64_t deadline; // in cycles
} TimingReport;

// A partial bound never meets one.
bool timing_meets_deadline(const TimingReport *report);

void timing_print(Arena *arena, const TimingReport *report, FILE *stream);
json_t *timing_as_json(const Invocation *invocation, const TimingReport *report);
