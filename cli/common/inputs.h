// Where the inputs of a run or a benchmark come from: a trace, or a seed.
#pragma once

#include "cli/common/command.h"
#include "simulation/inputs/trial.h"
#include "simulation/trace/read/reader.h"

// Start with `(Inputs){0}`, and close it whatever happens.
typedef struct {
    Trial trial;
    TraceReader *reader;
    bool has_file;
    int descriptor;
} Inputs;

// Refuses options that contradict each other.
Status check_input_options(const Invocation *invocation, bool is_random);

// The program must be as it was lowered, and not linked yet.
Status prepare_trial(Invocation *invocation, IrProgram *program, bool judges_assertions,
                     Inputs *inputs);
// Each sets the reader, for rows of that layout. The first needs a trial that judges assertions.
Status open_random_inputs(Invocation *invocation, const RowLayout *layout, Inputs *inputs);
Status open_trace(Invocation *invocation, const IrProgram *program, const RowLayout *layout,
                  Inputs *inputs);
void close_inputs(Inputs *inputs);

// Warns if the trace was shorter than --steps.
void check_step_count(Invocation *invocation, uint64_t step_count);
