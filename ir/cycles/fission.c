// Loop fission, for a loop with an output that does not read an input that it feeds, as in
// `y = map<<delay, n>>(reversed(y))`.
//
// The early loop computes only that output, and has no state or effect. The late loop does all that
// the original did. The registers that both read move out of the body into arrays, which the late
// loop updates:
//
//     y    = early(held)
//     held = initial fby late(reversed(y), held)
#include "ir/cycles/scc.h"
#include "ir/expand.h"

enum {
    BODY_LIMIT = 20000 // values
};

typedef struct {
    const Scc *scc;
    IrValue *loop;
    IrNode *late;       // the body, with every call inlined
    IrValues arguments; // of the late loop
    IrValue *early;     // the result that the early loop takes over
} Fission;

static IrPlace base_of(IrNode *node) {
    return ir_base_place(node, node->span);
}

// Gives `body` the inputs of `callee` that are wanted, or all of them, and a call that passes them
// on.
static IrValue *add_forwarding_call(Arena *scratch, IrNode *body, IrNode *callee,
                                    const bool *is_wanted) {
    IrValues arguments = {0};
    FOR_EACH (input, callee->inputs) {
        const IrType *type = input.value->type;
        PUSH(scratch, arguments,
             !is_wanted || is_wanted[input.value->id]
                 ? ir_add_input(body, input.name, type, input.span)
                 : ir_undefined(base_of(body), type));
    }
    return ir_call(base_of(body), ir_root_domain(body), callee, arguments.items);
}

// Inlines one level of calls at a time. Returns false if the body would grow too large.
static bool inline_all(IrNode *body) {
    for (size_t added = 1; added > 0;) {
        added = 0;
        FOR_EACH (value, body->values) {
            if (ir_can_inline(value)) {
                value->is_expanded = true;
                added += value->callee->values.count;
            }
        }
        if (body->values.count + added > BODY_LIMIT) {
            return false;
        }
        ir_expand_calls(body, false);
    }
    return true;
}

// For each vertex, whether that output of the body depends on it within a step.
static bool *needed_for(const Graph *graph, const IrNode *body, uint32_t output) {
    return graph_reachable(
        graph, VECTOR_OF(graph->arena, Vertices, body->outputs.items[output].value->id));
}

// Whether both loops may compute it. A register counts, since hoist_register takes it out of the
// body.
static bool can_run_twice(const IrValue *value) {
    if (value->kind == IR_CALL || value->kind == IR_LOOP) {
        return value->callee->linkage == IR_LIBRARY_FUNCTION;
    }
    return !ir_has_trait(value, IR_IS_CALL | IR_IS_EFFECT);
}

// Whether the needed values can be computed in a loop of their own, and do without at least one
// argument that is in the SCC.
static bool can_go_early(const Fission *fission, const bool *is_needed) {
    FOR_EACH (value, fission->late->values) {
        if (is_needed[value->id] && !can_run_twice(value)) {
            return false;
        }
    }
    FOR_EACH (input, fission->late->inputs) {
        if (!is_needed[input.value->id] &&
            scc_has(fission->scc, fission->loop->operands[input_index])) {
            return true;
        }
    }
    return false;
}

// Copies a constant, with all its parts, into the place's node.
static IrValue *copy_constant(IrPlace place, const IrValue *constant) {
    IrValue *copy = ir_clone(place, constant);
    for (uint32_t i = 0; i < copy->operand_count; i++) {
        copy->operands[i] = copy_constant(place, constant->operands[i]);
    }
    return copy;
}

static bool domain_covers(const IrDomain *ancestor, const IrDomain *domain) {
    while (domain && domain != ancestor) {
        domain = domain->parent;
    }
    return domain != NULL;
}

// `value`, or the register's initial value at the steps where it is restarted.
static IrValue *unless_restarted(IrNode *body, const IrValue *state, IrValue *value,
                                 bool is_deferred) {
    IrPlace base = base_of(body);
    FOR_EACH (restart, body->values) {
        if (restart->kind == IR_RESTART && restart->is_deferred == is_deferred &&
            domain_covers(restart->domain, state->domain)) {
            value = ir_select(base, ir_presence(base, restart->clock),
                              copy_constant(base, state->operands[0]), value);
        }
    }
    return value;
}

