// The flow through equations and whole definitions. A control structure has one vertex for its
// choice of a branch, which all the variables that it defines need.
#include "frontend/check/flow/tracer.h"

// The guard's conditions go into `choice`, the vertex for what they decide.
static void trace_guard(Tracer *tracer, Guard guard, Bundle *choice) {
    FOR_EACH (condition, guard) {
        Bundle *value = trace_sink(tracer, condition.term, "a guard");
        bundle_depend(tracer, value, choice);
        if (condition.pattern != NULL) {
            bundle_depend(tracer, value, bundle_of_pattern(tracer, condition.pattern));
        }
    }
}

static void trace_transitions(Tracer *tracer, Transitions transitions, Bundle *choice) {
    FOR_EACH (transition, transitions) {
        trace_guard(tracer, transition.guard, choice);
        if (transition.argument != NULL) {
            bundle_depend(tracer,
                          trace_sink(tracer, transition.argument, "the parameter of a state"),
                          choice);
        }
    }
}

// Strong transitions decide which state runs in this very step, so the choice needs them. They go
// through a vertex of their own, by which causality.c recognises such a cycle.
static void trace_strong_transitions(Tracer *tracer, const Branch *state, Bundle *choice) {
    const Region *outer = tracer->region;
    Bundle *taken = bundle_of_vertex(tracer, (FlowVertex){.guards = state->strong_region});
    tracer_enter(tracer, state->strong_region);
    trace_block(tracer, state->strong_body);
    trace_transitions(tracer, state->strong, taken);
    tracer->region = outer;
    bundle_depend(tracer, taken, choice);
}

// A branch that is sure to be taken starts when the region around it does, so it needs no region of
// its own.
static void trace_branch(Tracer *tracer, const Branch *branch, bool is_certain, Bundle *choice) {
    const Region *outer = tracer->region;
    trace_guard(tracer, branch->guard, choice);
    if (branch->strong.count > 0) {
        trace_strong_transitions(tracer, branch, choice);
    }
    if (!is_certain) {
        tracer_enter(tracer, branch->region);
    }
    trace_block(tracer, branch->body);
    // Weak transitions decide the next step, so nothing in this one needs them.
    trace_transitions(tracer, branch->weak, bundle_create(tracer));
    tracer->region = outer;
    // The shared variable is the merge of its copies, so it needs that of each branch.
    FOR_EACH (copy, branch->copies) {
        bundle_connect(tracer, bundle_of_variable(tracer, copy),
                       bundle_of_variable(tracer, copy->origin));
    }
}

// A static choice rules out some of the branches. `is_certain` holds while every test so far has
// had a known outcome.
static void trace_branches(Tracer *tracer, const Equation *equation, Bundle *choice) {
    bool was_undecided = tracer->is_undecided;
    bool is_certain = true;
    FOR_EACH (branch, equation->branches) {
        Answer answer = tracer_match(tracer, equation, branch);
        if (answer == ANSWER_MAYBE && is_certain) {
            is_certain = false;
            Guard guard = branch->guard;
            trace_undecided(tracer, guard.count > 0 ? AT(guard, 0).term : equation->term);
        }
        if (answer != ANSWER_NO) {
            trace_branch(tracer, branch, is_certain, choice);
        }
        if (answer == ANSWER_YES) {
            break;
        }
    }
    tracer->is_undecided = was_undecided;
}

static void trace_control(Tracer *tracer, const Equation *equation) {
    Bundle *choice = equation->term != NULL
                         ? trace_sink(tracer, equation->term, "the choice of a branch")
                         : bundle_create(tracer);
    if (equation->kind == EQUATION_AUTOMATON) {
        trace_resets(tracer, choice);
        trace_transitions(tracer, equation->initially, choice);
    }
    trace_branches(tracer, equation, choice);
    FOR_EACH (variable, equation->defined) {
        bundle_depend(tracer, choice, bundle_of_variable(tracer, variable));
    }
}

static void trace_reset(Tracer *tracer, const Equation *equation) {
    const Region *outer = tracer->region;
    Bundle *condition = trace_sink(tracer, equation->term, "a reset");
    trace_resets(tracer, condition);
    pointer_map_put(tracer->scratch, &tracer->bundles, equation->inner, condition);
    tracer_enter(tracer, equation->inner);
    trace_block(tracer, equation->body);
    tracer->region = outer;
}

Bundle *trace_closure(Tracer *tracer, const Equation *equation) {
    Bundle *closure = pointer_map_get(&tracer->bundles, equation);
    if (closure == NULL) {
        closure = bundle_of_vertex(tracer, (FlowVertex){.closure = equation});
        pointer_map_put(tracer->arena, &tracer->bundles, equation, closure);
    }
    if (tracer->closure != NULL) {
        bundle_depend(tracer, closure, tracer->closure);
    }
    return closure;
}

