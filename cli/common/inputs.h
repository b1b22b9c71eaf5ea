// Where the inputs of a run or a benchmark come from: a trace, or a seed.
#pragma once

#include "cli/common/command.h"
#include "driver/run.h"

// Start with `(Inputs){0}`, and close it whatever happens.
typedef struct {
    TraceReader *reader;
    bool has_file;
    int descriptor;
} Inputs;

// Whether the program calls one of Pervasives' text functions whose name starts so.
bool uses_console(const IrProgram *program, const char *prefix);

// Refuses options that contradict each other.
Status check_input_options(const Invocation *invocation, bool is_random);

// For rows of that layout. The trial must judge assertions.
RandomOptions random_options(Invocation *invocation, const Trial *trial, const RowLayout *layout);
// Each sets the reader.
Status open_random_inputs(Invocation *invocation, RandomOptions options, Inputs *inputs);
Status open_trace(Invocation *invocation, const IrProgram *program, const RowLayout *layout,
                  Inputs *inputs);
void close_inputs(Inputs *inputs);

// Warns if the trace was shorter than --steps.
void check_step_count(Invocation *invocation, uint64_t step_count);
