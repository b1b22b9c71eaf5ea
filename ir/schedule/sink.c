// Ranks the tasks, and sinks those without state to the deepest region that holds all their users.
#include "ir/schedule/builder.h"

// Depth first from the tasks that nothing needs.
Tasks rank_tasks(Builder *builder) {
    size_t count = builder->graph.tasks.count;
    bool *is_needed = NEW_ARRAY(builder->arena, bool, count);
    bool *is_seen = NEW_ARRAY(builder->arena, bool, count);
    uint32_t *needs_visited = NEW_ARRAY(builder->arena, uint32_t, count);
    FOR_EACH (task, builder->graph.tasks) {
        FOR_EACH (needed, task->needs) {
            is_needed[needed->id] = true;
        }
    }
    Tasks ranked = {0};
    Tasks path = {0};
    FOR_EACH (root, builder->graph.tasks) {
        if (!is_needed[root->id]) {
            PUSH(builder->arena, path, root);
        }
        while (path.count > 0) {
            Task *task = LAST(path);
            if (needs_visited[task->id] == task->needs.count) {
                task->rank = (uint32_t)ranked.count;
                PUSH(builder->arena, ranked, task);
                path.count--;
                continue;
            }
            Task *needed = task->needs.items[needs_visited[task->id]++];
            if (!is_seen[needed->id]) {
                is_seen[needed->id] = true;
                PUSH(builder->arena, path, needed);
            }
        }
    }
    return ranked;
}

// Skipping such a loop cannot be seen, even by an external function.
static bool is_plain_loop(const IrValue *value) {
    if (value->kind != IR_LOOP || value->callee->linkage != IR_DEFINED) {
        return false;
    }
    FOR_EACH (inner, value->callee->values) {
        if (holds_state(inner) || inner->kind == IR_ASSERT) {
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
    if (task->is_milestone) {
        return value->kind == IR_RESULT && is_plain_loop(value->operands[0]);
    }
    IrKind kind = value->kind;
    return is_plain_loop(value) || (!ir_is_call(value) && kind != IR_RESTART && kind != IR_ASSERT);
}

void sink_tasks(Builder *builder, Tasks ranked) {
    IrRegion **wanted_in = NEW_ARRAY(builder->arena, IrRegion *, builder->graph.tasks.count);
    for (size_t i = ranked.count; i-- > 0;) {
        Task *task = ranked.items[i];
        IrRegion *wanted = wanted_in[task->id];
        bool sinks = wanted && wanted->depth > task->region->depth && can_sink(task);
        if (sinks) {
            task->region = wanted;
        }
        FOR_EACH (needed, task->needs) {
            wanted_in[needed->id] = region_common(wanted_in[needed->id], task->region);
        }
        if (sinks) {
            need_gate(builder, task);
        }
    }
}
