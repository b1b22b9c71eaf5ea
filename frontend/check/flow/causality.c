// No variable may need its own value within one step. Each cyclic strongly connected component of
// the flow graph is an error, reported as its shortest cycle through the variable that is defined
// first. A cycle through a coarse vertex may be false, and is left for lowering to judge.
#include "frontend/check/flow/flow.h"

// How many links of a cycle get a note, and how many names its chain shows.
enum {
    LINKS_SHOWN = 6,
    NAMES_SHOWN = 20
};

// Which inputs each output needs: a transitive closure, with a bit set of inputs for each
// component. Components come in dependency order, so one pass is enough.
static void summarise(Flow *flow) {
    Arena *arena = flow->needs.arena;
    Arena *scratch = arena_create();
    size_t words = flow->inputs.count / 64 + 1;
    const uint32_t *component_of = flow->components.component_of;
    uint64_t *needed = NEW_ARRAY(scratch, uint64_t, words * flow->components.in_order.count);
    FOR_EACH (input, flow->inputs) {
        needed[component_of[input] * words + input_index / 64] |= UINT64_C(1) << (input_index % 64);
    }
    FOR_EACH (component, flow->components.in_order) {
        FOR_EACH (vertex, component.vertices) {
            FOR_EACH (other, flow->needs.needs.items[vertex]) {
                for (size_t word = 0; word < words; word++) {
                    needed[component_index * words + word] |=
                        needed[component_of[other] * words + word];
                }
            }
        }
    }
    flow->inputs_needed = NEW_ARRAY(arena, Vertices, flow->outputs.count);
    FOR_EACH (output, flow->outputs) {
        for (uint32_t input = 0; input < flow->inputs.count; input++) {
            if ((needed[component_of[output] * words + input / 64] >> (input % 64) & 1) != 0) {
                PUSH(arena, flow->inputs_needed[output_index], input);
            }
        }
    }
    arena_destroy(scratch);
}

Vertices flow_inputs_needed(Flow *flow, size_t output) {
    if (flow->inputs_needed == NULL) {
        summarise(flow);
    }
    return flow->inputs_needed[output];
}

// Whether the user wrote it, so that a message may name it.
static bool is_written(const Variable *variable) {
    return variable != NULL && variable->role != ROLE_TEMPORARY;
}

static Span place_of(const Variable *variable) {
    const Equation *equation = variable->equation;
    return equation != NULL && equation->kind == EQUATION_DEFINE ? equation->span : variable->span;
}

// The variable whose equation comes first, so that the message reads down the file.
static uint32_t start_of(const Flow *flow, Component component) {
    uint32_t start = component.vertices.items[0];
    FOR_EACH (vertex, component.vertices) {
        const Variable *best = flow->vertices.items[start].variable;
        const Variable *variable = flow->vertices.items[vertex].variable;
        if (is_written(variable) &&
            (!is_written(best) || place_of(variable).start < place_of(best).start)) {
            start = vertex;
        }
    }
    return start;
}

typedef struct {
    const Variable *variable;
    const FlowVertex *through; // a call or a strong guard on the way to the next variable
} Link;

typedef VECTOR(Link) Links;

// The user's variables along the cycle. A branch's copy replaces the variable that it is merged
// into, since the copy's equation is the one that the user wrote.
static Links links_of(Checker *checker, const Flow *flow, Vertices cycle) {
    Links links = {0};
    FOR_EACH (index, cycle) {
        const FlowVertex *vertex = &flow->vertices.items[index];
        const Variable *variable = vertex->variable;
        if (is_written(variable) && links.count > 0 && variable->role == ROLE_COPY &&
            variable->origin == LAST(links).variable) {
            LAST(links).variable = variable;
        } else if (is_written(variable) || (variable != NULL && links.count == 0)) {
            PUSH(checker->arena, links, (Link){.variable = variable});
        } else if (links.count > 0 && (vertex->call != NULL || vertex->guards != NULL)) {
            if (LAST(links).through == NULL || LAST(links).through->guards == NULL) {
                LAST(links).through = vertex;
            }
        }
    }
    return links;
}

// The cycle as "x -> y -> x".
static const char *chain_text(Checker *checker, Links links) {
    TextBuilder chain = {.arena = checker->arena};
    for (size_t i = 0; i < links.count && i < NAMES_SHOWN; i++) {
        text_append(&chain, "%s -> ", links.items[i].variable->name);
    }
    if (links.count > NAMES_SHOWN) {
        text_append(&chain, "(%zu more) -> ", links.count - NAMES_SHOWN);
    }
    text_append(&chain, "%s", links.items[0].variable->name);
    return text_finish(&chain);
}

// Notes one step of the cycle, as in "in state `A`, `x` needs `y`, through `f`".
static void note_link(Checker *checker, Diagnostic *error, Link link, const Variable *next) {
    TextBuilder text = {.arena = checker->arena};
    const Region *region = link.variable->equation == NULL ? NULL : link.variable->equation->region;
    if (region != NULL && region->kind == REGION_BRANCH) {
        text_append(&text, "in %s, ", region->title);
    }
    text_append(&text, "`%s` needs `%s`", link.variable->name, next->name);
    if (link.through != NULL && link.through->call != NULL) {
        text_append(&text, ", through `%s`", link.through->call->callee->definition->name);
    }
    Span span = place_of(link.variable);
    diagnostic_note(error, span.start == error->span.start ? NO_SPAN : span, "%s",
                    text_finish(&text));
}

