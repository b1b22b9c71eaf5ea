// Where a nil can go: a forward data-flow analysis over the flow graph, run to a fixed point with a
// worklist. A nil starts in a `pre`, a `current` or a `last`, and follows the edges until a `->`
// hides it. The effect of a callee is found by the same analysis of its own graph, with a nil in
// one input, and is cached.
//
//     pre x              early: nil at the first step only
//     0 -> pre x         never nil
//     0 -> pre (pre x)   nil at any time, since the inner nil is delayed past the `->`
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

// Joins a nil into the vertex, which goes on the worklist if that changes it.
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

// The region of the definition's body, inside all its curried parameters. NULL for a constant.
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

// The transfer function: what the edge makes of a nil.
static void pass(Propagation *state, NilEdge edge, Nil nil) {
    switch (edge.kind) {
    case EDGE_PLAIN:
        break;
    case EDGE_MASKED:
        // A `->` hides an early nil only if it restarts whenever the nil's region does.
        if (nil.time == NIL_EARLY && region_encloses(nil.region, edge.region)) {
            return;
        }
        break;
    case EDGE_DELAYED:
        nil.time = NIL_ANY_TIME;
        break;
    case EDGE_MERGED:
        // The first tick of a slower clock may be any step of the faster one.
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

// FOR_EACH also visits the vertices that are pushed meanwhile.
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

// The callee's summary for one input: the nil in each vertex if only that input is nil, at `time`.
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

static const FlowVertex *sink_at(const Flow *flow, const Nil *nils, uint32_t index);

// The first sink inside the callee that the nil reaches, once it is passed along this edge.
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

// The sink that a nil in this vertex reaches directly: the vertex itself, or one inside a node that
// it is an argument of. NULL if there is none.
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
        // A nil that starts inside a callee starts, for this graph, at the output of the call.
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
