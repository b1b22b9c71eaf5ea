// From values to tasks.
//
// Most values are one task. A write (to a merge, a register or an output) whose source is a merge
// that nothing else uses becomes a write in each arm. sink.c and protect.c then finish the graph.
#include "ir/schedule/task.h"

#include "ir/build.h"
#include "ir/schedule/builder.h"

static IrRegion *region_of(const Builder *builder, const IrValue *value) {
    return builder->graph.tree.of_clock[value->clock->id];
}

static IrRegion *base_region(const Builder *builder) {
    return builder->graph.tree.regions.items[0];
}

static IrRegion *arm_region(Builder *builder, const IrValue *merge, uint32_t when) {
    return region_on(&builder->graph.tree, region_of(builder, merge), merge->operands[0], when);
}

static Patience patience_of(const Builder *builder, IrStatement statement) {
    const IrValue *value = statement.value;
    if (!value || statement.kind == IR_STATEMENT_UPDATE || builder->is_shown) {
        return PATIENCE_NONE;
    }
    bool fills = ir_type_is_in_memory(value->type) && value->kind != IR_INPUT &&
                 value->kind != IR_REGISTER && !viewed_operand(builder->facts, value);
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        fills |= builder->facts[value->id].results[i] != NULL;
    }
    if (!fills) {
        return PATIENCE_NONE;
    }
    bool amends = value->kind == IR_INSERT || value->kind == IR_UPDATE;
    return amends ? PATIENCE_TO_AMEND : PATIENCE_TO_FILL;
}

static Task *add_task(Builder *builder, IrRegion *region, IrStatement statement) {
    Task *task = NEW(builder->arena, Task);
    task->id = (uint32_t)builder->graph.tasks.count;
    task->region = region;
    task->patience = patience_of(builder, statement);
    task->statement = statement;
    PUSH(builder->arena, builder->graph.tasks, task);
    return task;
}

static Task *add_milestone(Builder *builder, IrRegion *region) {
    Task *task = add_task(builder, region, (IrStatement){0});
    task->is_milestone = true;
    return task;
}

static void need_value(Builder *builder, Task *task, const IrValue *value) {
    need(builder, task, builder->values[origin(builder, value)->id].task);
}

// They are the first tasks, so the ranks go through the user's equations one by one.
static Tasks add_show_tasks(Builder *builder) {
    Tasks shows = {0};
    IrValues order = ir_order(builder->arena, builder->node);
    FOR_EACH (value, order) {
        if (builder->is_shown[value->id]) {
            IrStatement show = {
                .kind = IR_STATEMENT_SHOW, .value = value, .source = origin(builder, value)};
            builder->facts[show.source->id].use_count++;
            PUSH(builder->arena, shows, add_task(builder, region_of(builder, value), show));
        }
    }
    return shows;
}

static void count_uses(Builder *builder) {
    FOR_EACH (value, builder->node->values) {
        for (uint32_t i = 0; value->kind != IR_SAMPLE && i < value->operand_count; i++) {
            builder->facts[origin(builder, value->operands[i])->id].use_count++;
        }
    }
    FOR_EACH (output, builder->node->outputs) {
        builder->facts[origin(builder, output.value)->id].use_count++;
    }
    FOR_EACH (branch, builder->graph.tree.branches) {
        builder->facts[branch->selector->id].use_count++;
    }
}

static void try_to_absorb(Builder *builder, const IrValue *source, const IrRegion *region) {
    source = origin(builder, source);
    if (source->kind == IR_MERGE && builder->facts[source->id].use_count == 1 &&
        region_of(builder, source) == region) {
        builder->values[source->id].is_absorbed = true;
    }
}

static void absorb_merges(Builder *builder) {
    FOR_EACH (value, builder->node->values) {
        if (value->kind == IR_REGISTER) {
            try_to_absorb(builder, value->operands[1], region_of(builder, value));
        }
        for (uint32_t i = 1; value->kind == IR_MERGE && i < value->operand_count; i++) {
            try_to_absorb(builder, value->operands[i], arm_region(builder, value, i - 1));
        }
    }
    FOR_EACH (output, builder->node->outputs) {
        try_to_absorb(builder, output.value, base_region(builder));
    }
}

static void add_value_tasks(Builder *builder) {
    FOR_EACH (value, builder->node->values) {
        ValueWork *work = &builder->values[value->id];
        if (value->kind == IR_SAMPLE || work->is_absorbed || ir_is_constant(value)) {
            continue;
        }
        IrStatement compute = {.kind = IR_STATEMENT_COMPUTE, .value = value};
        work->task = add_task(builder, region_of(builder, value), compute);
        work->task->is_milestone = value->kind == IR_MERGE || value->kind == IR_RESULT;
    }
}

static void add_domain_tasks(Builder *builder) {
    FOR_EACH (value, builder->node->values) {
        if (holds_state(value)) {
            DomainWork *domain = domain_of(builder, value);
            domain->extent = region_common(domain->extent, region_of(builder, value));
        }
    }
    for (size_t i = builder->node->domains.count; i-- > 1;) {
        DomainWork *parent = &builder->domains[builder->node->domains.items[i]->parent->id];
        parent->extent = region_common(parent->extent, builder->domains[i].extent);
    }
    FOR_EACH (domain, builder->node->domains) {
        DomainWork *work = &builder->domains[domain->id];
        if (!work->extent) {
            continue;
        }
        work->opened = add_milestone(builder, work->extent);
        work->closed = add_milestone(builder, work->extent);
        if (domain->parent) {
            need(builder, work->opened, builder->domains[domain->parent->id].opened);
            need(builder, builder->domains[domain->parent->id].closed, work->closed);
        }
    }
}

