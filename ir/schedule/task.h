// The scheduler's dependence graph. A *task* is one statement of the step, with the region that it
// runs in and the tasks that must run before it.
#pragma once

#include "ir/schedule/schedule.h"

// facts.c

// For each value. It fills in `origin`, `results`, `is_virtual` and `escapes`; later stages do the
// rest.
IrValueFacts *facts_create(Arena *arena, const IrNode *node, const bool *is_shown);
// Fills in `is_nested_update`, once the uses have been counted.
void facts_find_nested_updates(const IrNode *node, IrValueFacts *facts);

// region.c

typedef struct IrRegion IrRegion;

// A switch: the regions that one selector chooses between.
typedef struct {
    uint32_t id;
    IrRegion *parent;
    const IrValue *selector;
    uint32_t case_count;
    IrRegion **cases; // NULL where no region was asked for
} IrBranch;

// The whole step, or one arm of a switch. Regions are the node's clocks, with two differences:
// every arm of a merge has one, and the samples of one selector all give the same ones.
struct IrRegion {
    uint32_t id;
    uint32_t depth;
    IrBranch *branch; // NULL for the base region
    uint32_t when;
};

typedef struct {
    Arena *arena;
    const IrValueFacts *facts;
    IrRegion *base;
    uint32_t region_count;
    VECTOR(IrBranch *) branches; // parents come first
    BytesMap interned_branches;
    IrRegion **of_clock; // for each clock that a value is on
} RegionTree;

RegionTree region_tree_build(Arena *arena, const IrNode *node, const IrValueFacts *facts);
// The arm of `parent` in which the selector has that case. It is added if it is new.
IrRegion *region_on(RegionTree *tree, IrRegion *parent, const IrValue *selector, uint32_t when);
// Their lowest common ancestor. Either may be NULL, which gives the other.
IrRegion *region_common(IrRegion *left, IrRegion *right);
// Whether they lie in different arms of one branch, so that no step runs both.
bool regions_exclude(IrRegion *left, IrRegion *right);
// The outermost branch that holds `to` but not `from`, if any.
IrBranch *region_entered_branch(IrRegion *from, IrRegion *to);

// task.c

// A task that writes an aggregate is put off for as long as others are ready. They may be the last
// readers of an older aggregate, whose memory can then be written in place.
typedef enum {
    TASK_PROMPT,
    TASK_LATE, // it writes a whole aggregate
    TASK_LAST, // it replaces one part, which takes a whole copy unless it is done in place
} TaskDelay;

typedef struct Task Task;
typedef VECTOR(Task *) Tasks;

struct Task {
    uint32_t id;
    uint32_t rank; // its place in a depth-first postorder, which keeps values close to their uses
    IrRegion *region;
    bool is_dummy; // it emits nothing: to wait for it is to wait for all its predecessors
    TaskDelay delay;
    IrStatement statement;
    Tasks predecessors;
};

typedef struct {
    Task *task;       // after which the value can be used; NULL for a constant
    bool is_absorbed; // a merge that has no task, because its only user is written in each arm
    Tasks updates;    // of a register
} ValueTasks;

// Every access to the state in a domain, or below it, comes between two dummy tasks. Restarts can
// then be ordered against those two, instead of against each access.
typedef struct {
    IrRegion *extent; // the deepest region that holds all that state; NULL if there is none
    Task *entry;      // after the immediate restarts
    Task *exit;       // before the deferred restarts
} DomainTasks;

typedef struct {
    Arena *arena;
    const IrNode *node;
    IrValueFacts *facts;
    const bool *is_shown; // see ir_schedule_node; if it is given, no task is delayed
    RegionTree tree;
    Tasks tasks;
    ValueTasks *values;
    DomainTasks *domains;
    Tasks guards; // for each branch, a dummy task that is done once its selector is known
} TaskGraph;

// The edges for the flow of data. It fills in `use_count`.
TaskGraph task_graph_build(Arena *arena, const IrNode *node, IrValueFacts *facts,
                           const bool *is_shown);
// Adds an edge, unless the predecessor is NULL.
void task_after(const TaskGraph *graph, Task *task, Task *predecessor);
// Makes the task wait until its region can be entered.
void task_after_guard(const TaskGraph *graph, Task *task);

// sink.c: fills in `rank`, and returns the tasks in that order.
Tasks task_graph_rank(const TaskGraph *graph);
void task_graph_sink(const TaskGraph *graph, Tasks ranked);

// antidependences.c: also fills in `needs_copy`.
void task_graph_add_antidependences(const TaskGraph *graph, Tasks ranked);

// order.c: the tasks that are not dummies, each after its predecessors.
Tasks task_graph_order(const TaskGraph *graph);
