// List scheduling over the tree of regions.
//
// In a region, tasks run by rank as they become ready. A branch counts as one more task, ready once
// nothing in it waits for anything outside, so that it is entered only once. When nothing is ready,
// the branches and the region's tasks need each other: the branch that holds the earliest ready
// task is entered for what it can do now, and again later. A region is left only when it has
// nothing more to do. Whatever writes an aggregate yields to what does not: see Patience.
#include "ir/schedule/task.h"

#include <assert.h>

#define NO_RANK UINT32_MAX

// A task or a branch.
typedef struct {
    uint64_t rank;
    Task *task;
    IrBranch *branch;
} Candidate;

typedef VECTOR(Candidate) Heap;

typedef struct {
    Task *task;
    IrBranch *entered; // the branch that waits along with it, if any
} Waiter;

typedef struct {
    size_t unmet_needs;
    VECTOR(Waiter) waiters;
} TaskProgress;

typedef struct {
    Heap ready;
    Heap partly_ready;
} RegionProgress;

typedef struct {
    size_t unmet_needs;
    Patience patience;       // the most that any task in it has
    uint32_t earliest_ready; // among the tasks that became ready since it was last entered
} BranchProgress;

typedef struct {
    Arena *arena;
    TaskProgress *tasks;
    RegionProgress *regions;
    BranchProgress *branches;
    Tasks finished; // their waiters have yet to be told
    Tasks order;
} Scheduler;

static void heap_push(Arena *arena, Heap *heap, Candidate candidate) {
    PUSH(arena, *heap, candidate);
    size_t hole = heap->count - 1;
    while (hole > 0 && heap->items[(hole - 1) / 2].rank > candidate.rank) {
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
        if (child + 1 < heap->count && heap->items[child + 1].rank < heap->items[child].rank) {
            child++;
        }
        if (heap->items[child].rank >= moved.rank) {
            break;
        }
        heap->items[hole] = heap->items[child];
        hole = child;
    }
    heap->items[hole] = moved;
    return first;
}

static uint64_t delayed(uint32_t rank, Patience patience) {
    return ((uint64_t)patience << 32) | rank;
}

static void make_ready(Scheduler *scheduler, Task *task) {
    if (task->is_milestone) {
        PUSH(scheduler->arena, scheduler->finished, task);
        return;
    }
    // A write ends a live range and starts none, so it goes first.
    uint32_t rank = task->statement.kind == IR_STATEMENT_COMPUTE ? task->rank + 1 : 0;
    heap_push(scheduler->arena, &scheduler->regions[task->region->id].ready,
              (Candidate){.rank = delayed(rank, task->patience), .task = task});
    for (IrBranch *branch = task->region->branch;
         branch && task->rank < scheduler->branches[branch->id].earliest_ready;
         branch = branch->parent->branch) {
        scheduler->branches[branch->id].earliest_ready = task->rank;
        heap_push(scheduler->arena, &scheduler->regions[branch->parent->id].partly_ready,
                  (Candidate){.rank = task->rank, .branch = branch});
    }
}

static void tell_waiters(Scheduler *scheduler) {
    while (scheduler->finished.count > 0) {
        Task *task = scheduler->finished.items[--scheduler->finished.count];
        FOR_EACH (waiter, scheduler->tasks[task->id].waiters) {
            if (--scheduler->tasks[waiter.task->id].unmet_needs == 0) {
                make_ready(scheduler, waiter.task);
            }
            IrBranch *branch = waiter.entered;
            if (branch && --scheduler->branches[branch->id].unmet_needs == 0) {
                uint64_t rank = delayed(1, scheduler->branches[branch->id].patience);
                heap_push(scheduler->arena, &scheduler->regions[branch->parent->id].ready,
                          (Candidate){.rank = rank, .branch = branch});
            }
        }
    }
}

// Neither a task nor a branch if the region has nothing to do.
static Candidate choose(Scheduler *scheduler, const IrRegion *region) {
    RegionProgress *progress = &scheduler->regions[region->id];
    if (progress->ready.count > 0) {
        return heap_pop(&progress->ready);
    }
    while (progress->partly_ready.count > 0) {
        Candidate candidate = heap_pop(&progress->partly_ready);
        if (candidate.rank == scheduler->branches[candidate.branch->id].earliest_ready) {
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

static void start(Scheduler *scheduler, const TaskGraph *graph) {
    FOR_EACH (branch, graph->tree.branches) {
        scheduler->branches[branch->id].earliest_ready = NO_RANK;
    }
    FOR_EACH (task, graph->tasks) {
        for (const IrBranch *branch = task->region->branch;
             branch && scheduler->branches[branch->id].patience < task->patience;
             branch = branch->parent->branch) {
            scheduler->branches[branch->id].patience = task->patience;
        }
        scheduler->tasks[task->id].unmet_needs = task->needs.count;
        FOR_EACH (needed, task->needs) {
            IrBranch *entered = branch_entered(needed->region, task->region);
            if (entered) {
                scheduler->branches[entered->id].unmet_needs++;
            }
            PUSH(scheduler->arena, scheduler->tasks[needed->id].waiters, (Waiter){task, entered});
        }
        if (task->needs.count == 0) {
            make_ready(scheduler, task);
        }
    }
    tell_waiters(scheduler);
}

Tasks task_graph_order(Arena *arena, const TaskGraph *graph) {
    Scheduler scheduler = {
        .arena = arena,
        .tasks = NEW_ARRAY(arena, TaskProgress, graph->tasks.count),
        .regions = NEW_ARRAY(arena, RegionProgress, graph->tree.regions.count),
        .branches = NEW_ARRAY(arena, BranchProgress, graph->tree.branches.count),
    };
    start(&scheduler, graph);
    for (IrRegion *region = graph->tree.regions.items[0]; region;) {
        Candidate next = choose(&scheduler, region);
        if (next.task) {
            PUSH(arena, scheduler.order, next.task);
            PUSH(arena, scheduler.finished, next.task);
            tell_waiters(&scheduler);
        } else if (next.branch) {
            scheduler.branches[next.branch->id].earliest_ready = NO_RANK;
            region = next_region(next.branch, 0);
        } else {
            region = region->branch ? next_region(region->branch, region->when + 1) : NULL;
        }
    }
    for (size_t i = 0; i < graph->tasks.count; i++) {
        assert(scheduler.tasks[i].unmet_needs == 0 && "the node has a cycle");
    }
    return scheduler.order;
}
