// The flow through expressions. Most operators pass both dependencies and nils straight on; delays,
// merges and calls are where the two differ.
#include "frontend/check/flow/tracer.h"

typedef VECTOR(const Term *) Arguments;

// How many definitions to look through when asking whether a clock starts true.
enum {
    STARTS_TRUE_DEPTH = 8
};

// A bundle that takes the term's value, for the caller to connect to `to` in its own way.
static Bundle *trace_into_fresh(Tracer *tracer, const Term *term, const Bundle *to) {
    Bundle *value = bundle_like(tracer, to);
    trace_term(tracer, term, value);
    return value;
}

Bundle *trace_sink(Tracer *tracer, const Term *term, const char *what) {
    Bundle *sink = bundle_of_vertex(tracer, (FlowVertex){.term = term, .sink = what});
    trace_term(tracer, term, sink);
    return sink;
}

// A state that is never the first cannot run at its automaton's first step, so a read in it hides
// an early nil, as `->` would.
static NilEdge edge_of_read(const Tracer *tracer) {
    for (const Region *region = tracer->region; region != NULL; region = region->parent) {
        budget_spend(1);
        if (region->is_never_first) {
            return (NilEdge){.kind = EDGE_MASKED, .region = region->parent};
        }
    }
    return (NilEdge){.kind = EDGE_PLAIN};
}

static void trace_read(Tracer *tracer, const Term *term, Bundle *to) {
    if (tracer->closure != NULL && term->variable->equation != NULL &&
        type_mentions(term->variable->type, TYPE_FUNCTION)) {
        trace_closure(tracer, term->variable->equation);
    }
    if (term->variable->role == ROLE_LAST) {
        bool is_implicit = tracer->equation != NULL && tracer->equation->is_implicit;
        FlowVertex vertex = {.term = term, .implicit = is_implicit ? tracer->equation : NULL};
        Bundle *read = bundle_of_vertex(tracer, vertex);
        bundle_connect(tracer, read, to);
        to = read;
    }
    bundle_pass(tracer, bundle_of_variable(tracer, term->variable), to, edge_of_read(tracer));
}

// In a flat tuple, an operand that gives several values is traced into as many parts of `to`.
static void trace_tuple(Tracer *tracer, const Term *term, Bundle *to) {
    size_t position = 0;
    FOR_EACH (part, term->operands) {
        if (!term->is_flat || !type_is(part->type, TYPE_TUPLE)) {
            trace_term(tracer, part, bundle_part(to, position++));
            continue;
        }
        Bundle *spliced =
            type_is_unit(part->type) ? bundle_create(tracer) : NEW(tracer->scratch, Bundle);
        for (size_t i = 0; i < type_head(part->type)->parts.count; i++) {
            PUSH(tracer->scratch, spliced->parts, bundle_part(to, position++));
        }
        trace_term(tracer, part, spliced);
    }
}

// Starts a nil in each stream of `to`. Each has a vertex of its own, since their clocks may differ.
static void add_nil_source(Tracer *tracer, const Term *term, const ClockShape *shape, NilTime time,
                           Bundle *to) {
    FOR_EACH (part, shape->parts) {
        add_nil_source(tracer, term, part, time, bundle_part(to, part_index));
    }
    if (shape->kind != SHAPE_STREAM) {
        return;
    }
    // Its `from` is filled in when the propagation starts.
    Nil nil = {.time = time, .region = tracer->region, .depth = tracer_depth(tracer, shape->clock)};
    Bundle *source = bundle_of_vertex(tracer, (FlowVertex){.term = term, .own_nil = nil});
    bundle_pass_nil(tracer, source, to, (NilEdge){.kind = EDGE_PLAIN});
}

// Whether the term is sure to be true at its first step, as `true -> c` is. False if in doubt.
static bool starts_true(const Term *term, unsigned depth) {
    if (term->kind == TERM_VARIABLE) {
        const Equation *equation = term->variable->equation;
        return depth > 0 && equation != NULL && equation->kind == EQUATION_DEFINE &&
               equation->pattern->kind == PATTERN_VARIABLE &&
               starts_true(equation->term, depth - 1);
    }
    if (term->kind == TERM_OPERATOR && term->op == OP_OR) {
        return starts_true(term_operand(term, 0), depth) ||
               starts_true(term_operand(term, 1), depth);
    }
    if (term->kind == TERM_ARROW) {
        return starts_true(term_operand(term, 0), depth);
    }
    return term->kind == TERM_LITERAL && term->literal.kind == LITERAL_BOOL &&
           term->literal.magnitude != 0;
}

