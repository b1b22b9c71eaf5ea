// List scheduling over the tree of regions. Its aim is to enter each branch only once.
//
// Each region has a ready list, from which tasks are taken by rank. A branch counts as one more
// task of its parent, and is ready once nothing in it waits for anything outside. Its arms are then
// scheduled one after the other, and a region is left only when it has nothing more to do.
//
// When nothing is ready, the branches and the region's own tasks wait for each other:
//
//     a = f(x when c);  b = g(current a);  d = h(b when c)      two switches on c, with g between
//
// The branch that holds the ready task of least rank is then entered for what it can do now, and
// again later. A task that writes an aggregate waits for the other ready tasks: see TaskDelay.
#include "ir/schedule/task.h"

#include <assert.h>

#define NO_RANK UINT32_MAX

// A task or a branch. The least priority goes first.
typedef struct {
    uint64_t priority;
    Task *task;
    IrBranch *branch;
} Candidate;

typedef VECTOR(Candidate) Heap; // a binary heap

typedef struct {
    Task *task;
    IrBranch *entered; // the outermost branch that the edge goes into, which waits too; or NULL
} Successor;

typedef struct {
    size_t waiting_for; // how many predecessors are not done
    VECTOR(Successor) successors;
} TaskProgress;

typedef struct {
    Heap ready;
    Heap partly_ready; // the branches that hold a ready task, by the rank of the earliest
} RegionProgress;

typedef struct {
    size_t waiting_for;      // how many edges into it are from tasks that are not done
    TaskDelay delay;         // the most that any task in it has
    uint32_t earliest_ready; // the least rank that has become ready since it was last entered
} BranchProgress;

typedef struct {
    Arena *arena;
    TaskProgress *tasks;
    RegionProgress *regions;
    BranchProgress *branches;
    Tasks finished; // their successors have yet to be released
} Scheduler;

static void heap_push(Arena *arena, Heap *heap, Candidate candidate) {
    PUSH(arena, *heap, candidate);
    size_t hole = heap->count - 1;
    while (hole > 0 && heap->items[(hole - 1) / 2].priority > candidate.priority) {
        heap->items[hole] = heap->items[(hole - 1) / 2];
        hole = (hole - 1) / 2;
    }
    heap->items[hole] = candidate;
}

static Candidate heap_pop(Heap *heap) {
    Candidate first = heap->items[0];
    Candidate moved = heap->items[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        if (child + 1 < heap->count &&
            heap->items[child + 1].priority < heap->items[child].priority) {
            child++;
        }
        if (heap->items[child].priority >= moved.priority) {
            break;
        }
        heap->items[hole] = heap->items[child];
        hole = child;
    }
    heap->items[hole] = moved;
    return first;
}

// The delay decides first, and the rank breaks ties.
static void push_ready(Scheduler *scheduler, const IrRegion *region, Candidate candidate,
                       TaskDelay delay) {
    candidate.priority |= (uint64_t)delay << 32;
    heap_push(scheduler->arena, &scheduler->regions[region->id].ready, candidate);
}

static void make_ready(Scheduler *scheduler, Task *task) {
    if (task->is_dummy) {
        PUSH(scheduler->arena, scheduler->finished, task);
        return;
    }
    // Assignments, updates and outputs go first, since they may end the live range of their source.
    uint32_t rank = task->statement.kind == IR_STATEMENT_COMPUTE ? task->rank + 1 : 0;
    push_ready(scheduler, task->region, (Candidate){rank, .task = task}, task->delay);
    for (IrBranch *branch = task->region->branch;
         branch && task->rank < scheduler->branches[branch->id].earliest_ready;
         branch = branch->parent->branch) {
        scheduler->branches[branch->id].earliest_ready = task->rank;
        heap_push(scheduler->arena, &scheduler->regions[branch->parent->id].partly_ready,
                  (Candidate){.priority = task->rank, .branch = branch});
    }
}