// The register becomes an input and an output of the body, and an array register outside it.
static void hoist_register(Fission *fission, IrValue *state) {
    IrNode *body = fission->late;
    IrPlace base = base_of(fission->scc->node);
    IrValue *initial =
        ir_repeat(base, copy_constant(base, state->operands[0]), fission->loop->iterations);
    PUSH(fission->scc->scratch, fission->arguments,
         ir_register(ir_place_of(base.node, fission->loop), fission->loop->domain, initial, NULL));
    IrValue *stored = ir_add_input(body, "state", state->type, state->span);
    IrValue *current = unless_restarted(body, state, stored, false);
    IrValue *ticked = ir_sample(ir_place_of(body, state), state->operands[1]);
    IrValue *next = unless_restarted(body, state, ir_lift(base_of(body), ticked, current), true);
    ir_add_output(body, "state", next, state->span);
    ir_replace(body, state, current);
}

static IrValue *early_loop(const Fission *fission) {
    Arena *scratch = fission->scc->scratch;
    uint32_t output = fission->early->index;
    Graph graph = ir_dependency_graph(scratch, fission->late);
    const bool *is_needed = needed_for(&graph, fission->late, output);
    IrNode *body = scc_new_body(fission->scc, "early", fission->loop->span);
    IrValue *call = add_forwarding_call(scratch, body, fission->late, is_needed);
    ir_add_output(body, "cell", ir_result(base_of(body), call, output), body->span);
    call->is_expanded = true;
    ir_expand_calls(body, false);
    // The rest of the body must go at once, or its state and its effects would be there twice.
    graph = ir_dependency_graph(scratch, body);
    const bool *is_kept = needed_for(&graph, body, 0);
    FOR_EACH (value, body->values) {
        if (!is_kept[value->id] && value->kind != IR_INPUT) {
            ir_discard(body, value);
        }
    }
    scc_add_body(fission->scc, body);
    IrValues arguments = {0};
    FOR_EACH (input, fission->late->inputs) {
        if (is_needed[input.value->id]) {
            PUSH(scratch, arguments, AT(fission->arguments, input_index));
        }
    }
    return ir_loop(ir_place_of(fission->scc->node, fission->loop), fission->loop->domain, body,
                   arguments.items, fission->loop->iterations, 0);
}

static void replace_loop(const Fission *fission) {
    IrNode *node = fission->scc->node;
    IrValue *loop = fission->loop;
    IrPlace place = ir_place_of(node, loop);
    IrValue *early = early_loop(fission);
    IrValue *late =
        ir_loop(place, loop->domain, fission->late, fission->arguments.items, loop->iterations, 0);
    uint32_t output = (uint32_t)loop->callee->outputs.count;
    for (size_t i = loop->operand_count; i < fission->arguments.count; i++) {
        AT(fission->arguments, i)->operands[1] = ir_result(place, late, output++);
    }
    FOR_EACH (result, fission->scc->results[loop->id]) {
        result->operands[0] = late;
    }
    fission->early->operands[0] = early;
    fission->early->index = 0;
    ir_discard(node, loop);
}

static bool distribute(const Scc *scc, IrValue *loop) {
    Arena *scratch = scc->scratch;
    IrNode *late = scc_new_body(scc, "late", loop->span);
    Fission fission = {.scc = scc, .loop = loop, .late = late};
    IrValue *call = add_forwarding_call(scratch, late, loop->callee, NULL);
    FOR_EACH (output, loop->callee->outputs) {
        ir_add_output(late, output.name, ir_result(base_of(late), call, (uint32_t)output_index),
                      output.span);
    }
    if (!inline_all(late)) {
        return false;
    }
    Graph graph = ir_dependency_graph(scratch, late);
    const bool *is_needed = NULL;
    // Only one result goes early, since two together might need every input.
    FOR_EACH (result, scc->results[loop->id]) {
        is_needed = scc_has(scc, result) ? needed_for(&graph, late, result->index) : NULL;
        if (is_needed && can_go_early(&fission, is_needed)) {
            fission.early = result;
            break;
        }
    }
    if (!fission.early) {
        return false;
    }
    PUSH_ALL(scratch, fission.arguments, ir_operands(loop));
    for (size_t id = 0, count = late->values.count; id < count; id++) {
        if (is_needed[id] && late->values.items[id]->kind == IR_REGISTER) {
            hoist_register(&fission, late->values.items[id]);
        }
    }
    scc_add_body(scc, late);
    replace_loop(&fission);
    return true;
}

bool scc_distribute_loops(const Scc *scc) {
    bool any = false;
    FOR_EACH (value, scc->values) {
        if (value->kind == IR_LOOP && value->accumulators == 0 &&
            value->iterations > SCC_FEW_CELLS) {
            any |= distribute(scc, value);
        }
    }
    return any;
}