// `current` is never nil if its clock is sure to tick at once, and nothing restarts it later.
static bool ticks_at_once(const Tracer *tracer, const ClockShape *shape) {
    if (shape->kind != SHAPE_STREAM || tracer->region == NULL || tracer->region->parent != NULL) {
        return false;
    }
    const Clock *clock = clock_head(shape->clock);
    if (clock->kind != CLOCK_ON) {
        return true; // a mistake that has been reported
    }
    const Carrier *carrier = carrier_head(clock->carrier);
    Term read = {.kind = TERM_VARIABLE, .variable = carrier->variable};
    return clock->when == 1 && clock_depth(clock->parent) == 0 &&
           (carrier->variable != NULL || carrier->term != NULL) &&
           starts_true(carrier->variable != NULL ? &read : carrier->term, STARTS_TRUE_DEPTH);
}

// The three operators with memory:
//
//     a -> b      needs both now, and hides an early nil of b
//     pre x       does not need x now; it delays the nils of x, and adds an early one
//     current x   needs x and its clock now; it holds the nils of x, and is nil until x ticks
static void trace_memory(Tracer *tracer, const Term *term, Bundle *to) {
    Bundle *value = trace_into_fresh(tracer, LAST(term->operands), to);
    trace_resets(tracer, to);
    if (term->kind == TERM_ARROW) {
        trace_term(tracer, term_operand(term, 0), to);
        bundle_pass(tracer, value, to, (NilEdge){.kind = EDGE_MASKED, .region = tracer->region});
        return;
    }
    bundle_pass_nil(tracer, value, to, (NilEdge){.kind = EDGE_DELAYED});
    if (term->kind == TERM_PRE) {
        // `a fby b` is `a -> pre b`, so the nil of this `pre` is always hidden. Leaving it out
        // keeps messages from blaming it for a nil that comes from b.
        if (!text_equal(term->spelling, "fby")) {
            add_nil_source(tracer, term, term->clock, NIL_EARLY, to);
        }
        return;
    }
    bundle_depend(tracer, value, to);
    trace_clock(tracer, term_operand(term, 0)->clock, to);
    if (!ticks_at_once(tracer, term_operand(term, 0)->clock)) {
        add_nil_source(tracer, term, term->clock, NIL_ANY_TIME, to);
    }
}

// The selector must never be nil. A nil in an arm goes up to the clock of the merge.
static void trace_merge(Tracer *tracer, const Term *term, Bundle *to) {
    bundle_depend(tracer, trace_sink(tracer, term_operand(term, 0), "a clock"), to);
    Bundle *arms = bundle_like(tracer, to);
    for (size_t i = 1; i < term->operands.count; i++) {
        trace_term(tracer, term_operand(term, i), arms);
    }
    bundle_pass(tracer, arms, to,
                (NilEdge){.kind = EDGE_MERGED, .number = tracer_depth(tracer, term->clock->clock)});
}

// The call gets a vertex for each output of the callee, which needs only those arguments that the
// callee's output does. That is what allows feedback through a call.
void trace_summarised_call(Tracer *tracer, const Term *term, Flow *callee, Vertices inputs,
                           uint32_t depth, Bundle *to) {
    FlowCall *call =
        MAKE(tracer->arena, FlowCall, .callee = callee, .region = tracer->region, .depth = depth);
    FOR_EACH (input, inputs) {
        PUSH(tracer->scratch, tracer->flow->vertices.items[input].nil_edges,
             (NilEdge){.kind = EDGE_ARGUMENT, .number = (uint32_t)input_index, .call = call});
    }
    Bundle *result = bundle_like(tracer, callee->result);
    bundle_leaves(tracer->arena, &call->outputs, result);
    FOR_EACH (output, call->outputs) {
        FlowVertex *vertex = &tracer->flow->vertices.items[output];
        *vertex = (FlowVertex){.term = term,
                               .call = call,
                               .output = (uint32_t)output_index,
                               .is_coarse = callee->is_coarse};
        Vertices needed =
            tracer->evaluator == NULL ? flow_inputs_needed(callee, output_index) : (Vertices){0};
        FOR_EACH (position, needed) {
            graph_add_edge(&tracer->flow->needs, output, AT(inputs, position));
        }
    }
    if (callee->definition->has_state) {
        trace_resets(tracer, result);
    }
    bundle_connect(tracer, result, to);
}

