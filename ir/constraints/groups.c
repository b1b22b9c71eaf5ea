// Union-find over the bytes of the inputs. In topological order, each vertex that a condition
// depends on joins the sets of its own dependencies. State is fixed during a step, so it joins
// nothing. Each set that a condition reads is then a group:
//
//     assert a[0] < x;  assert x < 2 * y;  assert a[1] > z;      {a[0], x, y} and {a[1], z}
#include "ir/constraints/constraints.h"

#include "ir/dependencies.h"
#include "ir/interface.h"

#define NO_SET UINT32_MAX

// The inputs that a vertex depends on within a step.
typedef struct {
    uint32_t set; // a byte in the set of the inputs that it reads
    // It is an input, or a fixed part of one, whose bytes from `offset` have yet to join its set.
    // They wait, since the cells of an array may be read by different groups.
    bool is_pending;
    uint64_t offset;
} Support;

typedef struct {
    const IrNode *node;
    const IrType *inputs;
    Graph graph;
    Support *supports; // by vertex
    uint32_t *leaders; // by byte
} Grouper;

static uint32_t find(const Grouper *grouper, uint32_t set) {
    return set == NO_SET ? NO_SET : union_find_root(grouper->leaders, set);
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
    Support *support = &grouper->supports[vertex];
    uint64_t size = support->is_pending ? grouper->node->values.items[vertex]->type->size : 0;
    for (uint64_t i = 0; i < size; i++) {
        support->set = join(grouper, support->set, (uint32_t)(support->offset + i));
    }
    support->is_pending = false;
    return find(grouper, support->set);
}

static void visit(const Grouper *grouper, uint32_t vertex) {
    Support *support = &grouper->supports[vertex];
    const IrValue *value = ir_vertex_value(grouper->node, vertex);
    const IrValue *whole = NULL;
    if (value && value->kind == IR_INPUT) {
        support->is_pending = true;
        support->offset = ir_type_part_offset(grouper->inputs, value->index);
    } else if (value && (value->kind == IR_EXTRACT || value->kind == IR_SAMPLE)) {
        whole = value->operands[0];
        *support = grouper->supports[whole->id];
        support->offset +=
            value->kind == IR_EXTRACT ? ir_type_part_offset(whole->type, value->index) : 0;
    }
    FOR_EACH (needed, grouper->graph.needs.items[vertex]) {
        if (!whole || needed != whole->id) {
            support->set = join(grouper, support->set, read_whole(grouper, needed));
        }
    }
}

static bool has_own_assertions(const IrValue *value) {
    return ir_is_call(value) && ir_has_effects(value);
}

// Visits what the conditions and the callees' assertions depend on, in topological order.
static void visit_needed(const Grouper *grouper, IrConditions conditions) {
    Arena *arena = grouper->graph.arena;
    Vertices roots = {0};
    FOR_EACH (condition, conditions) {
        PUSH(arena, roots, condition.value->id);
        PUSH(arena, roots, ir_clock_vertex(grouper->node, condition.assertion->clock));
    }
    FOR_EACH (value, grouper->node->values) {
        if (has_own_assertions(value)) {
            PUSH(arena, roots, value->id);
        }
    }
    const bool *is_needed = graph_reachable(&grouper->graph, roots);
    Components order = graph_components(&grouper->graph);
    FOR_EACH (component, order.in_order) {
        uint32_t vertex = component.vertices.items[0];
        grouper->supports[vertex].set = NO_SET;
        if (is_needed[vertex]) {
            visit(grouper, vertex);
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
    grouper.supports = NEW_ARRAY(arena, Support, grouper.graph.needs.count);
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
    FOR_EACH (condition, conditions) { // this joins what a condition reads with what its clock does
        set_of_condition(&grouper, condition);
    }
    // The sets are now final. A condition that reads no input cannot be changed, and has no group.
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
