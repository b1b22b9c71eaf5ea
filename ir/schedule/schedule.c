// Runs the scheduler's stages, then writes the ordered tasks out as statements. Between two tasks
// it closes and opens switches, along the path in the tree from the region of one to that of the
// next.
#include "ir/schedule/schedule.h"

#include "ir/schedule/storage.h"

typedef struct {
    Arena *arena;
    IrSchedule schedule;
    IrRegion *region;        // where the next statement would land
    VECTOR(IrRegion *) path; // scratch: the regions still to enter, innermost first
} Writer;

static void emit(Writer *writer, IrStatement statement) {
    PUSH(writer->arena, LAST(writer->schedule.parts), statement);
    writer->schedule.statement_count++;
}

static void close_switches_below(Writer *writer, uint32_t depth) {
    while (writer->region->depth > depth) {
        emit(writer, (IrStatement){.kind = IR_STATEMENT_END});
        writer->region = writer->region->branch->parent;
    }
}

// The writer must be somewhere inside the region's parent. A later arm of an open switch continues
// that switch, and any other arm needs a new one.
static void enter(Writer *writer, IrRegion *region) {
    close_switches_below(writer, region->depth);
    if (writer->region->branch != region->branch || writer->region->when >= region->when) {
        close_switches_below(writer, region->depth - 1);
        emit(writer, (IrStatement){.kind = IR_STATEMENT_SWITCH, .value = region->branch->selector});
    }
    emit(writer, (IrStatement){.kind = IR_STATEMENT_CASE, .index = region->when});
    writer->region = region;
}

static void move_to(Writer *writer, IrRegion *target) {
    IrRegion *common = region_common(writer->region, target);
    for (IrRegion *region = target; region != common; region = region->branch->parent) {
        PUSH(writer->arena, writer->path, region);
    }
    while (writer->path.count > 0) {
        enter(writer, writer->path.items[--writer->path.count]);
    }
    close_switches_below(writer, target->depth);
}

IrSchedule ir_schedule_node(Arena *arena, const IrNode *node, size_t part_limit,
                            uint32_t accumulators, const bool *is_shown) {
    IrValueFacts *facts = facts_create(arena, node, is_shown);
    Arena *scratch = arena_create();
    TaskGraph graph = task_graph_build(scratch, node, facts, is_shown);
    Tasks ranked = task_graph_rank(&graph);
    task_graph_sink(&graph, ranked);
    task_graph_add_antidependences(&graph, ranked);
    Tasks order = task_graph_order(&graph);
    facts_find_nested_updates(node, facts);
    storage_allocate(&graph, order, accumulators);

    Writer writer = {.arena = arena, .schedule.facts = facts, .region = graph.tree.base};
    PUSH(arena, writer.schedule.parts, (IrStatements){0});
    FOR_EACH (task, order) {
        if (task_index > 0 && task_index % part_limit == 0) {
            close_switches_below(&writer, 0);
            PUSH(arena, writer.schedule.parts, (IrStatements){0});
        }
        move_to(&writer, task->region);
        emit(&writer, task->statement);
    }
    close_switches_below(&writer, 0);
    arena_destroy(scratch);
    return writer.schedule;
}
