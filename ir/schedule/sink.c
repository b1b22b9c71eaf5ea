// Ranks the tasks, and does code sinking: a task without state or effect moves to the deepest
// region that holds all its users, so that it runs only in the steps that need it.
//
//     y = merge c (f when c) (0 when not c);      x * x is on the base clock, but it is
//     f = x * x;                                  computed only in the arm for true
#include "ir/schedule/task.h"

// A depth-first postorder from the tasks that have no successor, with the recursion in `path`.
Tasks task_graph_rank(const TaskGraph *graph) {
    size_t count = graph->tasks.count;
    bool *has_successor = NEW_ARRAY(graph->arena, bool, count);
    bool *is_seen = NEW_ARRAY(graph->arena, bool, count);
    uint32_t *edges_followed = NEW_ARRAY(graph->arena, uint32_t, count);
    FOR_EACH (task, graph->tasks) {
        FOR_EACH (predecessor, task->predecessors) {
            has_successor[predecessor->id] = true;
        }
    }
    Tasks ranked = {0};
    Tasks path = {0};
    FOR_EACH (root, graph->tasks) {
        if (!has_successor[root->id]) {
            PUSH(graph->arena, path, root);
        }
        while (path.count > 0) {
            Task *task = LAST(path);
            if (edges_followed[task->id] == task->predecessors.count) {
                task->rank = (uint32_t)ranked.count;
                PUSH(graph->arena, ranked, task);
                path.count--;
                continue;
            }
            Task *predecessor = task->predecessors.items[edges_followed[task->id]++];
            if (!is_seen[predecessor->id]) {
                is_seen[predecessor->id] = true;
                PUSH(graph->arena, path, predecessor);
            }
        }
    }
    return ranked;
}

// A loop without state, calls or assertions. Skipping it cannot be seen, even by an external.
static bool is_pure_loop(const IrValue *value) {
    if (value->kind != IR_LOOP || !ir_calls_body(value)) {
        return false;
    }
    FOR_EACH (inner, value->callee->values) {
        if (ir_may_have_state(inner) || ir_has_effects(inner)) {
            return false;
        }
    }
    return true;
}

static bool can_sink(const Task *task) {
    const IrValue *value = task->statement.value;
    if (!value || task->statement.kind != IR_STATEMENT_COMPUTE) {
        return false;
    }
    if (task->is_dummy) { // a loop can sink only if its results, which use it, do
        return value->kind == IR_RESULT && is_pure_loop(value->operands[0]);
    }
    // Reading a register has no effect. It is the update that must stay on the register's clock.
    return ir_has_trait(value, IR_IS_PURE) || value->kind == IR_REGISTER || is_pure_loop(value);
}

// Users are visited before their operands, so a whole expression sinks with its root.
void task_graph_sink(const TaskGraph *graph, Tasks ranked) {
    IrRegion **used_in = NEW_ARRAY(graph->arena, IrRegion *, graph->tasks.count);
    for (size_t i = ranked.count; i-- > 0;) {
        Task *task = ranked.items[i];
        IrRegion *target = used_in[task->id];
        bool sinks = target && target->depth > task->region->depth && can_sink(task);
        if (sinks) {
            task->region = target;
        }
        FOR_EACH (predecessor, task->predecessors) {
            used_in[predecessor->id] = region_common(used_in[predecessor->id], task->region);
        }
        if (sinks) {
            task_after_guard(graph, task);
        }
    }
}
