// The second graph of a definition, in which a function is traced where it is applied, with the
// functions and the static values that it is given. First-order callees are still summarised.
//
// A function that is not known, being a parameter of the definition itself, is taken to hide every
// nil. The definitions that supply it are judged with it.
#include "frontend/check/flow/tracer.h"

enum {
    // Where nothing static ends a recursion, it is followed this deep. Two levels are enough to
    // show a nil that is delayed again.
    OPEN_RECURSION_DEPTH = 3
};

uint32_t tracer_depth(const Tracer *tracer, Clock *clock) {
    return clock_depth(clock) + (tracer->evaluator != NULL ? tracer->frame->depth : 0);
}

void tracer_enter(Tracer *tracer, const Region *region) {
    if (tracer->evaluator != NULL) {
        Region *copy = arena_copy(tracer->arena, region, sizeof *region);
        copy->parent = (Region *)tracer->region;
        region = copy;
    }
    tracer->region = region;
}

// Static choices

static bool decides_choices(const Tracer *tracer) {
    return tracer->evaluator != NULL && tracer->frame->is_static;
}

Answer tracer_test(Tracer *tracer, const Term *condition) {
    return decides_choices(tracer) ? evaluator_test(tracer->evaluator, condition, tracer->frame)
                                   : ANSWER_MAYBE;
}

Answer tracer_match(Tracer *tracer, const Equation *equation, const Branch *branch) {
    if (!decides_choices(tracer) || equation->kind == EQUATION_AUTOMATON) {
        return ANSWER_MAYBE;
    }
    return evaluator_match(tracer->evaluator, equation, branch, tracer->frame);
}

void trace_undecided(Tracer *tracer, const Term *condition) {
    if (decides_choices(tracer) && condition != NULL && term_is_parametric(condition)) {
        tracer->is_undecided = true;
    }
}

// Applications

// The depth of the clock of the first stream that a value gives, once all its arguments are given.
static uint32_t result_depth(const ClockShape *shape) {
    while (shape->parts.count > 0) {
        shape = shape->kind == SHAPE_FUNCTION ? LAST(shape->parts) : AT(shape->parts, 0);
    }
    return shape->kind == SHAPE_STREAM ? clock_depth(shape->clock) : 0;
}

// How deep the base clock of the function's body lies. Its result is on the same clock whether it
// is seen from inside or from outside, so the difference of those two depths tells.
static uint32_t depth_of_body(const Tracer *tracer, const Term *application, const Term *function) {
    uint32_t outside = tracer->frame->depth + result_depth(application->clock);
    uint32_t inside = result_depth(term_operand(function, 0)->clock);
    return outside > inside ? outside - inside : 0;
}

// How many parameters of its definition come before the one that the frame binds.
static size_t parameter_position(const CallFrame *frame) {
    size_t position = 0;
    for (frame = frame->parent; frame != NULL; frame = frame->parent) {
        position += frame->function != NULL ? 1 : 0;
    }
    return position;
}

// The bundle for the frame's argument. It is made on first use, which may be the tracing of the
// argument or a later call of the partial application.
static Bundle *given_to(Tracer *tracer, CallFrame *frame, const Flow *callee) {
    if (frame->given == NULL) {
        frame->given = bundle_like(tracer, AT(callee->parameters, parameter_position(frame)));
    }
    return frame->given;
}

// Collects the arguments of a curried call from first to last. Each has a frame, whose parent is
// that of the one before.
static void add_arguments(Tracer *tracer, Vertices *inputs, CallFrame *frame, const Flow *callee) {
    if (frame == NULL) {
        return;
    }
    add_arguments(tracer, inputs, frame->parent, callee);
    if (frame->function != NULL) {
        bundle_leaves(tracer->scratch, inputs, given_to(tracer, frame, callee));
    }
}

