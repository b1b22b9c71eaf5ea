// A partial evaluator. It finds what is known before the program runs: which function each term
// stands for, and the values of static parameters. Tracing uses it to look into a function where it
// is applied, as lowering will.
//
// Evaluation is call-by-need. An argument is kept as its term, with the frame that it was written
// in, so nothing depends on the order of equations.
#pragma once

#include "frontend/check/flow/flow.h"

typedef struct CallFrame CallFrame;

// One application of a function, or one use of something generic.
struct CallFrame {
    CallFrame *parent;    // where the function was written; NULL for the use of a definition
    const Term *function; // NULL for a use
    const Term *argument;
    CallFrame *caller; // where the argument, or the use, was written
    const Instantiation *instantiation;
    const Definition *definition; // the one that it lies in; NULL for the one being traced
    bool is_static;               // lowering will decide a constant condition here
    bool is_unbounded;            // in a recursion that has no static parameter
    uint32_t depth;               // the depth of the body's base clock in the traced definition
    Bundle *given;                // takes the argument, if the definition has a summary
    const struct PartialValue *result; // of the body; NULL until it is asked for
    PointerMap known;                  // the value of each variable that has been evaluated
    PointerMap applied;                // the frame of each application
    PointerMap bundles;                // the vertices of each of its variables
};

// A scalar, a tuple or a closure. One that is none of them stands for what only a run can tell.
typedef struct PartialValue {
    StaticValue scalar;
    VECTOR(const struct PartialValue *) parts;
    const Term *function;
    CallFrame *frame; // where `function` was written
} PartialValue;

// Kleene's three-valued logic: in this order, `and` is the minimum and `or` the maximum.
typedef enum {
    ANSWER_NO,
    ANSWER_MAYBE,
    ANSWER_YES,
} Answer;

typedef struct {
    Arena *arena;
    PointerMap globals;       // what is known of those that are not generic
    unsigned depth;           // of applications, one inside the other
    bool has_given_up;        // past LIMIT_EXPANSION_DEPTH
    bool callee_reaches_sink; // it has met a definition whose flow has `reaches_sink`
} StaticEvaluator;

// The frame that the body runs in. NULL if the function is not known.
CallFrame *evaluator_apply(StaticEvaluator *evaluator, const Term *application, CallFrame *frame);
// The frame that the variable belongs to: this one, or one that it was written inside.
CallFrame *evaluator_frame_of(const Variable *variable, CallFrame *frame);
// Looks a type variable up in the instantiations around `*frame`. The answer may hold variables of
// the caller, so `*frame` is moved to the frame that those belong to.
Type *evaluator_type(Type *type, CallFrame **frame);

Answer evaluator_test(StaticEvaluator *evaluator, const Term *condition, CallFrame *frame);
// Whether a branch of a switch or of a present is taken, if none before it is.
Answer evaluator_match(StaticEvaluator *evaluator, const Equation *equation, const Branch *branch,
                       CallFrame *frame);

// Whether its own flow graph serves every call: it takes only streams, and is not recursive.
bool flow_is_summary(const Definition *definition);
// Counts one more application inside the others. Returns false, and gives up, past the limit.
bool evaluator_descend(StaticEvaluator *evaluator);
