// The order of the values is that of the strongly connected components of their graph.
#include "ir/dependencies.h"

IrValue *ir_vertex_value(const IrNode *node, uint32_t vertex) {
    return vertex < node->values.count ? node->values.items[vertex] : NULL;
}

uint32_t ir_clock_vertex(const IrNode *node, const IrClock *clock) {
    return (uint32_t)node->values.count + clock->id;
}

uint32_t ir_domain_vertex(const IrNode *node, const IrDomain *domain) {
    return (uint32_t)(node->values.count + node->clocks.count) + domain->id;
}

static void add_dependencies(Graph *graph, const IrNode *node, const IrValue *value) {
    if (value->clock->parent) {
        graph_add_edge(graph, value->id, ir_clock_vertex(node, value->clock));
    }
    for (uint32_t i = 0; i < ir_instant_operand_count(value); i++) {
        graph_add_edge(graph, value->id, value->operands[i]->id);
    }
    if (ir_may_have_state(value)) {
        graph_add_edge(graph, value->id, ir_domain_vertex(node, value->domain));
    }
    if (value->kind == IR_RESTART && !value->is_deferred) {
        graph_add_edge(graph, ir_domain_vertex(node, value->domain), value->id);
    }
}

Graph ir_graph_with(Arena *arena, const IrNode *node, IrEdgeAdder *add_edges) {
    Graph graph = {.arena = arena};
    size_t count = node->values.count + node->clocks.count + node->domains.count;
    for (size_t i = 0; i < count; i++) {
        graph_add_vertex(&graph);
    }
    FOR_EACH (value, node->values) {
        add_edges(&graph, node, value);
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->parent) {
            uint32_t vertex = ir_clock_vertex(node, clock);
            graph_add_edge(&graph, vertex, ir_clock_vertex(node, clock->parent));
            graph_add_edge(&graph, vertex, clock->selector->id);
        }
    }
    FOR_EACH (domain, node->domains) {
        if (domain->parent) {
            graph_add_edge(&graph, ir_domain_vertex(node, domain),
                           ir_domain_vertex(node, domain->parent));
        }
    }
    return graph;
}

Graph ir_dependency_graph(Arena *arena, const IrNode *node) {
    return ir_graph_with(arena, node, add_dependencies);
}

IrValues ir_order(Arena *arena, const IrNode *node) {
    Arena *scratch = arena_create();
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    IrValues order = {.items = NEW_ARRAY(arena, IrValue *, node->values.count),
                      .capacity = node->values.count};
    FOR_EACH (component, components.in_order) {
        FOR_EACH (vertex, component.vertices) {
            if (vertex < node->values.count) {
                order.items[order.count++] = node->values.items[vertex];
            }
        }
    }
    arena_destroy(scratch);
    return order;
}

IrValues *ir_restarts_by_domain(Arena *arena, const IrNode *node) {
    IrValues *restarts = NEW_ARRAY(arena, IrValues, node->domains.count);
    FOR_EACH (value, node->values) {
        if (value->kind == IR_RESTART) {
            PUSH(arena, restarts[value->domain->id], value);
        }
    }
    return restarts;
}

// Callers come after their callees, so one sweep from the end finds them all.
IrNodes ir_reachable_nodes(Arena *arena, const IrProgram *program) {
    Arena *scratch = arena_create();
    PointerMap reached = {0};
    pointer_map_put(scratch, &reached, program->main, program->main);
    for (size_t i = program->nodes.count; i-- > 0;) {
        const IrNode *node = program->nodes.items[i];
        if (!pointer_map_get(&reached, node)) {
            continue;
        }
        FOR_EACH (value, node->values) {
            if (ir_is_call(value)) {
                pointer_map_put(scratch, &reached, value->callee, value->callee);
            }
            if (ir_is_call(value) && value->callee->original) {
                pointer_map_put(scratch, &reached, value->callee->original, value->callee);
            }
        }
    }
    IrNodes nodes = {0};
    FOR_EACH (node, program->nodes) {
        if (pointer_map_get(&reached, node)) {
            PUSH(arena, nodes, node);
        }
    }
    arena_destroy(scratch);
    return nodes;
}

void ir_summarise_node(IrNode *node) {
    if (node->linkage == IR_RECURSION) {
        return; // the front end gives it its original's summary
    }
    node->has_state = node->linkage == IR_EXTERN_NODE;
    node->has_effects = node->is_unsafe;
    FOR_EACH (value, node->values) {
        node->has_state |= ir_has_state(value);
        node->has_effects |= ir_has_effects(value);
    }
}

void ir_summarise(IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        ir_summarise_node(node);
    }
}

void ir_add_node(IrNode *node) {
    ir_summarise_node(node);
    PUSH(node->program->arena, node->program->nodes, node);
}

const IrNode *ir_find_recursion(const IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        if (node->linkage == IR_RECURSION) {
            return node;
        }
    }
    return NULL;
}