// A global function that is given all its arguments.
static void trace_known_call(Tracer *tracer, const Term *term, const Term *head,
                             Arguments arguments, Bundle *to) {
    Flow *callee = head->global->flow;
    tracer->flow->is_approximate |= callee->is_approximate || !flow_is_summary(head->global);
    bool has_clocks = head->instantiation != NULL && head->instantiation->clocks.count > 0;
    // The first generic clock of the signature stands for the callee's base clock.
    uint32_t depth = has_clocks ? clock_depth(head->instantiation->clocks.items[0].actual) : 0;
    Vertices inputs = {0};
    FOR_EACH (parameter, callee->parameters) {
        bundle_leaves(tracer->scratch, &inputs,
                      trace_into_fresh(tracer,
                                       arguments.items[arguments.count - 1 - parameter_index],
                                       parameter));
    }
    trace_summarised_call(tracer, term, callee, inputs, depth, to);
}

static void trace_application(Tracer *tracer, const Term *term, Bundle *to) {
    Arguments arguments = {0}; // from the last to the first
    const Term *head = term;
    for (; head->kind == TERM_APPLY; head = term_operand(head, 0)) {
        PUSH(tracer->scratch, arguments, term_operand(head, 1));
    }
    const Flow *callee = head->kind == TERM_GLOBAL ? head->global->flow : NULL;
    if (callee != NULL && callee->parameters.count == arguments.count) {
        trace_known_call(tracer, term, head, arguments, to);
        return;
    }
    // Nothing is known of this function, so its result may need anything, now or later.
    Bundle *all = bundle_of_vertex(tracer, (FlowVertex){.is_coarse = true});
    trace_term(tracer, term_operand(term, 0), all);
    trace_term(tracer, term_operand(term, 1), all);
    // The callee's error has been reported. Leaving its result unconnected causes no second one.
    if (head->kind == TERM_GLOBAL && head->global->is_opaque) {
        return;
    }
    tracer->flow->is_approximate = true;
    bool is_stateful = type_head(term_operand(term, 0)->type)->is_stateful;
    bundle_pass(tracer, all, to, (NilEdge){.kind = is_stateful ? EDGE_DELAYED : EDGE_PLAIN});
    if (is_stateful) {
        trace_resets(tracer, to);
    }
}

// The body is traced once, for all cells. An accumulator carries the first result into all the
// others.
static void trace_iteration(Tracer *tracer, const Term *term, Bundle *to) {
    Bundle *cells = bundle_of_pattern(tracer, term->parameter);
    trace_term(tracer, term_operand(term, 0), cells);
    Bundle *body = bundle_for_type(tracer, term_operand(term, 1)->type);
    trace_term(tracer, term_operand(term, 1), body);
    Bundle *arrays = bundle_like(tracer, body);
    bundle_connect(tracer, body, arrays);
    if (term->accumulates) {
        bundle_connect(tracer, bundle_part(body, 0), arrays);
    }
    Vertices leaves = {0};
    bundle_leaves(tracer->scratch, &leaves, arrays);
    FOR_EACH (leaf, leaves) {
        tracer->flow->vertices.items[leaf].is_coarse = true;
    }
    bundle_connect(tracer, arrays, to);
}

// Without expansion, a function is one vertex that needs all that its body's result does.
static void trace_function(Tracer *tracer, const Term *term, Bundle *to) {
    const Region *outer = tracer->region;
    Bundle *result = bundle_create(tracer);
    tracer->region = term->region;
    trace_term(tracer, term_operand(term, 0), result);
    tracer->region = outer;
    bundle_connect(tracer, result, to);
}

// Traces a condition, and those of its two arms that it may choose. Either arm may be NULL.
static void trace_choice(Tracer *tracer, const Term *condition, const Term *if_true,
                         const Term *if_false, Bundle *to) {
    trace_term(tracer, condition, bundle_fan_out(tracer, to));
    Answer answer = tracer_test(tracer, condition);
    bool was_undecided = tracer->is_undecided;
    if (answer == ANSWER_MAYBE) {
        trace_undecided(tracer, condition);
    }
    if (if_true != NULL && answer != ANSWER_NO) {
        trace_term(tracer, if_true, to);
    }
    if (if_false != NULL && answer != ANSWER_YES) {
        trace_term(tracer, if_false, to);
    }
    tracer->is_undecided = was_undecided;
}

