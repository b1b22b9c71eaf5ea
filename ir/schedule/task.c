// Builds the dependence graph, with the edges along which data flows.
//
// Most values are one task, which comes after those of its operands. A register is two or more: a
// read, and an update that writes its next value. A merge is an assignment in each arm, and a dummy
// task that waits for them all, much as a phi function is turned into copies when leaving SSA form.
//
// When a merge is only written somewhere else, that write is made in each arm instead, and the
// merge is *absorbed*:
//
//     n = 0 fby merge c ((n + 1) when c) (n when not c)       switch c
//                                                             case true: n + 1; update n
//
// The other arm would write n to itself, so it is left empty.
#include "ir/schedule/task.h"

#include "ir/dependencies.h"

// An assignment, an update or an output statement that has no task yet.
typedef struct {
    IrStatement statement;
    IrRegion *region;
} Write;

static const IrValue *origin_of(const TaskGraph *graph, const IrValue *value) {
    return graph->facts[value->id].origin;
}

static IrRegion *region_of(const TaskGraph *graph, const IrValue *value) {
    return graph->tree.of_clock[value->clock->id];
}

static IrRegion *arm_region(TaskGraph *graph, const IrValue *merge, uint32_t when) {
    return region_on(&graph->tree, region_of(graph, merge), merge->operands[0], when);
}

void task_after(const TaskGraph *graph, Task *task, Task *predecessor) {
    if (predecessor) {
        PUSH(graph->arena, task->predecessors, predecessor);
    }
}

void task_after_guard(const TaskGraph *graph, Task *task) {
    if (task->region->branch) {
        task_after(graph, task, graph->guards.items[task->region->branch->id]);
    }
}

static void after_value(const TaskGraph *graph, Task *task, const IrValue *value) {
    task_after(graph, task, graph->values[origin_of(graph, value)->id].task);
}

static bool writes_aggregate(const TaskGraph *graph, const IrValue *value) {
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        if (graph->facts[value->id].results[i]) {
            return true;
        }
    }
    return ir_type_is_in_memory(value->type) && !ir_has_trait(value, IR_IS_STORED) &&
           !ir_viewed_operand(graph->facts, value);
}

static Task *add_task(TaskGraph *graph, IrRegion *region, IrStatement statement) {
    Task *task = MAKE(graph->arena, Task, .id = (uint32_t)graph->tasks.count, .region = region,
                      .statement = statement);
    if (statement.value && statement.kind != IR_STATEMENT_UPDATE && !graph->is_shown &&
        writes_aggregate(graph, statement.value)) {
        task->delay = ir_has_trait(statement.value, IR_WRITES_PART) ? TASK_LAST : TASK_LATE;
    }
    PUSH(graph->arena, graph->tasks, task);
    return task;
}

static Task *add_dummy(TaskGraph *graph, IrRegion *region) {
    Task *task = add_task(graph, region, (IrStatement){0});
    task->is_dummy = true;
    return task;
}

// These must be the first tasks. Ranking then starts from them, so that a debugger steps through
// the user's equations one at a time.
static void add_show_tasks(TaskGraph *graph) {
    IrValues order = ir_order(graph->arena, graph->node);
    FOR_EACH (value, order) {
        if (graph->is_shown[value->id]) {
            const IrValue *source = origin_of(graph, value);
            graph->facts[source->id].use_count++;
            add_task(graph, region_of(graph, value),
                     (IrStatement){.kind = IR_STATEMENT_SHOW, .value = value, .source = source});
        }
    }
}

static void count_origin_uses(const TaskGraph *graph) {
    FOR_EACH (value, graph->node->values) {
        for (uint32_t i = 0; value->kind != IR_SAMPLE && i < value->operand_count; i++) {
            graph->facts[origin_of(graph, value->operands[i])->id].use_count++;
        }
    }
    FOR_EACH (output, graph->node->outputs) {
        graph->facts[origin_of(graph, output.value)->id].use_count++;
    }
    FOR_EACH (branch, graph->tree.branches) {
        graph->facts[branch->selector->id].use_count++;
    }
}