// Even a merge with other users is worth taking apart if one of its arms needs no store. An
// aggregate is better kept whole, since it may then lie in the register itself.
static bool keeps_register(const Builder *builder, Write write, const IrValue *source) {
    if (write.statement.kind != IR_STATEMENT_UPDATE || source->kind != IR_MERGE ||
        ir_type_is_in_memory(source->type) || region_of(builder, source) != write.region) {
        return false;
    }
    for (uint32_t i = 1; i < source->operand_count; i++) {
        if (origin(builder, source->operands[i]) == write.statement.value) {
            return true;
        }
    }
    return false;
}

static void push_arms(Builder *builder, IrStatement statement, const IrValue *merge) {
    for (uint32_t i = merge->operand_count; i-- > 1;) {
        statement.source = merge->operands[i];
        PUSH(builder->arena, builder->pending_writes,
             (Write){statement, arm_region(builder, merge, i - 1)});
    }
}

static void add_write_task(Builder *builder, Write write) {
    Task *task = add_task(builder, write.region, write.statement);
    need_value(builder, task, write.statement.source);
    if (write.statement.kind == IR_STATEMENT_OUTPUT) {
        return;
    }
    ValueWork *target = &builder->values[write.statement.value->id];
    if (write.statement.kind == IR_STATEMENT_ASSIGN) {
        need(builder, target->task, task);
    } else {
        PUSH(builder->arena, target->updates, task);
        if (ir_type_is_in_memory(write.statement.value->type)) {
            need(builder, task, target->task);
        }
    }
}

static void add_pending_writes(Builder *builder) {
    while (builder->pending_writes.count > 0) {
        Write write = builder->pending_writes.items[--builder->pending_writes.count];
        const IrValue *source = origin(builder, write.statement.source);
        write.statement.written = write.statement.source;
        write.statement.source = source;
        if (builder->values[source->id].is_absorbed || keeps_register(builder, write, source)) {
            push_arms(builder, write.statement, source);
        } else if (source->kind != IR_UNDEFINED && source != write.statement.value) {
            add_write_task(builder, write);
        }
    }
}

static void add_write(Builder *builder, IrStatement statement, IrRegion *region) {
    PUSH(builder->arena, builder->pending_writes, (Write){statement, region});
    add_pending_writes(builder);
}

// A restart in one arm has nothing to do with the state of another, so an automaton's transitions
// do not force its switch apart.
static void connect_restart(Builder *builder, const IrValue *restart, Task *task) {
    DomainWork *domain = domain_of(builder, restart);
    if (!domain->extent) {
        task->is_milestone = true;
    } else if (regions_exclude(task->region, domain->extent)) {
        return;
    } else if (restart->is_deferred) {
        need(builder, task, domain->closed);
    } else {
        need(builder, domain->opened, task);
    }
}

static void connect_value(Builder *builder, const IrValue *value, Task *task) {
    if (holds_state(value)) {
        need(builder, task, domain_of(builder, value)->opened);
    }
    if (value->kind == IR_REGISTER) {
        IrStatement update = {
            .kind = IR_STATEMENT_UPDATE, .value = value, .source = value->operands[1]};
        add_write(builder, update, task->region);
    } else if (value->kind == IR_MERGE) {
        push_arms(builder, (IrStatement){.kind = IR_STATEMENT_ASSIGN, .value = value}, value);
        add_pending_writes(builder);
    } else if (value->kind == IR_RESTART) {
        connect_restart(builder, value, task);
    } else {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            need_value(builder, task, value->operands[i]);
        }
    }
}

static void connect_values(Builder *builder) {
    FOR_EACH (output, builder->node->outputs) {
        IrStatement store = {
            .kind = IR_STATEMENT_OUTPUT, .index = (uint32_t)output_index, .source = output.value};
        add_write(builder, store, base_region(builder));
    }
    FOR_EACH (value, builder->node->values) {
        if (builder->values[value->id].task) {
            connect_value(builder, value, builder->values[value->id].task);
        }
    }
}

static void add_gates(Builder *builder) {
    FOR_EACH (branch, builder->graph.tree.branches) {
        Task *gate = add_milestone(builder, branch->parent);
        need_value(builder, gate, branch->selector);
        PUSH(builder->arena, builder->gates, gate);
    }
    FOR_EACH (task, builder->graph.tasks) {
        need_gate(builder, task);
    }
}

TaskGraph task_graph_build(Arena *arena, const IrNode *node, IrValueFacts *facts,
                           const bool *is_shown) {
    Builder builder = {
        .arena = arena,
        .node = node,
        .facts = facts,
        .is_shown = is_shown,
        .graph.tree = region_tree_build(arena, node, facts),
        .values = NEW_ARRAY(arena, ValueWork, node->values.count),
        .domains = NEW_ARRAY(arena, DomainWork, node->domains.count),
    };
    Tasks shows = is_shown ? add_show_tasks(&builder) : (Tasks){0};
    count_uses(&builder);
    absorb_merges(&builder);
    add_value_tasks(&builder);
    add_domain_tasks(&builder);
    connect_values(&builder);
    FOR_EACH (show, shows) {
        need_value(&builder, show, show->statement.source);
    }
    add_gates(&builder);
    Tasks ranked = rank_tasks(&builder);
    sink_tasks(&builder, ranked);
    protect_state(&builder, ranked);
    return builder.graph;
}
