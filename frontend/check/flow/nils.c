// Where a nil can go: a forward data-flow analysis over the flow graph, run to a fixed point with a
// worklist. A nil starts in a `pre`, a `current` or a `last`, and follows the edges until a `->`
// hides it. The effect of a callee is found by the same analysis of its own graph, with a nil in
// one input, and is cached.
#include "frontend/check/flow/flow.h"

typedef struct {
    Flow *flow;
    Nil *nils;
    Vertices worklist;
} Propagation;

static const Nil *nils_from_input(Flow *flow, uint32_t input, NilTime time);

// The join of the lattice. Of two early nils, one covers the other if its region lies inside the
// other's and its clock is at least as deep. If neither does, the result may be nil at any time.
static Nil nil_join(Nil known, Nil arriving) {
    if (arriving.time != NIL_EARLY || known.time != NIL_EARLY) {
        return arriving.time > known.time ? arriving : known;
    }
    if (region_encloses(arriving.region, known.region) && arriving.depth <= known.depth) {
        return known;
    }
    if (!region_encloses(known.region, arriving.region) || known.depth > arriving.depth) {
        arriving.time = NIL_ANY_TIME;
    }
    return arriving;
}

static void reach(Propagation *state, uint32_t vertex, Nil nil) {
    Nil known = state->nils[vertex];
    Nil result = nil_join(known, nil);
    if (result.time != known.time || result.region != known.region || result.depth != known.depth) {
        // The first way in is kept, so that following `from` never goes round in a circle.
        result.from = known.time == NIL_NEVER ? nil.from : known.from;
        state->nils[vertex] = result;
        PUSH(state->flow->needs.arena, state->worklist, vertex);
    }
}

// For the callee, a nil is early only if it comes from a region around the call, on a clock no
// deeper than the call's. Only then does its step coincide with the callee's first.
static NilTime time_in_callee(const FlowCall *call, Nil nil) {
    bool is_early = nil.time == NIL_EARLY && region_encloses(nil.region, call->region) &&
                    nil.depth <= call->depth;
    return is_early ? NIL_EARLY : NIL_ANY_TIME;
}

static const Region *outermost_region(const Flow *flow) {
    const Term *function = flow->definition->body;
    while (function->kind == TERM_FUNCTION && term_operand(function, 0)->kind == TERM_FUNCTION) {
        function = term_operand(function, 0);
    }
    return function->kind == TERM_FUNCTION ? function->region : NULL;
}

// Translates the nil in an output of the callee for the caller. One at the callee's very first step
// becomes `early`; any other may come at any time.
static Nil nil_from_callee(const Flow *callee, Nil inside, Nil early) {
    bool is_early =
        inside.time == NIL_EARLY && inside.region == outermost_region(callee) && inside.depth == 0;
    early.time = is_early || inside.time == NIL_NEVER ? inside.time : NIL_ANY_TIME;
    return early;
}

static void pass(Propagation *state, NilEdge edge, Nil nil) {
    switch (edge.kind) {
    case EDGE_PLAIN:
        break;
    case EDGE_MASKED:
        if (nil.time == NIL_EARLY && region_encloses(nil.region, edge.region)) {
            return;
        }
        break;
    case EDGE_DELAYED:
        nil.time = NIL_ANY_TIME;
        break;
    case EDGE_MERGED:
        nil.time = nil.depth > edge.number ? NIL_ANY_TIME : nil.time;
        break;
    case EDGE_ARGUMENT: {
        const FlowCall *call = edge.call;
        const Nil *inside = nils_from_input(call->callee, edge.number, time_in_callee(call, nil));
        FOR_EACH (output, call->outputs) {
            reach(state, output,
                  nil_from_callee(call->callee, inside[call->callee->outputs.items[output_index]],
                                  nil));
        }
        return;
    }
    }
    reach(state, edge.to, nil);
}

static void run(Propagation *state) {
    FOR_EACH (vertex, state->worklist) {
        Nil nil = state->nils[vertex];
        nil.from = vertex;
        FOR_EACH (edge, state->flow->vertices.items[vertex].nil_edges) {
            pass(state, edge, nil);
        }
    }
}

static Propagation propagation_create(Flow *flow) {
    return (Propagation){.flow = flow,
                         .nils = NEW_ARRAY(flow->needs.arena, Nil, flow->vertices.count)};
}

static const Nil *nils_from_input(Flow *flow, uint32_t input, NilTime time) {
    Nil **known = &flow->nils_from_input[input * 2 + (time == NIL_ANY_TIME)];
    if (*known == NULL) {
        Propagation state = propagation_create(flow);
        uint32_t vertex = flow->inputs.items[input];
        reach(&state, vertex, (Nil){time, outermost_region(flow), 0, vertex});
        run(&state);
        *known = state.nils;
    }
    return *known;
}

// The first sink that a nil reaches in these vertices, or in the nodes that they are passed to.
static const FlowVertex *sink_at(const Flow *flow, const Nil *nils, uint32_t index);

static const FlowVertex *sink_in_callee(NilEdge edge, Nil nil) {
    Flow *callee = edge.call->callee;
    const Nil *inside = nils_from_input(callee, edge.number, time_in_callee(edge.call, nil));
    const FlowVertex *sink = pointer_map_get(&callee->sinks_reached, inside);
    for (uint32_t i = 0; sink == NULL && i < callee->vertices.count; i++) {
        sink = sink_at(callee, inside, i);
    }
    // A NULL in the map means "not asked yet". The first vertex, an input, stands for "no sink".
    sink = sink != NULL ? sink : callee->vertices.items;
    pointer_map_put(callee->needs.arena, &callee->sinks_reached, inside, (void *)sink);
    return sink->sink != NULL ? sink : NULL;
}

static const FlowVertex *sink_at(const Flow *flow, const Nil *nils, uint32_t index) {
    const FlowVertex *vertex = &flow->vertices.items[index];
    if (nils[index].time == NIL_NEVER) {
        return NULL;
    }
    if (vertex->sink != NULL) {
        return vertex;
    }
    FOR_EACH (edge, vertex->nil_edges) {
        const FlowVertex *sink =
            edge.kind == EDGE_ARGUMENT ? sink_in_callee(edge, nils[index]) : NULL;
        if (sink != NULL) {
            return sink;
        }
    }
    return NULL;
}

void flow_propagate_nils(Flow *flow) {
    Arena *arena = flow->needs.arena;
    flow->nils_from_input = NEW_ARRAY(arena, Nil *, flow->inputs.count * 2);
    Propagation state = propagation_create(flow);
    FOR_EACH (vertex, flow->vertices) {
        Nil nil = vertex.own_nil;
        if (vertex.call != NULL) {
            const Flow *callee = vertex.call->callee;
            Nil early = {.region = vertex.call->region, .depth = vertex.call->depth};
            nil =
                nil_from_callee(callee, callee->nils[callee->outputs.items[vertex.output]], early);
        }
        nil.from = (uint32_t)vertex_index;
        reach(&state, nil.from, nil);
    }
    run(&state);
    flow->nils = state.nils;
    for (uint32_t i = 0; i < flow->vertices.count; i++) {
        const FlowVertex *sink = sink_at(flow, flow->nils, i);
        if (sink != NULL) {
            PUSH(arena, flow->leaks, (NilLeak){i, sink});
        }
    }
}