// A dummy task finishes as soon as it is ready, so `finished` serves as a worklist.
static void release_successors(Scheduler *scheduler) {
    while (scheduler->finished.count > 0) {
        Task *task = scheduler->finished.items[--scheduler->finished.count];
        FOR_EACH (successor, scheduler->tasks[task->id].successors) {
            if (--scheduler->tasks[successor.task->id].waiting_for == 0) {
                make_ready(scheduler, successor.task);
            }
            IrBranch *branch = successor.entered;
            if (branch && --scheduler->branches[branch->id].waiting_for == 0) {
                // Priority 1 puts it after the writes, level with the earliest computation.
                push_ready(scheduler, branch->parent, (Candidate){1, .branch = branch},
                           scheduler->branches[branch->id].delay);
            }
        }
    }
}

// Returns an empty candidate if the region has nothing to do.
static Candidate choose(Scheduler *scheduler, const IrRegion *region) {
    RegionProgress *progress = &scheduler->regions[region->id];
    if (progress->ready.count > 0) {
        return heap_pop(&progress->ready);
    }
    while (progress->partly_ready.count > 0) {
        Candidate candidate = heap_pop(&progress->partly_ready);
        // An entry is stale if its branch has been entered since, or has a better one.
        if (candidate.priority == scheduler->branches[candidate.branch->id].earliest_ready) {
            return candidate;
        }
    }
    return (Candidate){0};
}

// The branch's first region from that case on, or else the region around it.
static IrRegion *next_region(const IrBranch *branch, uint32_t first_case) {
    for (uint32_t when = first_case; when < branch->case_count; when++) {
        if (branch->cases[when]) {
            return branch->cases[when];
        }
    }
    return branch->parent;
}

// Counts the edges into each task and branch, and makes ready the tasks that have none.
static void start(Scheduler *scheduler, const TaskGraph *graph) {
    FOR_EACH (branch, graph->tree.branches) {
        scheduler->branches[branch->id].earliest_ready = NO_RANK;
    }
    FOR_EACH (task, graph->tasks) {
        for (const IrBranch *branch = task->region->branch;
             branch && scheduler->branches[branch->id].delay < task->delay;
             branch = branch->parent->branch) {
            scheduler->branches[branch->id].delay = task->delay;
        }
        scheduler->tasks[task->id].waiting_for = task->predecessors.count;
        FOR_EACH (predecessor, task->predecessors) {
            IrBranch *entered = region_entered_branch(predecessor->region, task->region);
            if (entered) {
                scheduler->branches[entered->id].waiting_for++;
            }
            PUSH(scheduler->arena, scheduler->tasks[predecessor->id].successors,
                 (Successor){task, entered});
        }
        if (task->predecessors.count == 0) {
            make_ready(scheduler, task);
        }
    }
    release_successors(scheduler);
}

Tasks task_graph_order(const TaskGraph *graph) {
    Arena *arena = graph->arena;
    Scheduler scheduler = {
        .arena = arena,
        .tasks = NEW_ARRAY(arena, TaskProgress, graph->tasks.count),
        .regions = NEW_ARRAY(arena, RegionProgress, graph->tree.region_count),
        .branches = NEW_ARRAY(arena, BranchProgress, graph->tree.branches.count),
    };
    start(&scheduler, graph);
    Tasks order = {0};
    for (IrRegion *region = graph->tree.base; region;) {
        Candidate next = choose(&scheduler, region);
        if (next.task) {
            PUSH(arena, order, next.task);
            PUSH(arena, scheduler.finished, next.task);
            release_successors(&scheduler);
        } else if (next.branch) {
            scheduler.branches[next.branch->id].earliest_ready = NO_RANK;
            region = next_region(next.branch, 0);
        } else {
            region = region->branch ? next_region(region->branch, region->when + 1) : NULL;
        }
    }
    for (size_t i = 0; i < graph->tasks.count; i++) {
        assert(scheduler.tasks[i].waiting_for == 0 && "the node has a cycle");
    }
    return order;
}