// A cycle through a strong transition has a message of its own. Returns false for any other.
static bool report_guard_cycle(Checker *checker, const Flow *flow, Vertices cycle, Links links) {
    FOR_EACH (link, links) {
        if (link.through == NULL || link.through->guards == NULL) {
            continue;
        }
        size_t position = 0;
        while (&flow->vertices.items[cycle.items[position]] != link.through) {
            position++;
        }
        // The next vertex of the cycle is the sink of the guard that does the reading.
        const Term *guard = flow->vertices.items[cycle.items[(position + 1) % cycle.count]].term;
        const char *read = links.items[(link_index + 1) % links.count].variable->name;
        Diagnostic *error =
            report_error(checker->diagnostics, DIAGNOSTIC_CAUSALITY, guard->span,
                         "%s reads `%s`, which is not known until the state is chosen: %s",
                         link.through->guards->title, read, chain_text(checker, links));
        diagnostic_note(
            error, NO_SPAN,
            "read `last %s` instead, or use `until`, which is tested after the state has run",
            read);
        return true;
    }
    return false;
}

static void report_cycle(Checker *checker, const Flow *flow, Component component) {
    Vertices cycle =
        graph_shortest_cycle(&flow->needs, &flow->components, start_of(flow, component));
    Links links = links_of(checker, flow, cycle);
    if (links.count == 0) {
        report_error(checker->diagnostics, DIAGNOSTIC_CAUSALITY, flow->definition->span,
                     "a clock in `%s` needs its own value within one step", flow->definition->name);
        return;
    }
    if (report_guard_cycle(checker, flow, cycle, links)) {
        return;
    }
    const Variable *first = links.items[0].variable;
    Diagnostic *error = report_error(checker->diagnostics, DIAGNOSTIC_CAUSALITY, place_of(first),
                                     "`%s` needs its own value within one step: %s", first->name,
                                     chain_text(checker, links));
    for (size_t i = 0; i < links.count && i < LINKS_SHOWN; i++) {
        if (links.count > 1 || links.items[0].through != NULL || first->role == ROLE_COPY) {
            note_link(checker, error, links.items[i], links.items[(i + 1) % links.count].variable);
        }
    }
    diagnostic_note(error, NO_SPAN,
                    "a `pre` or a `fby` on the way would use the value of the step before");
}

// Clocks that are declared in terms of each other have had their own message.
static bool has_faulty_clock(const Variable *variable) {
    return variable->declared_clock.selector != NULL &&
           clock_root(variable->clock->clock)->kind == CLOCK_ERROR;
}

// The component is a group of local functions that call one another. A local function is expanded
// where it is applied, so it may only recur on a static parameter.
static void check_local_recursion(Checker *checker, const Flow *flow, Component component) {
    const Equation *culprit = NULL;
    FOR_EACH (vertex, component.vertices) {
        const Equation *equation = flow->vertices.items[vertex].closure;
        Variables variables = pattern_variables(checker->arena, equation->pattern);
        FOR_EACH (variable, variables) {
            variable->is_recursive = true;
        }
        if (culprit == NULL && !term_takes_static(equation->term)) {
            culprit = equation;
        }
    }
    if (culprit != NULL) {
        Diagnostic *error = report_error(
            checker->diagnostics, DIAGNOSTIC_LIMIT, culprit->pattern->span,
            "the local function `%s` calls itself, so neither its time nor its memory has a bound",
            span_excerpt(checker->arena, culprit->pattern->span));
        diagnostic_note(error, NO_SPAN,
                        "recur on a `(static n)` parameter, or define it at the top of the file "
                        "and pass --unbounded");
    }
}

// The vertex of a closure needs only other closures, so the first vertex tells for the component.
static bool is_among_functions(const Flow *flow, Component component) {
    return flow->vertices.items[component.vertices.items[0]].closure != NULL;
}

static void check_cycle(Checker *checker, Flow *flow, Component component) {
    bool may_be_false = false;
    bool has_static = false;
    FOR_EACH (index, component.vertices) {
        const FlowVertex *vertex = &flow->vertices.items[index];
        const Variable *variable = vertex->variable;
        if (variable != NULL && (variable->is_recursive || has_faulty_clock(variable))) {
            return;
        }
        may_be_false |= vertex->is_coarse;
        has_static |= variable != NULL && variable->is_static;
    }
    // In `t = [x, t[0]]` the array needs itself, but no cell does. Lowering can tell, provided that
    // it can lower the definition on its own. It evaluates a static variable where it is read, so
    // it would not return from a cycle through one.
    if (may_be_false && !has_static && definition_stands_alone(flow->definition)) {
        flow->needs_cells = true;
    } else {
        report_cycle(checker, flow, component);
    }
}

void check_causality(Checker *checker, Definition *definition) {
    Flow *flow = definition->flow;
    if (flow == NULL) {
        return;
    }
    flow->components = graph_components(&flow->needs);
    // The recursive functions are marked first, since a cycle through one of them is no error.
    FOR_EACH (component, flow->components.in_order) {
        if (component.is_cyclic && is_among_functions(flow, component)) {
            check_local_recursion(checker, flow, component);
            flow->needs_cells |= definition_stands_alone(definition);
        }
    }
    FOR_EACH (component, flow->components.in_order) {
        if (component.is_cyclic && !is_among_functions(flow, component)) {
            check_cycle(checker, flow, component);
        }
    }
}

bool check_needs_lowering(const Definition *definition) {
    return definition->flow != NULL && definition->flow->needs_cells;
}
