// The scheduler's four stages: task.c says what must be done, order.c says when, storage.c says
// where, and this file opens and closes switches so that each task runs in its region.
#include "ir/schedule/schedule.h"

#include "ir/schedule/storage.h"

typedef struct {
    Arena *arena;
    IrSchedule schedule;
    IrRegion *region;            // where the next statement would land
    VECTOR(IrRegion *) entering; // scratch: a path down the tree, innermost first
} Writer;

static void write_statement(Writer *writer, IrStatement statement) {
    PUSH(writer->arena, LAST(writer->schedule.parts), statement);
    writer->schedule.statement_count++;
}

static void close_switch(Writer *writer) {
    write_statement(writer, (IrStatement){.kind = IR_STATEMENT_END});
    writer->region = writer->region->branch->parent;
}

static void enter(Writer *writer, IrRegion *region) {
    while (writer->region->depth > region->depth) {
        close_switch(writer);
    }
    bool is_later_arm =
        writer->region->branch == region->branch && writer->region->when < region->when;
    if (!is_later_arm) {
        if (writer->region->depth == region->depth) {
            close_switch(writer);
        }
        write_statement(
            writer, (IrStatement){.kind = IR_STATEMENT_SWITCH, .value = region->branch->selector});
    }
    write_statement(writer, (IrStatement){.kind = IR_STATEMENT_CASE, .index = region->when});
    writer->region = region;
}

static void move_to(Writer *writer, IrRegion *target) {
    IrRegion *common = region_common(writer->region, target);
    for (IrRegion *region = target; region != common; region = region->branch->parent) {
        PUSH(writer->arena, writer->entering, region);
    }
    while (writer->entering.count > 0) {
        enter(writer, writer->entering.items[--writer->entering.count]);
    }
    while (writer->region != target) {
        close_switch(writer);
    }
}

IrSchedule schedule_node(Arena *arena, const IrNode *node, size_t part_limit, uint32_t accumulators,
                         const bool *is_shown) {
    IrValueFacts *facts = facts_create(arena, node, is_shown);
    Arena *scratch = arena_create();
    TaskGraph graph = task_graph_build(scratch, node, facts, is_shown);
    Tasks order = task_graph_order(scratch, &graph);
    find_patches(node, facts);
    plan_storage(scratch, node, order, facts, accumulators);

    IrRegion *base = graph.tree.regions.items[0];
    Writer writer = {.arena = arena, .schedule.facts = facts, .region = base};
    PUSH(arena, writer.schedule.parts, (IrStatements){0});
    FOR_EACH (task, order) {
        if (task_index > 0 && task_index % part_limit == 0) {
            move_to(&writer, base);
            PUSH(arena, writer.schedule.parts, (IrStatements){0});
        }
        move_to(&writer, task->region);
        write_statement(&writer, task->statement);
    }
    move_to(&writer, base);
    arena_destroy(scratch);
    return writer.schedule;
}
