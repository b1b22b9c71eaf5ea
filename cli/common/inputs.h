// Where the inputs of a run or a benchmark come from: a trace, or a seed.
#pragma once

#include "cli/common/command.h"
#include "driver/run.h"

// Start with `(Inputs){0}`, and call close_inputs even after a failure.
typedef struct {
    SimReader *reader;
    bool has_file;
    int descriptor;
} Inputs;

// Whether the program calls one of Pervasives' text functions whose name starts so.
bool uses_console(const IrProgram *program, const char *prefix);

// Refuses options that contradict each other.
Status check_input_options(const Invocation *invocation, bool is_random);

// The options for drawing rows of that layout. The monitor must judge assertions.
SimRandomOptions random_options(Invocation *invocation, const SimMonitor *monitor,
                                const SimRowLayout *layout);
// Each sets the reader.
Status open_random_inputs(Invocation *invocation, SimRandomOptions options, Inputs *inputs);
Status open_trace(Invocation *invocation, const IrProgram *program, const SimRowLayout *layout,
                  Inputs *inputs);
void close_inputs(Inputs *inputs);

// Warns if the trace was shorter than --steps.
void check_step_count(Invocation *invocation, uint64_t step_count);
