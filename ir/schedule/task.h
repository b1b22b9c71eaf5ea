// The work of one step, as tasks that wait for each other.
#pragma once

#include "ir/schedule/region.h"

// How long a task lets others go first, in the hope that they finish reading what it could
// overwrite.
typedef enum {
    PATIENCE_NONE,
    PATIENCE_TO_FILL,  // it writes a whole aggregate
    PATIENCE_TO_AMEND, // it writes a few cells if it is in place, and all of them if not
} Patience;

typedef struct Task Task;
typedef VECTOR(Task *) Tasks;

struct Task {
    uint32_t id;
    uint32_t rank; // its place in a depth-first order, which keeps values close to their uses
    IrRegion *region;
    bool is_milestone; // it has no statement, and only stands for the tasks that it needs
    Patience patience;
    IrStatement statement;
    Tasks needs;
};

typedef struct {
    RegionTree tree;
    Tasks tasks;
} TaskGraph;

// Fills in `use_count` and `needs_copy`.
TaskGraph task_graph_build(Arena *arena, const IrNode *node, IrValueFacts *facts,
                           const bool *is_shown);

// The tasks that have a statement, each after those that it needs, in an order that enters each
// branch as few times as it can.
Tasks task_graph_order(Arena *arena, const TaskGraph *graph);