// `a & b` is traced as a choice, since a static recursion may end on it as on an `if`.
static void trace_operands(Tracer *tracer, const Term *term, Bundle *to) {
    if (term_is_logical(term)) {
        const Term *right = term_operand(term, 1);
        trace_choice(tracer, term_operand(term, 0), term->op == OP_AND ? right : NULL,
                     term->op == OP_OR ? right : NULL, bundle_fan_out(tracer, to));
        return;
    }
    FOR_EACH (part, term->operands) {
        trace_term(tracer, part, bundle_fan_out(tracer, to));
    }
}

// The parts of an array or a record are not told apart here.
static void trace_aggregate(Tracer *tracer, const Term *term, Bundle *to) {
    Bundle *whole = bundle_of_vertex(tracer, (FlowVertex){.is_coarse = true});
    FOR_EACH (part, term->operands) {
        trace_term(tracer, part, whole);
    }
    bundle_connect(tracer, whole, to);
}

static void trace_by_kind(Tracer *tracer, const Term *term, Bundle *to) {
    switch (term->kind) {
    case TERM_ERROR:
    case TERM_LITERAL:
    case TERM_GLOBAL:
        break;
    case TERM_VARIABLE:
        trace_read(tracer, term, to);
        break;
    case TERM_TUPLE:
        trace_tuple(tracer, term, to);
        break;
    case TERM_PRE:
    case TERM_ARROW:
    case TERM_CURRENT:
        trace_memory(tracer, term, to);
        break;
    case TERM_WHEN:
        trace_term(tracer, term_operand(term, 0), to);
        bundle_depend(tracer, trace_sink(tracer, term_operand(term, 1), "a clock"), to);
        break;
    case TERM_MERGE:
        trace_merge(tracer, term, to);
        break;
    case TERM_IF:
        trace_choice(tracer, term_operand(term, 0), term_operand(term, 1), term_operand(term, 2),
                     to);
        break;
    case TERM_CASE:
        FOR_EACH (part, term->operands) {
            trace_term(tracer, part, part_index == 0 ? bundle_fan_out(tracer, to) : to);
        }
        break;
    case TERM_CONVERT:
        trace_term(tracer, term_operand(term, 0), to);
        break;
    case TERM_FUNCTION:
        if (tracer->evaluator == NULL) {
            trace_function(tracer, term, to);
        }
        break;
    case TERM_APPLY:
        if (tracer->evaluator != NULL) {
            trace_expansion(tracer, term, to);
        } else {
            trace_application(tracer, term, to);
        }
        break;
    case TERM_LET:
        trace_block(tracer, term->block);
        trace_term(tracer, term_operand(term, 0), to);
        break;
    case TERM_ITERATE:
        trace_iteration(tracer, term, to);
        break;
    case TERM_EMIT:
        trace_clock(tracer, term_operand(term, 0)->clock, to);
        bundle_pass(
            tracer, trace_into_fresh(tracer, term_operand(term, 0), to), to,
            (NilEdge){.kind = EDGE_MERGED, .number = tracer_depth(tracer, term->clock->clock)});
        break;
    case TERM_SEQUENCE:
        bundle_depend(tracer, trace_sink(tracer, term_operand(term, 0), "an effect"), to);
        trace_term(tracer, term_operand(term, 1), to);
        break;
    case TERM_OPERATOR:
    case TERM_PRESENCE:
    case TERM_CONSTRUCT:
        trace_operands(tracer, term, to);
        break;
    case AGGREGATE_TERMS:
        trace_aggregate(tracer, term, to);
        break;
    }
}

// A term that is a carrier gets vertices of its own, so that what is on its clock can need it.
void trace_term(Tracer *tracer, const Term *term, Bundle *to) {
    budget_visit(term->span);
    if (!term->is_carrier || tracer->evaluator != NULL) {
        trace_by_kind(tracer, term, to);
        return;
    }
    Bundle *carrier = bundle_of_carrier_term(tracer, term);
    trace_by_kind(tracer, term, carrier);
    bundle_connect(tracer, carrier, to);
}
