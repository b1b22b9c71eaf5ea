// The inputs of a run, kept as a list of changes. Each is a text under a column's name, so another
// version of the program can replay them, and a long run takes no more memory than a short one.
#pragma once

#include "simulation/trace/row/column.h"

typedef struct {
    uint64_t step; // the number of steps before it takes effect
    const char *column;
    const char *value;
} Setting;

typedef struct {
    Arena *arena;
    VECTOR(Setting) settings; // by rising step
} Script;

Script *script_create(void);
void script_destroy(Script *script);

// Adds a setting, and drops that column's settings for the same step or a later one.
void script_set(Script *script, Setting setting);
// A new script that starts with the values which this one has after `step` steps.
Script *script_from(const Script *script, uint64_t step);

// Stores a value, where `.` is an absent signal. Returns false if the column cannot hold it.
bool script_store_input(const SimColumn *column, const char *value, SimRow row);
