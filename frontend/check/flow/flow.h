// The flow graph of one definition, which causality and initialisation both read. It has two sets
// of edges: what each vertex needs within a step, and where a nil in it goes.
//
// There is a vertex for each variable, and for the few expressions that change how a value flows.
// The analyses are modular: a call is not expanded, and its callee's own graph gives a *summary* of
// which outputs need which inputs, and of what becomes of a nil that is passed in.
//
// No summary can say what becomes of a nil in a function that is passed as an argument, or in a
// static recursion. So a definition that applies one gets a second graph, for initialisation alone,
// in which those functions are expanded.
#pragma once

#include "frontend/check/checker.h"
#include "support/graph.h"

typedef struct Flow Flow;

// The vertices of a value, in the shape of its tuples. A single vertex may stand for a whole tuple.
typedef struct Bundle {
    uint32_t vertex;
    VECTOR(struct Bundle *) parts;
} Bundle;

// When a stream may be nil: the lattice of the initialisation analysis, from its bottom to its top.
typedef enum {
    NIL_NEVER,
    NIL_EARLY, // only at the first step of a region, and at the first after each of its restarts
    NIL_ANY_TIME,
} NilTime;

typedef struct {
    NilTime time;
    const Region *region; // of an early nil
    uint32_t depth;       // how many `on` its clock has
    // The vertex that it came from, or its own if it starts there.
    uint32_t from;
} Nil;

// A call that is summarised by its callee's graph. `depth` is that of the callee's base clock.
typedef struct {
    Flow *callee;
    Vertices outputs;
    const Region *region;
    uint32_t depth;
} FlowCall;

typedef enum {
    EDGE_PLAIN,    // in the same step
    EDGE_MASKED,   // through `->`, which hides the first step of `region`
    EDGE_DELAYED,  // to some later step
    EDGE_MERGED,   // up to a faster clock, whose depth is `number`
    EDGE_ARGUMENT, // into input `number` of `call`
} NilEdgeKind;

// An edge that a nil can take.
typedef struct {
    NilEdgeKind kind;
    uint32_t to;
    uint32_t number;
    union {
        const Region *region;
        const FlowCall *call;
    };
} NilEdge;

typedef struct {
    const Variable *variable;
    const Term *term; // a `pre`, a `current`, a read of `last`, a call, or what a sink judges
    const Equation *implicit; // the implicit equation that holds this read of `last`
    const FlowCall *call;     // it is output number `output` of this call
    uint32_t output;
    const Region *guards; // it decides which state runs after these strong transitions
    const char *sink;     // set where a nil must not arrive: "a clock", "an assertion"...
    // It stands for a whole aggregate or an unknown function, so a cycle through it may be false.
    bool is_coarse;
    // It stands for the closure of this local function, which needs the functions that it names.
    const Equation *closure;
    bool is_reported; // the nil that starts here has had its message
    Nil own_nil;      // the nil that starts here
    VECTOR(NilEdge) nil_edges;
} FlowVertex;

// A nil in `vertex` reaches `sink`, which is that vertex or lies in a callee.
typedef struct {
    uint32_t vertex;
    const FlowVertex *sink;
} NilLeak;

struct Flow {
    const Definition *definition;
    Graph needs; // the instantaneous dependencies
    VECTOR(FlowVertex) vertices;
    VECTOR(Bundle *) parameters; // one for each curried parameter
    Bundle *result;
    Vertices inputs; // the leaves of `parameters`
    Vertices outputs;
    bool is_coarse;      // it has a coarse vertex
    bool is_approximate; // it applies a function that has no summary
    Flow *expanded;      // the graph with those functions expanded, unless it is too large

    Components components;   // the strongly connected ones of `needs`
    bool needs_cells;        // some cycle is left for lowering to judge
    Vertices *inputs_needed; // for each output, positions in `inputs`; NULL until a call asks
    Nil *nils;               // for each vertex
    // The same, but starting from one nil in one input, and made on demand. Entry 2i is for an
    // early nil in input i, and entry 2i + 1 for a nil at any time.
    Nil **nils_from_input;
    // From each of those entries to the first sink that its nil reaches.
    PointerMap sinks_reached;
    VECTOR(NilLeak) leaks; // of the nils that start here
    // Whether the summaries alone, with no expansion, show a nil reaching a sink: here, or in a
    // function that is expanded here. Only then is the nil an error in Lucid Synchrone.
    bool reaches_sink;
};

// The positions of the inputs that output number `output` needs within the step.
Vertices flow_inputs_needed(Flow *flow, size_t output);
// Fills in `nils` and `leaks`.
void flow_propagate_nils(Flow *flow);
// Sets `flow->expanded`, with its nils, if the checker's allowance for that is enough.
void flow_expand(Checker *checker, Flow *flow);
// The expanded graph if there is one, else the summary.
Flow *flow_most_exact(Flow *summary);
