#include "ir/control/survey.h"

#include "ir/build.h"
#include "ir/dependencies.h"

void control_set_add_all(const ControlInfo *info, ControlSet set, ControlSet added) {
    for (size_t i = 0; i < info->set_size; i++) {
        set.words[i] |= added.words[i];
    }
}

void count_state(const IrValue *value, uint32_t *counts) {
    for (const IrDomain *domain = ir_has_state(value) ? value->domain : NULL; domain;
         domain = domain->parent) {
        counts[domain->id]++;
    }
}

static void add_selectors(Arena *arena, const IrClock *clock, const IrClock *above,
                          IrValues *selectors) {
    for (; clock != above; clock = clock->parent) {
        PUSH(arena, *selectors, clock->selector);
    }
}

static bool add_restart_selectors(Arena *arena, const ControlInfo *info, const IrValue *reg,
                                  const IrClock *clock, const IrDomain *domain,
                                  IrValues *selectors) {
    const IrDomain *inner = reg->domain;
    for (; inner && inner != domain; inner = inner->parent) {
        FOR_EACH (restart, info->restarts[inner->id]) {
            if (!ir_clock_covers(clock, restart->clock)) {
                return false;
            }
            add_selectors(arena, restart->clock, clock, selectors);
        }
    }
    return inner != NULL;
}

bool control_sources(Arena *arena, const ControlInfo *info, const IrValue *value,
                     const IrClock *clock, const IrDomain *domain, IrValues *sources) {
    if (!ir_clock_covers(clock, value->clock)) {
        return false;
    }
    for (uint32_t i = 0; i < value->operand_count; i++) {
        if (!ir_is_constant(value->operands[i])) {
            PUSH(arena, *sources, value->operands[i]);
        }
    }
    if (value->kind == IR_REGISTER || value->kind == IR_ASSERT) {
        add_selectors(arena, value->clock, clock, sources);
    }
    return value->kind != IR_REGISTER ||
           add_restart_selectors(arena, info, value, clock, domain, sources);
}

static void find_eligible(Arena *arena, ControlInfo *info, const Components *order) {
    FOR_EACH (component, order->in_order) {
        uint32_t vertex = component.vertices.items[0];
        if (vertex >= info->node->values.count) {
            continue;
        }
        IrValue *value = info->node->values.items[vertex];
        ControlValue *facts = &info->values[vertex];
        facts->rank = (uint32_t)component_index;
        facts->bit = (uint32_t)info->eligible.count;
        facts->is_eligible =
            is_control(value) || (value->kind == IR_ASSERT && info->options->assumes_assertions);
        if (facts->is_eligible) {
            PUSH(arena, info->eligible, value);
        }
    }
    info->set_size = (info->eligible.count + 63) / 64;
}

static void find_needs(Arena *arena, ControlInfo *info, const Graph *graph,
                       const Components *order) {
    const IrNode *node = info->node;
    ControlSet *sets = NEW_ARRAY(arena, ControlSet, graph->needs.count);
    FOR_EACH (component, order->in_order) {
        uint32_t vertex = component.vertices.items[0];
        sets[vertex].words = NEW_ARRAY(arena, uint64_t, info->set_size);
        FOR_EACH (needed, graph->needs.items[vertex]) {
            control_set_add_all(info, sets[vertex], sets[needed]);
        }
        if (vertex < node->values.count) {
            ControlValue *facts = &info->values[vertex];
            facts->needs = sets[vertex];
            if (facts->is_eligible) {
                facts->needs.words[facts->bit / 64] |= UINT64_C(1) << (facts->bit % 64);
            }
        }
    }
    info->restart_needs = &sets[ir_domain_vertex(node, ir_root_domain(node))];
}

static void find_useful(Arena *arena, const ControlInfo *info, const Graph *graph) {
    const IrNode *node = info->node;
    Vertices pending = {0};
    FOR_EACH (value, node->values) {
        bool is_root = value->kind == IR_ASSERT
                           ? info->options->keep_assertions
                           : value->kind == IR_RESTART || ir_has_effects(value);
        if (is_root || info->values[value->id].is_port) {
            PUSH(arena, pending, value->id);
        }
    }
    bool *is_reached = NEW_ARRAY(arena, bool, graph->needs.count);
    FOR_EACH (vertex, pending) {
        if (is_reached[vertex]) {
            continue;
        }
        is_reached[vertex] = true;
        FOR_EACH (needed, graph->needs.items[vertex]) {
            PUSH(arena, pending, needed);
        }
        if (vertex < node->values.count) {
            info->values[vertex].is_useful = true;
            if (node->values.items[vertex]->kind == IR_REGISTER) {
                PUSH(arena, pending, node->values.items[vertex]->operands[1]->id);
            }
        }
    }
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
        for (uint32_t i = 0; i < value->operand_count; i++) {
            if (ir_type_is_finite(value->operands[i]->type)) {
                PUSH(arena, read, value->operands[i]);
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

ControlInfo control_analyse(Arena *arena, IrNode *node, const PipelineOptions *options) {
    ControlInfo info = {
        .node = node,
        .options = options,
        .values = NEW_ARRAY(arena, ControlValue, node->values.count),
        .restarts = ir_restarts_by_domain(arena, node),
        .state_counts = NEW_ARRAY(arena, uint32_t, node->domains.count),
    };
    FOR_EACH (value, node->values) {
        count_state(value, info.state_counts);
    }
    Graph graph = ir_dependency_graph(arena, node);
    Components order = graph_components(&graph);
    find_eligible(arena, &info, &order);
    find_needs(arena, &info, &graph, &order);
    find_ports(&info, node->inputs);
    find_ports(&info, node->outputs);
    find_useful(arena, &info, &graph);
    find_users(arena, &info);
    return info;
}
