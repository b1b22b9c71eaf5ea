// Cuts a loop in two where some outputs do not need the inputs that they feed, as in
// `y = map<<delay, n>>(reversed(y))`.
//
// The early loop computes only those outputs, and has no state or effect. The late loop does all
// that the original did. The registers that both read move out of the body into arrays, which the
// late loop updates.
#include "ir/cycles/knot.h"
#include "ir/expand.h"

enum {
    BODY_LIMIT = 20000 // values
};

typedef struct {
    const Knot *knot;
    IrValue *loop;
    IrNode *late;       // the body, with every call inlined
    IrValues arguments; // of the late loop
    IrValues early;     // the results that the early loop takes over
} Cut;

static IrPlace base_of(IrNode *node) {
    return ir_base_place(node, node->span);
}

// Gives `body` the inputs of `callee` that are wanted, or all, and a call to be inlined.
static IrValue *wrap(Arena *scratch, IrNode *body, IrNode *callee, const bool *is_wanted) {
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

static bool inline_all(IrNode *body) {
    for (size_t added = 1; added > 0;) {
        added = 0;
        FOR_EACH (value, body->values) {
            if (value->kind == IR_CALL && value->callee->linkage == IR_DEFINED) {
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

// For each vertex, whether one of the roots needs it.
static bool *needed_by(Arena *scratch, const Graph *graph, IrValues roots) {
    bool *is_needed = NEW_ARRAY(scratch, bool, graph->needs.count);
    Vertices found = {0};
    FOR_EACH (root, roots) {
        is_needed[root->id] = true;
        PUSH(scratch, found, root->id);
    }
    FOR_EACH (vertex, found) {
        FOR_EACH (need, graph->needs.items[vertex]) {
            if (!is_needed[need]) {
                is_needed[need] = true;
                PUSH(scratch, found, need);
            }
        }
    }
    return is_needed;
}

static bool *needed_for(const Cut *cut, const Graph *graph, IrValues results) {
    IrValues roots = {0};
    FOR_EACH (result, results) {
        PUSH(cut->knot->scratch, roots, cut->late->outputs.items[result->index].value);
    }
    return needed_by(cut->knot->scratch, graph, roots);
}

static bool can_run_twice(const IrValue *value) {
    return ir_is_call(value) ? value->callee->linkage == IR_LIBRARY_FUNCTION
                             : value->kind != IR_ASSERT;
}

// Whether the result can be computed apart, and without some input that lies on the knot.
static bool is_early(const Cut *cut, const Graph *graph, IrValue *result) {
    const bool *is_needed = needed_for(cut, graph, (IrValues){&result, 1, 1});
    FOR_EACH (value, cut->late->values) {
        if (is_needed[value->id] && !can_run_twice(value)) {
            return false;
        }
    }
    FOR_EACH (input, cut->late->inputs) {
        if (!is_needed[input.value->id] && knot_has(cut->knot, cut->loop->operands[input_index])) {
            return true;
        }
    }
    return false;
}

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
static void move_out(Cut *cut, IrValue *state) {
    IrNode *body = cut->late;
    IrPlace base = base_of(cut->knot->node);
    IrValue *initial =
        ir_repeat(base, copy_constant(base, state->operands[0]), cut->loop->iterations);
    PUSH(cut->knot->scratch, cut->arguments,
         ir_register(ir_place_of(base.node, cut->loop), cut->loop->domain, initial, NULL));
    IrValue *stored = ir_add_input(body, "state", state->type, state->span);
    IrValue *current = unless_restarted(body, state, stored, false);
    IrValue *ticked = ir_sample(ir_place_of(body, state), state->operands[1]);
    IrValue *next = unless_restarted(body, state, ir_lift(base_of(body), ticked, current), true);
    ir_add_output(body, "state", next, state->span);
    ir_become(body, state, IR_SAMPLE, &current, 1);
}

static void drop_unneeded(Arena *scratch, IrNode *body) {
    IrValues roots = {0};
    FOR_EACH (output, body->outputs) {
        PUSH(scratch, roots, output.value);
    }
    Graph graph = ir_dependency_graph(scratch, body);
    const bool *is_needed = needed_by(scratch, &graph, roots);
    FOR_EACH (value, body->values) {
        if (!is_needed[value->id] && value->kind != IR_INPUT) {
            ir_discard(body, value);
        }
    }
}

static IrValue *early_loop(const Cut *cut) {
    Arena *scratch = cut->knot->scratch;
    Graph graph = ir_dependency_graph(scratch, cut->late);
    const bool *is_needed = needed_for(cut, &graph, cut->early);
    IrNode *body = knot_new_body(cut->knot, "early", cut->loop->span);
    IrValue *call = wrap(scratch, body, cut->late, is_needed);
    FOR_EACH (result, cut->early) {
        ir_add_output(body, "cell", ir_result(base_of(body), call, result->index), body->span);
    }
    call->is_expanded = true;
    ir_expand_calls(body, false);
    drop_unneeded(scratch, body);
    knot_adopt(cut->knot, body);
    IrValues arguments = {0};
    FOR_EACH (input, cut->late->inputs) {
        if (is_needed[input.value->id]) {
            PUSH(scratch, arguments, AT(cut->arguments, input_index));
        }
    }
    return ir_loop(ir_place_of(cut->knot->node, cut->loop), cut->loop->domain, body,
                   arguments.items, cut->loop->iterations, 0);
}

static void replace_loop(const Cut *cut) {
    IrNode *node = cut->knot->node;
    IrValue *loop = cut->loop;
    IrPlace place = ir_place_of(node, loop);
    IrValue *early = early_loop(cut);
    IrValue *late =
        ir_loop(place, loop->domain, cut->late, cut->arguments.items, loop->iterations, 0);
    uint32_t output = (uint32_t)loop->callee->outputs.count;
    for (size_t i = loop->operand_count; i < cut->arguments.count; i++) {
        AT(cut->arguments, i)->operands[1] = ir_result(place, late, output++);
    }
    IrValues results = knot_results(cut->knot, loop);
    FOR_EACH (result, results) {
        result->operands[0] = late;
    }
    FOR_EACH (result, cut->early) {
        result->operands[0] = early;
        result->index = (uint32_t)result_index;
    }
    ir_discard(node, loop);
}

static bool cut_loop(const Knot *knot, IrValue *loop) {
    Arena *scratch = knot->scratch;
    IrNode *late = knot_new_body(knot, "late", loop->span);
    Cut cut = {.knot = knot, .loop = loop, .late = late};
    IrValue *call = wrap(scratch, late, loop->callee, NULL);
    FOR_EACH (output, loop->callee->outputs) {
        ir_add_output(late, output.name, ir_result(base_of(late), call, (uint32_t)output_index),
                      output.span);
    }
    if (!inline_all(late)) {
        return false;
    }
    Graph graph = ir_dependency_graph(scratch, late);
    IrValues results = knot_results(knot, loop);
    FOR_EACH (result, results) {
        // One at a time, since two together might need every input.
        if (cut.early.count == 0 && knot_has(knot, result) && is_early(&cut, &graph, result)) {
            PUSH(scratch, cut.early, result);
        }
    }
    if (cut.early.count == 0) {
        return false;
    }
    for (uint32_t i = 0; i < loop->operand_count; i++) {
        PUSH(scratch, cut.arguments, loop->operands[i]);
    }
    const bool *is_needed = needed_for(&cut, &graph, cut.early);
    for (size_t id = 0, count = late->values.count; id < count; id++) {
        if (is_needed[id] && late->values.items[id]->kind == IR_REGISTER) {
            move_out(&cut, late->values.items[id]);
        }
    }
    knot_adopt(knot, late);
    replace_loop(&cut);
    return true;
}

bool cut_loops(const Knot *knot) {
    bool any = false;
    FOR_EACH (value, knot->values) {
        if (value->kind == IR_LOOP && value->accumulators == 0 && value->iterations > FEW_CELLS) {
            any |= cut_loop(knot, value);
        }
    }
    return any;
}
