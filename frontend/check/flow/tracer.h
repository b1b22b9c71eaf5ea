// Building the flow graph. A term is traced *into* the bundle that takes its value, so most terms
// need no vertex of their own.
#pragma once

#include "frontend/check/flow/frames.h"

// The state of a tracer that expands functions. It makes passages, and no needs.
typedef struct {
    StaticEvaluator evaluator;
    CallFrame *frame;
    unsigned guesses;       // the static choices around this place whose outcome is not known
    PointerMap activations; // for each function, how many times it is being expanded
} Expander;

typedef struct {
    Arena *arena;   // for the ports and the calls, which callers read
    Arena *scratch; // for the rest; the graph grows here, and is copied out when it is whole
    Flow *flow;
    const Region *region;
    const Equation *equation;
    PointerMap bundles; // of variables, of terms that are carriers, and of the regions that reset
    Bundle *making;     // of the innermost local function
    Expander *expander; // or NULL
} Tracer;

// bundles.c
Bundle *bundle_create(Tracer *tracer);
Bundle *bundle_for_type(Tracer *tracer, Type *type);
Bundle *bundle_like(Tracer *tracer, const Bundle *model);
Bundle *bundle_of_variable(Tracer *tracer, const Variable *variable);
Bundle *bundle_of_carrier_term(Tracer *tracer, const Term *term);
Bundle *bundle_of_pattern(Tracer *tracer, const Pattern *pattern);
Bundle *bundle_part(Bundle *bundle, size_t index);
// One vertex that flows into every leaf of `to`.
Bundle *funnel(Tracer *tracer, Bundle *to);
void add_leaves(Arena *arena, Vertices *leaves, const Bundle *bundle);
Vertex *vertex_of(const Tracer *tracer, const Bundle *leaf);

// `to` needs `from` within the step, and a nil takes the passage.
void connect_value(Tracer *tracer, Bundle *from, Bundle *to, Passage passage);
// One of the two alone.
void connect_need(Tracer *tracer, Bundle *from, Bundle *to);
void connect_nil(Tracer *tracer, Bundle *from, Bundle *to, Passage passage);
void need_clock(Tracer *tracer, const ClockShape *shape, Bundle *to);
// State is restarted before it is read.
void need_resets(Tracer *tracer, Bundle *to);

// terms.c
void trace_term(Tracer *tracer, const Term *term, Bundle *to);
// A vertex for a value that must never be nil.
Bundle *trace_sink(Tracer *tracer, const Term *term, const char *what);
// A call that the callee's graph summarises. `depth` is that of the callee's base clock.
void trace_summarised_call(Tracer *tracer, const Term *term, Flow *callee, Vertices inputs,
                           uint32_t depth, Bundle *to);

// expansion.c
void trace_expansion(Tracer *tracer, const Term *application, Bundle *to);
// How many levels down the clock is, from the base clock of the definition being traced.
uint32_t depth_of(const Tracer *tracer, Clock *clock);
// Makes the region the current one. Each expansion of a function has regions of its own.
void enter_region(Tracer *tracer, const Region *region);
// Whether a condition holds, or a branch is taken. Unless the choice is static, it may be either.
Answer decide_condition(Tracer *tracer, const Term *condition);
Answer decide_branch(Tracer *tracer, const Equation *equation, const Branch *branch);
// These go around what depends on a term that has not been decided. NULL stands for no such term.
void begin_guess(Tracer *tracer, const Term *undecided);
void end_guess(Tracer *tracer, const Term *undecided);

// equations.c
// The graph of the definition that `tracer->flow` names. It releases the tracer's scratch arena.
void trace_whole(Tracer *tracer);
void trace_block(Tracer *tracer, const Block *block);
// Records that the function being made, if any, needs the one that `equation` makes. Returns the
// vertex for the latter.
Bundle *need_making(Tracer *tracer, const Equation *equation);
