// The inputs of a whole run, held in memory so that reading them is no part of what is measured.
#pragma once

#include "simulation/inputs/trial.h"
#include "simulation/trace/read/reader.h"

typedef struct {
    const RowLayout *layout; // the trial's
    size_t step_count;
    const char *inputs;   // a struct for each step
    const char *presence; // for each step, the part of a row that says which of them are present
} Recording;

typedef enum {
    RECORDING_DONE,
    RECORDING_REFUSED,
    RECORDING_ASSERTION_FAILED, // one that the trial judges
} RecordingEnd;

// `reader` fills rows of the trial's layout. A failure has been reported.
RecordingEnd record_inputs(const Trial *trial, TraceReader *reader, uint64_t most_steps,
                           Diagnostics *diagnostics, Recording *recording);

// Steps are indexed from 0.
const void *recorded_inputs(const Recording *recording, size_t index);
Row recorded_row(Arena *arena, const Recording *recording, size_t index);
// A hash of the names and the values, whatever their order and their padding.
uint64_t recording_digest(Arena *arena, const Recording *recording);
