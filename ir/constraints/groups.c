// Union-find over the bytes of the inputs. In the order of computation, each vertex that a
// condition needs joins the sets of those that it needs. State is fixed during a step, so it joins
// nothing.
#include "ir/constraints/constraints.h"

#include "ir/dependencies.h"
#include "ir/interface.h"

#define NO_SET UINT32_MAX

typedef struct {
    uint32_t set; // a byte in the set of the inputs that it reads
    bool is_needed;
    // It is an input, or a fixed part of one, whose bytes from `offset` have yet to join its set.
    // They wait, since the cells of an array may be read by different groups.
    bool is_open;
    uint64_t offset;
} Reach;

typedef struct {
    const IrNode *node;
    const IrType *inputs;
    Graph graph;
    Reach *reaches;    // by vertex
    uint32_t *leaders; // by byte
} Grouper;

static uint32_t find(const Grouper *grouper, uint32_t set) {
    return set == NO_SET ? NO_SET : find_leader(grouper->leaders, set);
}

static uint32_t join(const Grouper *grouper, uint32_t first, uint32_t second) {
    first = find(grouper, first);
    second = find(grouper, second);
    if (first != NO_SET && second != NO_SET) {
        grouper->leaders[second] = first;
    }
    return first != NO_SET ? first : second;
}

// The set of all that is read by reading the vertex whole.
static uint32_t read_whole(const Grouper *grouper, uint32_t vertex) {
    Reach *reach = &grouper->reaches[vertex];
    uint64_t size = reach->is_open ? grouper->node->values.items[vertex]->type->size : 0;
    for (uint64_t i = 0; i < size; i++) {
        reach->set = join(grouper, reach->set, (uint32_t)(reach->offset + i));
    }
    reach->is_open = false;
    return find(grouper, reach->set);
}

static void visit(const Grouper *grouper, uint32_t vertex) {
    Reach *reach = &grouper->reaches[vertex];
    const IrValues values = grouper->node->values;
    const IrValue *value = vertex < values.count ? values.items[vertex] : NULL;
    const IrValue *whole = NULL;
    if (value && value->kind == IR_INPUT) {
        reach->is_open = true;
        reach->offset = ir_type_part_offset(grouper->inputs, value->index);
    } else if (value && (value->kind == IR_EXTRACT || value->kind == IR_SAMPLE)) {
        whole = value->operands[0];
        *reach = grouper->reaches[whole->id];
        reach->offset +=
            value->kind == IR_EXTRACT ? ir_type_part_offset(whole->type, value->index) : 0;
    }
    FOR_EACH (needed, grouper->graph.needs.items[vertex]) {
        if (!whole || needed != whole->id) {
            reach->set = join(grouper, reach->set, read_whole(grouper, needed));
        }
    }
}

static bool has_own_assertions(const IrValue *value) {
    return ir_is_call(value) && ir_has_effects(value);
}

static void visit_needed(const Grouper *grouper, IrConditions conditions) {
    Reach *reaches = grouper->reaches;
    FOR_EACH (condition, conditions) {
        reaches[condition.value->id].is_needed = true;
        reaches[ir_clock_vertex(grouper->node, condition.assertion->clock)].is_needed = true;
    }
    FOR_EACH (value, grouper->node->values) {
        reaches[value->id].is_needed |= has_own_assertions(value);
    }
    Components order = graph_components(&grouper->graph);
    for (size_t i = order.in_order.count; i-- > 0;) {
        uint32_t vertex = order.in_order.items[i].vertices.items[0];
        reaches[vertex].set = NO_SET;
        FOR_EACH (needed, grouper->graph.needs.items[vertex]) {
            reaches[needed].is_needed |= reaches[vertex].is_needed;
        }
    }
    FOR_EACH (component, order.in_order) {
        if (reaches[component.vertices.items[0]].is_needed) {
            visit(grouper, component.vertices.items[0]);
        }
    }
}

static uint32_t set_of_condition(const Grouper *grouper, IrCondition condition) {
    uint32_t clock = ir_clock_vertex(grouper->node, condition.assertion->clock);
    return join(grouper, read_whole(grouper, condition.value->id), read_whole(grouper, clock));
}

// Until all are numbered, only the root of a set has its group.
static uint32_t group_of_set(const Grouper *grouper, IrGroups *groups, uint32_t set) {
    uint32_t *group = &groups->of_input[find(grouper, set)];
    if (*group == IR_NO_GROUP) {
        *group = (uint32_t)groups->all.count;
        PUSH(grouper->graph.arena, groups->all, (IrConditions){0});
    }
    return *group;
}

IrGroups ir_group_conditions(const IrNode *node, IrConditions conditions) {
    Arena *arena = node->program->arena;
    Grouper grouper = {node, ir_interface(node).inputs, .graph = ir_dependency_graph(arena, node)};
    uint64_t size = grouper.inputs->size;
    grouper.reaches = NEW_ARRAY(arena, Reach, grouper.graph.needs.count);
    grouper.leaders = NEW_ARRAY(arena, uint32_t, size);
    IrGroups groups = {.of_input = NEW_ARRAY(arena, uint32_t, size), .of_calls = IR_NO_GROUP};
    for (uint32_t i = 0; i < size; i++) {
        grouper.leaders[i] = i;
        groups.of_input[i] = IR_NO_GROUP;
    }
    visit_needed(&grouper, conditions);

    uint32_t of_calls = NO_SET;
    FOR_EACH (value, node->values) {
        if (has_own_assertions(value)) {
            of_calls = join(&grouper, of_calls, read_whole(&grouper, value->id));
        }
    }
    FOR_EACH (condition, conditions) {
        set_of_condition(&grouper, condition);
    }
    // The sets are now final. A condition that reads no input is past help, and has no group.
    FOR_EACH (condition, conditions) {
        uint32_t set = set_of_condition(&grouper, condition);
        if (set != NO_SET) {
            uint32_t group = group_of_set(&grouper, &groups, set);
            PUSH(arena, AT(groups.all, group), condition);
        }
    }
    groups.of_calls = of_calls == NO_SET ? IR_NO_GROUP : group_of_set(&grouper, &groups, of_calls);
    for (uint32_t i = 0; i < size; i++) {
        groups.of_input[i] = groups.of_input[find(&grouper, i)];
    }
    return groups;
}
