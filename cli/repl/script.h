// The inputs of a run, kept as the changes that were made to them. They are text under a column's
// name, so they can be played to another version of the program, and a long run takes no memory.
#pragma once

#include "simulation/trace/row/column.h"

typedef struct {
    uint64_t step; // how many steps come before it holds
    const char *column;
    const char *value;
} Setting;

typedef struct {
    Arena *arena;
    VECTOR(Setting) settings; // by rising step
} Script;

Script *script_create(void);
void script_destroy(Script *script);

// It takes the place of that column's settings from its step on.
void script_set(Script *script, Setting setting);
// A new script that starts with the values which this one has after `step` steps.
Script *script_from(const Script *script, uint64_t step);

// Stores a value, where `.` is an absent signal. Returns false if the column cannot hold it.
bool store_input(const SimColumn *column, const char *value, SimRow row);
