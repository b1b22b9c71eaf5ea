// How values flow through one definition: the graph that causality and initialisation both read.
//
// There is a vertex for each variable, and for the few expressions that change how a value flows.
// A call is not expanded: its callee's own graph tells which outputs need which inputs, and what
// becomes of a nil that is passed in.
//
// No such summary can say what becomes of a nil in a function that is passed as an argument, or in
// a static recursion. So a definition that applies one gets a second graph, for initialisation
// alone, in which those functions are expanded.
#pragma once

#include "frontend/check/checker.h"
#include "support/graph.h"

typedef struct Flow Flow;

// The vertices of a value, in the shape of its tuples. A single vertex may stand for a whole tuple.
typedef struct Bundle {
    uint32_t vertex;
    VECTOR(struct Bundle *) parts;
} Bundle;

// When a stream may be nil. Early is at the first step of `region`, and at the first after each of
// its restarts, on a clock `depth` levels down.
typedef enum {
    NIL_NEVER,
    NIL_EARLY,
    NIL_ANY_TIME,
} NilTime;

typedef struct {
    NilTime time;
    const Region *region;
    uint32_t depth;
    uint32_t from; // the vertex that it came from, or its own if it starts there
} Nil;

typedef struct {
    Flow *callee;
    Vertices outputs;
    const Region *region;
    uint32_t depth;
    const Term *term;
} Call;

typedef enum {
    PASSAGE_PLAIN,
    PASSAGE_MASKED,   // not at the first step of `region`
    PASSAGE_DELAYED,  // at some later step
    PASSAGE_MERGED,   // onto a clock `number` levels down
    PASSAGE_ARGUMENT, // into input `number` of `call`
} PassageKind;

// A way for a nil to go on.
typedef struct {
    PassageKind kind;
    uint32_t to;
    uint32_t number;
    union {
        const Region *region;
        const Call *call;
    };
} Passage;

typedef struct {
    const Variable *variable;
    const Term *term; // a `pre`, a `current`, a read of `last`, a call, or what a sink judges
    const Equation *implicit; // for a read of `last` that the user did not write
    const Call *call;         // it is output number `output` of this call
    uint32_t output;
    const Region *guards; // it decides which state runs after these strong transitions
    const char *sink;     // a nil must not get here, to "a clock" or "an assertion"
    // It stands for cells that may not all need the same things, or for a function that may not
    // need its argument.
    bool is_coarse;
    // It stands for the making of a local function, which needs the functions that it names.
    const Equation *making;
    bool is_reported;
    Nil born; // the nil that starts here
    VECTOR(Passage) passages;
} Vertex;

// A nil in `vertex` reaches `sink`, which is that vertex or lies in a callee.
typedef struct {
    uint32_t vertex;
    const Vertex *sink;
} Arrival;

struct Flow {
    const Definition *definition;
    Graph needs; // within one step
    VECTOR(Vertex) vertices;
    VECTOR(Bundle *) parameters; // one for each curried parameter
    Bundle *result;
    Vertices inputs; // the leaves of the two above
    Vertices outputs;
    bool is_coarse;
    bool is_approximate; // it guesses what some function does with a nil
    Flow *expanded;      // the graph without those guesses, unless it would be too large

    Components components;
    bool needs_cells;
    Vertices *inputs_needed;  // for each output, positions in `inputs`; NULL until a call asks
    Nil *nils;                // for each vertex
    Nil **nils_from_input;    // the same for an early, then any nil in each input, once asked for
    PointerMap sinks_reached; // from each of those to the first sink that it reaches
    VECTOR(Arrival) arrivals; // of the nils that are born here
    // Whether summaries alone take a nil to a sink, here or in a function that is expanded here.
    bool reaches_sink;
};

// The positions of the inputs that output number `output` needs within the step.
Vertices inputs_needed_by(Flow *flow, size_t output);
// Fills in `nils` and `arrivals`.
void spread_nils(Flow *flow);
// Sets `flow->expanded`, with its nils, if the checker's allowance for that is enough.
void expand_flow(Checker *checker, Flow *flow);
// The expanded graph if there is one, else the summary.
Flow *most_exact(Flow *summary);
