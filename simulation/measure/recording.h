// The inputs of a whole run, held in memory so that reading them is no part of what is measured.
#pragma once

#include "simulation/inputs/monitor.h"
#include "simulation/trace/read/reader.h"

typedef struct {
    const SimRowLayout *layout; // the monitor's
    size_t step_count;
    const char *inputs;   // a struct for each step
    const char *presence; // for each step, the part of a row that says which of them are present
} SimRecording;

typedef enum {
    RECORDING_DONE,
    RECORDING_REFUSED,
    RECORDING_ASSERTION_FAILED, // one that the monitor judges
} SimRecordingEnd;

// `reader` fills rows of the monitor's layout. A failure has been reported.
SimRecordingEnd sim_record_inputs(const SimMonitor *monitor, SimReader *reader, uint64_t most_steps,
                                  Diagnostics *diagnostics, SimRecording *recording);

// Steps are indexed from 0.
const void *recorded_inputs(const SimRecording *recording, size_t index);
SimRow sim_recorded_row(Arena *arena, const SimRecording *recording, size_t index);
// A hash of the names and the values, whatever their order and their padding.
uint64_t sim_recording_digest(Arena *arena, const SimRecording *recording);
