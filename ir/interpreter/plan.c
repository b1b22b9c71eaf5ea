// Orders each node's values and clocks, and gives the values their slots. The dependencies and the
// depth-first search over them are written here on purpose: a mistake in the compiler's idea of
// what a value depends on must not be repeated by its judge.
#include "ir/interpreter/machine.h"

#include "ir/build.h"
#include "support/graph.h"

typedef struct {
    Arena *arena;
    const PointerMap *plans;
    Plan *plan;
    ValueSlot **results; // by call
} Planner;

// A vertex for each value, then for each clock, then for each domain.
static Graph find_dependencies(Arena *arena, const IrNode *node) {
    uint32_t first_clock = (uint32_t)node->values.count;
    uint32_t first_domain = first_clock + (uint32_t)node->clocks.count;
    Graph graph = {.arena = arena};
    while (graph.needs.count < first_domain + node->domains.count) {
        graph_add_vertex(&graph);
    }
    FOR_EACH (value, node->values) {
        uint32_t count = value->kind == IR_REGISTER ? 1 : value->operand_count;
        for (uint32_t i = 0; i < count; i++) {
            graph_add_edge(&graph, value->id, value->operands[i]->id);
        }
        graph_add_edge(&graph, value->id, first_clock + value->clock->id);
        if (ir_may_have_state(value)) {
            graph_add_edge(&graph, value->id, first_domain + value->domain->id);
        } else if (value->kind == IR_RESTART && !value->is_deferred) {
            graph_add_edge(&graph, first_domain + value->domain->id, value->id);
        }
    }
    for (uint32_t i = 1; i < node->clocks.count; i++) {
        graph_add_edge(&graph, first_clock + i, first_clock + node->clocks.items[i]->parent->id);
        graph_add_edge(&graph, first_clock + i, node->clocks.items[i]->selector->id);
    }
    for (uint32_t i = 1; i < node->domains.count; i++) {
        graph_add_edge(&graph, first_domain + i, first_domain + node->domains.items[i]->parent->id);
    }
    return graph;
}

// Each vertex after those that it depends on. A chain may be long, so the recursion is in `path`.
static Vertices postorder(const Graph *graph) {
    bool *is_seen = NEW_ARRAY(graph->arena, bool, graph->needs.count);
    uint32_t *edges_followed = NEW_ARRAY(graph->arena, uint32_t, graph->needs.count);
    Vertices path = {0};
    Vertices order = {0};
    for (uint32_t root = 0; root < graph->needs.count; root++) {
        if (!is_seen[root]) {
            PUSH(graph->arena, path, root);
        }
        while (path.count > 0) {
            uint32_t vertex = LAST(path);
            Vertices needs = graph->needs.items[vertex];
            is_seen[vertex] = true;
            if (edges_followed[vertex] == needs.count) {
                PUSH(graph->arena, order, vertex);
                path.count--;
                continue;
            }
            uint32_t next = needs.items[edges_followed[vertex]++];
            if (!is_seen[next]) {
                PUSH(graph->arena, path, next);
            }
        }
    }
    return order;
}

static void plan_call(const Planner *planner, PlanAction *action) {
    const IrValue *call = action->value;
    action->state = planner->plan->call_count++;
    action->callee = pointer_map_get(planner->plans, call->callee);
    action->results = NEW_ARRAY(planner->arena, ValueSlot, call->callee->outputs.count);
    for (uint32_t i = 0; i < call->callee->outputs.count; i++) {
        action->results[i] = slot_create(planner->arena, ir_result_type(call, i));
    }
    planner->results[call->id] = action->results;
    planner->plan->has_state |= action->callee->has_state;
}

