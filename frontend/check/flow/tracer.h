// Building the flow graph. It is in destination-passing style: a term is traced *into* the bundle
// that takes its value, so most terms need no vertex of their own.
#pragma once

#include "frontend/check/flow/frames.h"

typedef struct {
    Arena *arena;   // for the ports and the calls, which callers read
    Arena *scratch; // for the rest; the graph grows here, and is copied out when it is whole
    Flow *flow;     // the graph being built
    const Region *region;
    const Equation *equation; // the innermost one around the term being traced
    PointerMap bundles; // of variables, of terms that are carriers, and of the regions that reset
    bool is_undecided;  // inside a static choice whose outcome is not known
    Bundle *closure;    // that of the innermost local function

    // These are set only for an expanded graph, which has no edges but those of nils.
    StaticEvaluator *evaluator;
    CallFrame *frame;
    PointerMap activations; // for each function, how many times it is being expanded
} Tracer;

// bundles.c
Bundle *bundle_create(Tracer *tracer);
Bundle *bundle_of_vertex(Tracer *tracer, FlowVertex vertex);
Bundle *bundle_for_type(Tracer *tracer, Type *type);
// New vertices, in the shape of `model`.
Bundle *bundle_like(Tracer *tracer, const Bundle *model);
Bundle *bundle_of_variable(Tracer *tracer, const Variable *variable);
Bundle *bundle_of_carrier_term(Tracer *tracer, const Term *term);
Bundle *bundle_of_pattern(Tracer *tracer, const Pattern *pattern);
Bundle *bundle_part(Bundle *bundle, size_t index);
// One vertex that flows into every leaf of `to`.
Bundle *bundle_fan_out(Tracer *tracer, Bundle *to);
void bundle_leaves(Arena *arena, Vertices *leaves, const Bundle *bundle);

// `to` needs `from` within the step, and a nil goes from one to the other as it is.
void bundle_connect(Tracer *tracer, Bundle *from, Bundle *to);
// The same, but the nil takes the given edge.
void bundle_pass(Tracer *tracer, Bundle *from, Bundle *to, NilEdge edge);
// Only the dependency, or only the edge for nils.
void bundle_depend(Tracer *tracer, Bundle *from, Bundle *to);
void bundle_pass_nil(Tracer *tracer, Bundle *from, Bundle *to, NilEdge edge);
// `to` needs each carrier of these clocks.
void trace_clock(Tracer *tracer, const ClockShape *shape, Bundle *to);
// `to` needs the condition of the innermost reset, since state is restarted before it is read.
void trace_resets(Tracer *tracer, Bundle *to);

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
uint32_t tracer_depth(const Tracer *tracer, Clock *clock);
// Makes the region the current one. Each expansion of a function has regions of its own.
void tracer_enter(Tracer *tracer, const Region *region);
// Whether a condition holds, or a branch is taken. Unless the choice is static, it may be either.
Answer tracer_test(Tracer *tracer, const Term *condition);
Answer tracer_match(Tracer *tracer, const Equation *equation, const Branch *branch);
// Sets `is_undecided` if the condition, whose value is not known, reads a static parameter. The
// caller restores it after tracing what the condition chooses between.
void trace_undecided(Tracer *tracer, const Term *condition);

// equations.c
// The graph of the definition that `tracer->flow` names. It releases the tracer's scratch arena.
void trace_whole(Tracer *tracer);
void trace_block(Tracer *tracer, const Block *block);
// The vertex for the closure that `equation` defines. The closure being traced, if any, needs it.
Bundle *trace_closure(Tracer *tracer, const Equation *equation);
