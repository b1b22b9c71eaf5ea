// Gathers what the search for groups asks again and again: which values a table could compute, who
// reads each, which are live, and the fan-in cone of each. Cones are bit vectors, built in one
// topological sweep, so the analysis takes space quadratic in the size of the node.
#include "ir/control/circuit.h"

#include "ir/build.h"
#include "ir/dependencies.h"

void control_add_cone(const ControlInfo *info, uint64_t *set, uint32_t vertex) {
    for (size_t i = 0; i < info->set_size; i++) {
        set[i] |= info->cones[vertex][i];
    }
}

void control_count_state(const IrValue *value, uint32_t *counts) {
    if (!ir_has_state(value)) {
        return;
    }
    for (const IrDomain *domain = value->domain; domain; domain = domain->parent) {
        counts[domain->id]++;
    }
}

// Adds the selector of each clock from `clock` up to, but not including, `above`.
static void add_selectors(Arena *arena, const IrClock *clock, const IrClock *above,
                          IrValues *selectors) {
    for (; clock != above; clock = clock->parent) {
        PUSH(arena, *selectors, clock->selector);
    }
}

// Besides its operands, the circuit of a register or an assertion reads the selectors that say
// whether it ticks. A register's also reads those of each restart inside the group.
bool control_sources(Arena *arena, const ControlInfo *info, const IrValue *value,
                     const IrClock *clock, const IrDomain *domain, IrValues *sources) {
    if (!ir_clock_covers(clock, value->clock)) {
        return false;
    }
    FOR_EACH (operand, ir_operands(value)) {
        if (!ir_is_constant(operand)) {
            PUSH(arena, *sources, operand);
        }
    }
    if (!ir_has_trait(value, IR_IS_PURE)) {
        add_selectors(arena, value->clock, clock, sources);
    }
    // This walk reaches NULL if the group's domain is not above the register's.
    const IrDomain *inner = ir_has_state(value) ? value->domain : domain;
    for (; inner && inner != domain; inner = inner->parent) {
        FOR_EACH (restart, info->restarts[inner->id]) {
            if (!ir_clock_covers(clock, restart->clock)) {
                return false;
            }
            add_selectors(arena, restart->clock, clock, sources);
        }
    }
    return inner != NULL;
}

// The node has no cycle, so here and below each component is one vertex.
static void find_eligible(Arena *arena, ControlInfo *info, const Components *order) {
    FOR_EACH (component, order->in_order) {
        uint32_t vertex = component.vertices.items[0];
        IrValue *value = ir_vertex_value(info->node, vertex);
        bool is_assumed = value && value->kind == IR_ASSERT && info->options->assumes_assertions;
        if (is_assumed || (value && circuit_can_compute(value))) {
            info->values[vertex].is_eligible = true;
            info->values[vertex].bit = (uint32_t)info->eligible.count;
            PUSH(arena, info->eligible, value);
        }
    }
    info->set_size = (info->eligible.count + 63) / 64;
}

static void find_cones(Arena *arena, const ControlInfo *info, const Graph *graph,
                       const Components *order) {
    FOR_EACH (component, order->in_order) {
        uint32_t vertex = component.vertices.items[0];
        uint64_t *cone = NEW_ARRAY(arena, uint64_t, info->set_size);
        FOR_EACH (needed, graph->needs.items[vertex]) {
            control_add_cone(info, cone, needed);
        }
        if (vertex < info->node->values.count && info->values[vertex].is_eligible) {
            uint32_t bit = info->values[vertex].bit;
            cone[bit / 64] |= UINT64_C(1) << (bit % 64);
        }
        info->cones[vertex] = cone;
    }
}

// Marks what the ports and the effects depend on, at any step. For that it adds to the graph an
// edge from each register to its next value.
static bool *find_live(Arena *arena, const ControlInfo *info, Graph *graph) {
    Vertices roots = {0};
    FOR_EACH (value, info->node->values) {
        bool is_root = value->kind == IR_ASSERT
                           ? info->options->keep_assertions
                           : value->kind == IR_RESTART || ir_has_effects(value);
        if (is_root || info->values[value->id].is_port) {
            PUSH(arena, roots, value->id);
        }
        if (ir_is_delay(value)) {
            graph_add_edge(graph, value->id, value->operands[1]->id);
        }
    }
    return graph_reachable(graph, roots);
}

static void find_ports(const ControlInfo *info, IrVariables ports) {
    FOR_EACH (port, ports) {
        info->values[port.value->id].is_port = true;
        for (const IrClock *clock = port.clock; clock && clock->parent; clock = clock->parent) {
            info->values[clock->selector->id].is_port = true;
        }
    }
}

static void find_users(Arena *arena, const ControlInfo *info) {
    const IrNode *node = info->node;
    IrValues read = {0};
    FOR_EACH (value, node->values) {
        read.count = 0;
        add_selectors(arena, value->clock, ir_base_clock(node), &read);
        FOR_EACH (operand, ir_operands(value)) {
            if (ir_type_is_finite(operand->type)) {
                PUSH(arena, read, operand);
            }
        }
        FOR_EACH (used, read) {
            PUSH(arena, info->values[used->id].users, value);
        }
    }
    FOR_EACH (value, info->eligible) {
        read.count = 0;
        control_sources(arena, info, value, ir_base_clock(node), ir_root_domain(node), &read);
        FOR_EACH (source, read) {
            PUSH(arena, info->values[source->id].readers, value);
        }
    }
}

ControlInfo control_analyse(Arena *arena, IrNode *node, const IrPipelineOptions *options) {
    Graph graph = ir_dependency_graph(arena, node);
    ControlInfo info = {
        .node = node,
        .options = options,
        .values = NEW_ARRAY(arena, ControlValue, node->values.count),
        .cones = NEW_ARRAY(arena, uint64_t *, graph.needs.count),
        .restarts = ir_restarts_by_domain(arena, node),
        .state_counts = NEW_ARRAY(arena, uint32_t, node->domains.count),
    };
    FOR_EACH (value, node->values) {
        control_count_state(value, info.state_counts);
    }
    Components order = graph_components(&graph);
    find_eligible(arena, &info, &order);
    find_cones(arena, &info, &graph, &order);
    find_ports(&info, node->inputs);
    find_ports(&info, node->outputs);
    info.is_live = find_live(arena, &info, &graph);
    find_users(arena, &info);
    return info;
}
