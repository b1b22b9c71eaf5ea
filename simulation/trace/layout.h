// The main node's variables as a trace sees them: a row that holds the struct of outputs, then that
// of inputs, and a column for each scalar in them.
#pragma once

#include "simulation/trace/row/column.h"
#include "support/diagnostic.h"

typedef struct {
    SimColumns columns; // the inputs, the outputs, then the locals
    bool has_inputs;    // whether any column is one
    size_t output_size;
    size_t input_offset;
    size_t input_size;
} SimRowLayout;

static inline size_t sim_row_layout_size(const SimRowLayout *layout) {
    return layout->input_offset + layout->input_size;
}

// Returns false if it reported a variable that no trace can hold.
bool sim_row_layout(const IrObservation *observation, Diagnostics *diagnostics,
                    SimRowLayout *layout);