// An equation that defines a function also gets a vertex for its closure. A cycle among such
// vertices is a local recursion.
static void trace_definition(Tracer *tracer, const Equation *equation) {
    Bundle *outer = tracer->closure;
    if (tracer->evaluator == NULL && type_mentions(equation->term->type, TYPE_FUNCTION)) {
        tracer->closure = trace_closure(tracer, equation);
    }
    trace_term(tracer, equation->term, bundle_of_pattern(tracer, equation->pattern));
    tracer->closure = outer;
}

static void trace_equation(Tracer *tracer, const Equation *equation) {
    switch (equation->kind) {
    case EQUATION_DEFINE:
        // A signal that a branch does not emit is absent, whatever it last was.
        if (!equation->is_implicit || !type_is(equation->term->type, TYPE_SIGNAL)) {
            trace_definition(tracer, equation);
        }
        break;
    case EQUATION_ASSERT:
        trace_sink(tracer, equation->term, "an assertion");
        break;
    case EQUATION_BLOCK:
        trace_block(tracer, equation->body);
        break;
    case EQUATION_RESET:
        trace_reset(tracer, equation);
        break;
    case EQUATION_SWITCH:
    case EQUATION_PRESENT:
    case EQUATION_AUTOMATON:
        trace_control(tracer, equation);
        break;
    }
}

void trace_block(Tracer *tracer, const Block *block) {
    const Equation *outer = tracer->equation;
    FOR_EACH (variable, block->variables) {
        const Term *selector = variable->declared_clock.selector;
        if (selector != NULL && selector->clock != NULL) {
            trace_sink(tracer, selector, "a clock");
        }
    }
    FOR_EACH (equation, block->equations) {
        tracer->equation = equation;
        if (!equation->is_faulty) {
            trace_equation(tracer, equation);
        }
    }
    tracer->equation = outer;
}

static Bundle *kept_bundle(Arena *arena, const Bundle *bundle) {
    Bundle *kept = MAKE(arena, Bundle, .vertex = bundle->vertex);
    FOR_EACH (part, bundle->parts) {
        PUSH(arena, kept->parts, kept_bundle(arena, part));
    }
    return kept;
}

// Copies the graph out of the scratch arena, without the spare room that its vectors grew.
static void keep_flow(Arena *arena, Flow *flow) {
    FOR_EACH (parameter, flow->parameters) {
        flow->parameters.items[parameter_index] = kept_bundle(arena, parameter);
    }
    flow->result = kept_bundle(arena, flow->result);
    flow->needs.arena = arena;
    MOVE_TO(arena, flow->needs.needs);
    MOVE_TO(arena, flow->vertices);
    for (size_t i = 0; i < flow->vertices.count; i++) {
        MOVE_TO(arena, flow->needs.needs.items[i]);
        MOVE_TO(arena, flow->vertices.items[i].nil_edges);
    }
}

// The inputs get the first vertices, which nils.c relies on.
void trace_whole(Tracer *tracer) {
    Arena *arena = tracer->arena;
    Flow *flow = tracer->flow;
    const Definition *definition = flow->definition;
    flow->needs.arena = tracer->scratch;
    const Term *body = definition->body;
    for (; body->kind == TERM_FUNCTION; body = term_operand(body, 0)) {
        PUSH(arena, flow->parameters, bundle_of_pattern(tracer, body->parameter));
        bundle_leaves(arena, &flow->inputs, LAST(flow->parameters));
        tracer->region = body->region;
    }
    flow->result = bundle_for_type(tracer, body->type);
    bundle_leaves(arena, &flow->outputs, flow->result);
    if (definition->linkage == IR_DEFINED) {
        trace_term(tracer, body, flow->result);
    } else {
        // Each output of an external may depend on each input. One with state may also keep a nil,
        // and give it back at a later step.
        Bundle *all = bundle_create(tracer);
        bundle_pass(tracer, all, flow->result,
                    (NilEdge){.kind = definition->has_state ? EDGE_DELAYED : EDGE_PLAIN});
        FOR_EACH (parameter, flow->parameters) {
            bundle_connect(tracer, parameter, all);
        }
    }
    FOR_EACH (vertex, flow->vertices) {
        flow->is_coarse |= vertex.is_coarse;
    }
    keep_flow(arena, flow);
    arena_destroy(tracer->scratch);
}

void trace_flow(Checker *checker, Definition *definition) {
    if (definition->is_opaque || definition->body == NULL) {
        return;
    }
    Flow *flow = MAKE(checker->arena, Flow, .definition = definition);
    trace_whole(&(Tracer){.arena = checker->arena, .scratch = arena_create(), .flow = flow});
    definition->flow = flow;
}
