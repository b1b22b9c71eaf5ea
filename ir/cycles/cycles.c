// Each round finds the knots of the node, and loosens each by the cheapest step that applies:
//
//   1. a call gives way to its body;
//   2. a reader of a slice or a field is sent to where that part is defined (follow.c);
//   3. a regular recurrence becomes one loop with accumulators (recurrence.c);
//   4. a loop with an output that does not need all its inputs is cut in two (cut.c);
//   5. a real cycle among cells is looked for, and ends the work (probe.c);
//   6. a loop is unrolled, and an aggregate split into its parts (split.c).
//
// Steps 2 to 4 cost the same for any length, and 2 to 5 are skipped where everything is small. A
// knot to which no step applies is a real cycle.
#include "ir/cycles/knot.h"
#include "ir/expand.h"

static bool has_failed(const Untangler *untangler) {
    return untangler->failure.cycle.count > 0 || untangler->failure.too_large;
}

// The calls that a loop leaves are inlined in the next round, so they are counted now.
static uint64_t expansion_size(const IrValue *call) {
    const IrNode *callee = call->callee;
    if (call->kind == IR_CALL) {
        return callee->values.count;
    }
    uint64_t ports = callee->inputs.count + callee->outputs.count;
    return call->iterations * (1 + ports + callee->values.count);
}

// Calls that double at each level would take far too much memory before they reached the limit on
// values. A loop earns the calls that it leaves.
static bool can_inline(const Knot *knot, const IrValue *call) {
    Untangler *untangler = knot->untangler;
    if (call->kind == IR_LOOP) {
        untangler->calls_left += call->iterations * (1 + call->callee->values.count);
        return true;
    }
    if (untangler->calls_left == 0) {
        untangler->failure.too_large = call;
        untangler->failure.has_too_many_calls = true;
        return false;
    }
    untangler->calls_left--;
    return true;
}

// Marks the knot's calls, and its loops of at most so many iterations.
static bool request_expansion(const Knot *knot, uint32_t iterations) {
    bool any = false;
    FOR_EACH (value, knot->values) {
        bool is_wanted = value->kind == IR_LOOP
                             ? value->iterations <= iterations
                             : value->kind == IR_CALL && value->callee->linkage == IR_DEFINED;
        if (is_wanted && knot_can_grow(knot, expansion_size(value)) && can_inline(knot, value)) {
            value->is_expanded = true;
            knot->untangler->promised += expansion_size(value);
        }
        any |= is_wanted;
    }
    return any;
}

static bool is_large(const Knot *knot) {
    FOR_EACH (value, knot->values) {
        if (value->type->scalar_count > FEW_CELLS) {
            return true;
        }
    }
    return false;
}

static bool loosen(const Knot *knot) {
    if (request_expansion(knot, 0)) {
        return true;
    }
    if (is_large(knot) && (follow_parts(knot) || roll_recurrence(knot) || cut_loops(knot) ||
                           find_cycle_of_cells(knot))) {
        return true;
    }
    return request_expansion(knot, FEW_CELLS) || request_expansion(knot, UINT32_MAX) ||
           split_into_parts(knot);
}

static IrValues real_cycle(const Knot *knot, const Graph *graph, const Components *components) {
    const IrValue *start = AT(knot->values, 0);
    FOR_EACH (value, knot->values) {
        if (value->name) {
            start = value;
            break;
        }
    }
    Vertices vertices = graph_shortest_cycle(graph, components, start->id);
    IrValues cycle = {0};
    FOR_EACH (vertex, vertices) {
        if (vertex < knot->known) {
            PUSH(knot->node->program->arena, cycle, knot->node->values.items[vertex]);
        }
    }
    return cycle;
}

static PointerMap results_of_loops(Arena *arena, const IrNode *node) {
    PointerMap map = {0};
    FOR_EACH (value, node->values) {
        if (value->kind != IR_RESULT || value->operands[0]->kind != IR_LOOP) {
            continue;
        }
        IrValues *results = pointer_map_get(&map, value->operands[0]);
        if (!results) {
            results = NEW(arena, IrValues);
            pointer_map_put(arena, &map, value->operands[0], results);
        }
        PUSH(arena, *results, value);
    }
    return map;
}

static void gather(Knot *knot, Vertices vertices) {
    knot->values.count = 0;
    knot->has_control = false;
    FOR_EACH (vertex, vertices) {
        if (vertex < knot->known) {
            PUSH(knot->scratch, knot->values, knot->node->values.items[vertex]);
        } else {
            knot->has_control = true;
        }
    }
}

// Returns whether there was any knot.
static bool run_round(Untangler *untangler, Arena *scratch) {
    IrNode *node = untangler->node;
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    PointerMap results = results_of_loops(scratch, node);
    Knot knot = {.untangler = untangler,
                 .node = node,
                 .scratch = scratch,
                 .component_of = components.component_of,
                 .known = node->values.count,
                 .results = &results};
    bool any = false;
    FOR_EACH (component, components.in_order) {
        if (!component.is_cyclic || has_failed(untangler)) {
            continue;
        }
        any = true;
        knot.component = (uint32_t)component_index;
        gather(&knot, component.vertices);
        if (!loosen(&knot)) {
            untangler->failure.cycle = real_cycle(&knot, &graph, &components);
        }
    }
    return any;
}

IrCycleError untangle_node(IrNode *node, const IrNode *root) {
    Untangler untangler = {.arena = arena_create(),
                           .node = node,
                           .root = root,
                           .calls_left = node->values.count + IR_FEEDBACK_CALL_LIMIT};
    for (bool is_tangled = true; is_tangled && !has_failed(&untangler);) {
        Arena *scratch = arena_create();
        is_tangled = run_round(&untangler, scratch);
        arena_destroy(scratch);
        if (untangler.promised > 0 && !has_failed(&untangler)) {
            ir_expand_calls(node, true);
            untangler.promised = 0;
        }
    }
    arena_destroy(untangler.arena);
    return untangler.failure;
}

IrCycleError ir_remove_false_cycles(IrNode *node) {
    return untangle_node(node, node);
}