// A literal is stored once, and a value that only points into another shares its slot. Neither
// takes any work at a step. Every other value gets an action.
static void plan_value(const Planner *planner, const IrValue *value) {
    Plan *plan = planner->plan;
    ValueSlot *slot = &plan->slots[value->id];
    IrValue *const *operands = value->operands;
    PlanAction action = {.value = value, .clock = value->clock};
    switch (value->kind) {
    case IR_CONSTANT:
        *slot = slot_create(planner->arena, value->type);
        ir_store_scalar(value->type, slot->bytes, value->scalar);
        return;
    case IR_NIL:
    case IR_UNDEFINED:
        *slot = slot_create(planner->arena, value->type);
        slot_add_taint(*slot, value->type, value->kind == IR_NIL ? TAINT_NIL : TAINT_NONE);
        return;
    case IR_INPUT:
        *slot = plan->inputs[value->index];
        return;
    case IR_SAMPLE:
    case IR_SEQUENCE:
        *slot = plan->slots[ir_last_operand(value)->id];
        return;
    case IR_EXTRACT:
        *slot = slot_part(plan->slots[operands[0]->id], operands[0]->type, value->index);
        return;
    case IR_RESULT:
        *slot = planner->results[operands[0]->id][value->index];
        return;
    case IR_RESTART:
        if (value->is_deferred) {
            PUSH(planner->arena, plan->deferred_restarts, value);
            return;
        }
        break;
    case IR_REGISTER:
        action.state = (uint32_t)plan->registers.count;
        PUSH(planner->arena, plan->registers, value);
        plan->has_state = true;
        break;
    case IR_CALL:
    case IR_LOOP:
        plan_call(planner, &action);
        break;
    case IR_OPERATOR:
    case IR_SELECT:
    case IR_MERGE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_INSERT:
    case IR_INDEX:
    case IR_UPDATE:
    case IR_SLICE:
    case IR_CONCAT:
    case IR_ASSERT:
        break;
    }
    *slot = slot_create(planner->arena, value->type);
    PUSH(planner->arena, plan->actions, action);
}

static void plan_body(Arena *arena, const PointerMap *plans, Plan *plan) {
    const IrNode *node = plan->node;
    Arena *scratch = arena_create();
    Planner planner = {arena, plans, plan, NEW_ARRAY(scratch, ValueSlot *, node->values.count)};
    plan->slots = NEW_ARRAY(arena, ValueSlot, node->values.count);
    plan->is_active = NEW_ARRAY(arena, bool, node->clocks.count);
    plan->is_active[0] = true; // the base clock needs no action
    Graph graph = find_dependencies(scratch, node);
    Vertices order = postorder(&graph);
    FOR_EACH (vertex, order) {
        size_t clock = vertex - node->values.count;
        if (vertex < node->values.count) {
            plan_value(&planner, node->values.items[vertex]);
        } else if (clock > 0 && clock < node->clocks.count) {
            PUSH(arena, plan->actions, (PlanAction){.clock = node->clocks.items[clock]});
        }
    }
    FOR_EACH (output, node->outputs) {
        plan->outputs[output_index] = plan->slots[output.value->id];
    }
    arena_destroy(scratch);
}

// Also for the stand-in of a recursion, whose levels are planned when they are first reached.
static void plan_external(Arena *arena, Plan *plan) {
    const IrNode *node = plan->node;
    plan->has_state = node->linkage == IR_EXTERN_NODE || (node->original && node->has_state);
    plan->arguments = NEW_ARRAY(arena, const void *, node->inputs.count);
    plan->results = NEW_ARRAY(arena, void *, node->outputs.count);
    for (size_t i = 0; i < node->inputs.count; i++) {
        plan->arguments[i] = plan->inputs[i].bytes;
    }
    FOR_EACH (output, node->outputs) {
        plan->outputs[output_index] = slot_create(arena, output.value->type);
        plan->results[output_index] = plan->outputs[output_index].bytes;
    }
}

Plan *plan_create(Arena *arena, const PointerMap *plans, const IrNode *node) {
    Plan *plan = MAKE(arena, Plan, .node = node);
    plan->inputs = NEW_ARRAY(arena, ValueSlot, node->inputs.count);
    FOR_EACH (input, node->inputs) {
        plan->inputs[input_index] = slot_create(arena, input.value->type);
    }
    plan->outputs = NEW_ARRAY(arena, ValueSlot, node->outputs.count);
    if (node->linkage == IR_DEFINED) {
        plan_body(arena, plans, plan);
    } else {
        plan_external(arena, plan);
    }
    return plan;
}
