// Shortens a trace that makes an assertion fail, so that it still does.
#pragma once

#include "simulation/inputs/monitor.h"

// Rows in a monitor's layout, one after the other.
typedef struct {
    unsigned char *bytes;
    size_t count;
} SimRows;

// Removes steps, and makes inputs keep their value, as long as the assertion that fails first stays
// the same. The rows then say which inputs are present. They stay as they are if none fails.
void sim_shrink_rows(const SimMonitor *monitor, SimRows *rows);