// Takes one curried argument. The call itself is traced when the last has been given.
static void apply_summary(Tracer *tracer, const Term *application, CallFrame *inner, Bundle *to) {
    Flow *callee = flow_most_exact(inner->definition->flow);
    trace_term(tracer, inner->argument, given_to(tracer, inner, callee));
    if (term_operand(inner->function, 0)->kind != TERM_FUNCTION) {
        Vertices inputs = {0};
        add_arguments(tracer, &inputs, inner, callee);
        trace_summarised_call(tracer, application, callee, inputs, inner->depth, to);
    }
}

// Inlines the function: the argument is traced in the caller's frame, and the body in the new one.
static void apply_body(Tracer *tracer, CallFrame *inner, Bundle *to) {
    CallFrame *outer = tracer->frame;
    tracer->frame = inner;
    Bundle *parameter = bundle_of_pattern(tracer, inner->function->parameter);
    tracer->frame = outer;
    trace_term(tracer, inner->argument, parameter);

    unsigned *activations = pointer_map_get(&tracer->activations, inner->function);
    if (activations == NULL) {
        activations = NEW(tracer->scratch, unsigned);
        pointer_map_put(tracer->scratch, &tracer->activations, inner->function, activations);
    }
    bool is_open = inner->is_unbounded || tracer->is_undecided;
    // Nothing that is known here will end this recursion, so it is cut off.
    if (is_open && *activations >= OPEN_RECURSION_DEPTH) {
        return;
    }
    if (!evaluator_descend(tracer->evaluator)) {
        return;
    }
    // A vertex of its own, so that no message takes a variable of the callee for the caller's.
    Bundle *result = bundle_like(tracer, to);
    bundle_connect(tracer, result, to);
    ++*activations;
    tracer->frame = inner;
    trace_term(tracer, term_operand(inner->function, 0), result);
    tracer->frame = outer;
    --*activations;
    tracer->evaluator->depth--;
}

void trace_expansion(Tracer *tracer, const Term *application, Bundle *to) {
    // The function's own term is traced too: it may hold sinks, and the earlier curried arguments.
    trace_term(tracer, term_operand(application, 0), bundle_create(tracer));
    CallFrame *inner = evaluator_apply(tracer->evaluator, application, tracer->frame);
    if (inner == NULL) {
        trace_term(tracer, term_operand(application, 1), bundle_create(tracer));
        return;
    }
    inner->depth = depth_of_body(tracer, application, inner->function);
    if (inner->definition != NULL && flow_is_summary(inner->definition)) {
        apply_summary(tracer, application, inner, to);
    } else {
        apply_body(tracer, inner, to);
    }
}

// The whole graph

typedef struct {
    Arena *arena;
    Flow *summary;
} Work;

static void expand(void *context) {
    const Work *work = context;
    const Definition *definition = work->summary->definition;
    Arena *scratch = arena_create();
    CallFrame root = {.is_static = term_takes_static(definition->body)};
    StaticEvaluator evaluator = {.arena = scratch};
    Flow *flow = MAKE(work->arena, Flow, .definition = definition);
    trace_whole(&(Tracer){.arena = work->arena,
                          .scratch = scratch,
                          .flow = flow,
                          .evaluator = &evaluator,
                          .frame = &root});
    if (!evaluator.has_given_up) {
        flow_propagate_nils(flow);
        flow->reaches_sink = work->summary->reaches_sink || evaluator.callee_reaches_sink;
        work->summary->expanded = flow;
    }
}

// It has a budget of its own, so that no program is refused for the cost of this graph. Once one
// definition has exceeded that, no other is expanded.
void flow_expand(Checker *checker, Flow *flow) {
    if (checker->unexpanded != NULL) {
        return;
    }
    Allowance left = {LIMIT_EXPANDED_FLOW_STEPS - checker->expansion_steps,
                      (uint64_t)LIMIT_EXPANDED_FLOW_MEGABYTES * 1000000};
    BudgetOutcome outcome = budget_run(left, expand, &(Work){checker->arena, flow});
    checker->expansion_steps += outcome.steps_spent;
    if (flow->expanded == NULL) {
        checker->unexpanded = flow->definition;
    }
}

Flow *flow_most_exact(Flow *summary) {
    return summary->expanded != NULL ? summary->expanded : summary;
}