// Absorbs `source` if it is a merge whose only use is a write in that region. A merge of another
// region cannot be absorbed, since its arms run at other steps than the write does.
static void try_to_absorb(const TaskGraph *graph, const IrValue *source, const IrRegion *region) {
    source = origin_of(graph, source);
    if (source->kind == IR_MERGE && graph->facts[source->id].use_count == 1 &&
        region_of(graph, source) == region) {
        graph->values[source->id].is_absorbed = true;
    }
}

static void absorb_merges(TaskGraph *graph) {
    FOR_EACH (value, graph->node->values) {
        if (value->kind == IR_REGISTER) {
            try_to_absorb(graph, value->operands[1], region_of(graph, value));
        }
        for (uint32_t i = 1; value->kind == IR_MERGE && i < value->operand_count; i++) {
            try_to_absorb(graph, value->operands[i], arm_region(graph, value, i - 1));
        }
    }
    FOR_EACH (output, graph->node->outputs) {
        try_to_absorb(graph, output.value, graph->tree.base);
    }
}

static void add_value_tasks(TaskGraph *graph) {
    FOR_EACH (value, graph->node->values) {
        ValueTasks *own = &graph->values[value->id];
        if (value->kind == IR_SAMPLE || own->is_absorbed || ir_is_constant(value)) {
            continue;
        }
        IrStatement compute = {.kind = IR_STATEMENT_COMPUTE, .value = value};
        own->task = add_task(graph, region_of(graph, value), compute);
        // A merge is computed by its assignments, and a result by its call.
        own->task->is_dummy = value->kind == IR_MERGE || value->kind == IR_RESULT;
    }
}

// A domain is entered after its parent, and left before it.
static void add_domain_tasks(TaskGraph *graph) {
    FOR_EACH (value, graph->node->values) {
        if (ir_may_have_state(value)) {
            DomainTasks *own = &graph->domains[value->domain->id];
            own->extent = region_common(own->extent, region_of(graph, value));
        }
    }
    for (size_t i = graph->node->domains.count; i-- > 1;) { // children before their parents
        DomainTasks *parent = &graph->domains[graph->node->domains.items[i]->parent->id];
        parent->extent = region_common(parent->extent, graph->domains[i].extent);
    }
    FOR_EACH (domain, graph->node->domains) {
        DomainTasks *own = &graph->domains[domain->id];
        if (!own->extent) {
            continue;
        }
        own->entry = add_dummy(graph, own->extent);
        own->exit = add_dummy(graph, own->extent);
        if (domain->parent) {
            task_after(graph, own->entry, graph->domains[domain->parent->id].entry);
            task_after(graph, graph->domains[domain->parent->id].exit, own->exit);
        }
    }
}

// Whether a write of this source is made in each of its arms instead.
static bool is_written_by_arm(const TaskGraph *graph, Write write, const IrValue *source) {
    if (source->kind != IR_MERGE) {
        return false;
    }
    if (source == write.statement.value || graph->values[source->id].is_absorbed) {
        return true;
    }
    // Even a merge with other users is worth taking apart if an arm leaves the register as it is.
    // An aggregate is better kept whole, since it may then lie in the register itself.
    if (write.statement.kind != IR_STATEMENT_UPDATE || ir_type_is_in_memory(source->type) ||
        region_of(graph, source) != write.region) {
        return false;
    }
    FOR_EACH (arm, ir_arms(source)) {
        if (origin_of(graph, arm) == write.statement.value) {
            return true;
        }
    }
    return false;
}

static void add_write_task(TaskGraph *graph, Write write) {
    Task *task = add_task(graph, write.region, write.statement);
    const IrValue *target = write.statement.value;
    after_value(graph, task, write.statement.source);
    if (write.statement.kind == IR_STATEMENT_ASSIGN) {
        task_after(graph, graph->values[target->id].task, task);
    } else if (write.statement.kind == IR_STATEMENT_UPDATE) {
        PUSH(graph->arena, graph->values[target->id].updates, task);
        if (ir_type_is_in_memory(target->type)) {
            after_value(graph, task, target);
        }
    }
}

