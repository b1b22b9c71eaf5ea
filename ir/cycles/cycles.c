// Each round finds the strongly connected components (SCCs) of the node's dependency graph, and
// applies to each cyclic one the first of these transformations that changes it:
//
//   1. a call is inlined;
//   2. a reader of a slice or a field is forwarded to where that part is defined (forward.c);
//   3. a regular recurrence becomes one loop with accumulators (recurrence.c and fuse.c);
//   4. a loop with an output that does not read all its inputs becomes two loops (fission.c);
//   5. a real cycle among cells is looked for, and ends the work (cells.c);
//   6. a loop is unrolled, and an aggregate split into its parts (split.c).
//
// Steps 2 to 4 cost the same for any length, and 2 to 5 are skipped where everything is small. An
// SCC to which none applies is a real cycle.
#include "ir/cycles/scc.h"
#include "ir/expand.h"

static bool has_failed(const CycleRemover *remover) {
    return remover->error.cycle.count > 0 || remover->error.too_large;
}

// How many values expanding it adds. Unrolling a loop leaves calls that the next round inlines, so
// their bodies are counted at once.
static uint64_t expansion_size(const IrValue *call) {
    const IrNode *callee = call->callee;
    if (call->kind == IR_CALL) {
        return callee->values.count;
    }
    uint64_t ports = callee->inputs.count + callee->outputs.count;
    return call->iterations * (1 + ports + callee->values.count);
}

// Counts an expansion against the limit on calls, and returns whether it is allowed. Without that
// limit, calls that double at each level would use far too much memory before they reached the
// limit on values. Unrolling a loop raises the limit by the most calls that it can add.
static bool charge_call(const Scc *scc, const IrValue *call) {
    CycleRemover *remover = scc->remover;
    if (call->kind == IR_LOOP) {
        remover->calls_left += call->iterations * (1 + call->callee->values.count);
        return true;
    }
    if (remover->calls_left == 0) {
        remover->error.too_large = call;
        remover->error.has_too_many_calls = true;
        return false;
    }
    remover->calls_left--;
    return true;
}

// Marks the SCC's calls, and its loops of at most so many iterations. They are expanded together at
// the end of the round.
static bool request_expansion(const Scc *scc, uint32_t iterations) {
    bool any = false;
    FOR_EACH (value, scc->values) {
        bool is_wanted =
            value->kind == IR_LOOP ? value->iterations <= iterations : ir_can_inline(value);
        if (is_wanted && scc_can_grow(scc, expansion_size(value)) && charge_call(scc, value)) {
            value->is_expanded = true;
            scc->remover->pending_values += expansion_size(value);
        }
        any |= is_wanted;
    }
    return any;
}

static bool is_large(const Scc *scc) {
    FOR_EACH (value, scc->values) {
        if (value->type->scalar_count > SCC_FEW_CELLS) {
            return true;
        }
    }
    return false;
}

static bool transform(const Scc *scc) {
    if (request_expansion(scc, 0)) {
        return true;
    }
    if (is_large(scc) && (scc_forward_parts(scc) || scc_roll_recurrence(scc) ||
                          scc_distribute_loops(scc) || scc_find_cycle_of_cells(scc))) {
        return true;
    }
    return request_expansion(scc, SCC_FEW_CELLS) || request_expansion(scc, UINT32_MAX) ||
           scc_split_aggregates(scc);
}

static IrValues real_cycle(const Scc *scc, const Graph *graph, const Components *components) {
    Vertices vertices = graph_shortest_cycle(graph, components, scc_representative(scc)->id);
    IrValues cycle = {0};
    FOR_EACH (vertex, vertices) {
        if (vertex < scc->known) {
            PUSH(scc->node->program->arena, cycle, scc->node->values.items[vertex]);
        }
    }
    return cycle;
}

static const IrValues *results_of_loops(Arena *arena, const IrNode *node) {
    IrValues *results = NEW_ARRAY(arena, IrValues, node->values.count);
    FOR_EACH (value, node->values) {
        if (ir_producing_loop(value)) {
            PUSH(arena, results[value->operands[0]->id], value);
        }
    }
    return results;
}

// Returns whether there was any cycle. Values keep their ids when they are redefined, so one graph
// serves for all the SCCs of a round.
static bool run_round(CycleRemover *remover, IrNode *node, Arena *scratch) {
    Graph graph = ir_dependency_graph(scratch, node);
    Components components = graph_components(&graph);
    Scc scc = {remover, node, scratch, .known = node->values.count,
               .component_of = components.component_of};
    bool has_cycles = false;
    FOR_EACH (component, components.in_order) {
        if (!component.is_cyclic || has_failed(remover)) {
            continue;
        }
        if (!has_cycles) { // most nodes have none, and are spared this
            scc.results = results_of_loops(scratch, node);
            has_cycles = true;
        }
        scc.component = (uint32_t)component_index;
        scc.values.count = 0;
        FOR_EACH (vertex, component.vertices) {
            if (vertex < scc.known) {
                PUSH(scratch, scc.values, node->values.items[vertex]);
            }
        }
        scc.has_control = scc.values.count < component.vertices.count;
        if (!transform(&scc)) {
            remover->error.cycle = real_cycle(&scc, &graph, &components);
        }
    }
    return has_cycles;
}

IrCycleError scc_remove_all(IrNode *node, const IrNode *root) {
    CycleRemover remover = {.arena = arena_create(), .root = root};
    remover.calls_left = node->values.count + IR_FEEDBACK_CALL_LIMIT;
    for (bool has_cycles = true; has_cycles && !has_failed(&remover);) {
        Arena *scratch = arena_create();
        has_cycles = run_round(&remover, node, scratch);
        arena_destroy(scratch);
        if (remover.pending_values > 0 && !has_failed(&remover)) {
            ir_expand_calls(node, true);
            remover.pending_values = 0;
        }
    }
    arena_destroy(remover.arena);
    return remover.error;
}

IrCycleError ir_remove_false_cycles(IrNode *node) {
    return scc_remove_all(node, node);
}
