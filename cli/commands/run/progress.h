// One line on standard error that says how far a long run has come.
#pragma once

#include "simulation/run/simulation.h"

typedef struct {
    Progress interface;
    uint64_t most_steps;
    int trace; // the descriptor of the inputs, or -1
    uint64_t start;
    uint64_t next_drawing;
    bool is_drawn;
} ProgressLine;

// Whether standard error is a terminal that can redraw a line.
bool can_show_progress(void);
ProgressLine progress_line_start(uint64_t most_steps, int trace);
void progress_line_erase(ProgressLine *line);