// Adds a task for the write, or one for each arm that it is spread over. Merges can nest to any
// depth, so the arms wait on a stack; the first is on top.
static void add_write(TaskGraph *graph, IrStatement statement, IrRegion *region) {
    VECTOR(Write) pending = {0};
    PUSH(graph->arena, pending, (Write){statement, region});
    while (pending.count > 0) {
        Write write = pending.items[--pending.count];
        const IrValue *source = origin_of(graph, write.statement.source);
        if (is_written_by_arm(graph, write, source)) {
            for (uint32_t i = source->operand_count; i-- > 1;) {
                statement.source = source->operands[i];
                PUSH(graph->arena, pending, (Write){statement, arm_region(graph, source, i - 1)});
            }
        } else if (source->kind != IR_UNDEFINED && source != statement.value) {
            write.statement.written = write.statement.source;
            write.statement.source = source;
            add_write_task(graph, write);
        }
    }
}

// A restart in one arm gets no edge to the state of another, since no step runs both. With such
// edges, an automaton's transitions would cut its one switch into several.
static void connect_restart(const TaskGraph *graph, const IrValue *restart, Task *task) {
    DomainTasks *domain = &graph->domains[restart->domain->id];
    if (!domain->extent) {
        task->is_dummy = true; // there is nothing to restart
    } else if (regions_exclude(task->region, domain->extent)) {
        return;
    } else if (restart->is_deferred) {
        task_after(graph, task, domain->exit);
    } else {
        task_after(graph, domain->entry, task);
    }
}

static void connect_value(TaskGraph *graph, const IrValue *value, Task *task) {
    if (ir_may_have_state(value)) {
        task_after(graph, task, graph->domains[value->domain->id].entry);
    }
    switch (value->kind) {
    case IR_REGISTER:
        add_write(graph,
                  (IrStatement){IR_STATEMENT_UPDATE, .value = value, .source = value->operands[1]},
                  task->region);
        break;
    case IR_MERGE: // add_write spreads this over the arms
        add_write(graph, (IrStatement){IR_STATEMENT_ASSIGN, .value = value, .source = value},
                  task->region);
        break;
    case IR_RESTART:
        connect_restart(graph, value, task);
        break;
    case IR_CONSTANT:
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_INPUT:
    case IR_SAMPLE:
    case IR_OPERATOR:
    case IR_SELECT:
    case IR_SEQUENCE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_EXTRACT:
    case IR_INSERT:
    case IR_INDEX:
    case IR_UPDATE:
    case IR_SLICE:
    case IR_CONCAT:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESULT:
    case IR_ASSERT:
        FOR_EACH (operand, ir_operands(value)) {
            after_value(graph, task, operand);
        }
        break;
    }
}

static void connect_values(TaskGraph *graph) {
    FOR_EACH (output, graph->node->outputs) {
        IrStatement store = {IR_STATEMENT_OUTPUT, (uint32_t)output_index, .source = output.value};
        add_write(graph, store, graph->tree.base);
    }
    FOR_EACH (value, graph->node->values) {
        if (graph->values[value->id].task) {
            connect_value(graph, value, graph->values[value->id].task);
        }
    }
}

// Control dependences. They come last, since adding writes may add branches.
static void add_guards(TaskGraph *graph) {
    FOR_EACH (branch, graph->tree.branches) {
        Task *guard = add_dummy(graph, branch->parent);
        after_value(graph, guard, branch->selector);
        PUSH(graph->arena, graph->guards, guard);
    }
    FOR_EACH (task, graph->tasks) {
        task_after_guard(graph, task);
    }
}

TaskGraph task_graph_build(Arena *arena, const IrNode *node, IrValueFacts *facts,
                           const bool *is_shown) {
    TaskGraph graph = {
        .arena = arena,
        .node = node,
        .facts = facts,
        .is_shown = is_shown,
        .tree = region_tree_build(arena, node, facts),
        .values = NEW_ARRAY(arena, ValueTasks, node->values.count),
        .domains = NEW_ARRAY(arena, DomainTasks, node->domains.count),
    };
    if (is_shown) {
        add_show_tasks(&graph);
    }
    Tasks shows = graph.tasks;
    count_origin_uses(&graph);
    absorb_merges(&graph);
    add_value_tasks(&graph);
    add_domain_tasks(&graph);
    connect_values(&graph);
    FOR_EACH (show, shows) {
        after_value(&graph, show, show->statement.source);
    }
    add_guards(&graph);
    return graph;
}
