// What can be called in Lustre. Callees are static values: they are built from one another, passed
// between `<<` and `>>`, and leave only ordinary terms behind once they are applied.
#pragma once

#include "frontend/check/names/scope.h"

typedef enum {
    CALLEE_ERROR,
    CALLEE_DEFINITION,
    CALLEE_TEMPLATE, // a node that still waits for the arguments of its `const` inputs
    CALLEE_BUILTIN,
    CALLEE_CONVERSION,
    CALLEE_ITERATOR,
    CALLEE_BOOLRED,
    CALLEE_ACTIVATION, // takes the condition first; if it `holds`, it starts from `defaults`
    CALLEE_RESTART,    // takes the condition first
} CalleeKind;

struct Callee {
    CalleeKind kind;
    const char *name;
    size_t input_count;
    size_t output_count;
    Callee *inner;
    Definition *definition;
    Symbol *template;
    Symbols arguments; // the static ones that the template has already
    const Builtin *builtin;
    Type *target;
    bool rounds_down;
    uint32_t length;
    bool accumulates;
    bool has_accumulator_last; // among inputs and outputs, as Heptagon's have
    bool passes_index;         // after the cells
    int64_t fewest;
    int64_t most;
    bool holds;
    // Resolved afresh at each use, since the analyses annotate terms.
    Exprs defaults;
    Scope *defaults_scope;
};

Callee *callee_create(Resolver *resolver, CalleeKind kind, const char *name);

// callees.c
Callee *resolve_callee(Resolver *resolver, const Expr *expr);
// Wraps `inner` in an activation or a restart.
Callee *callee_with_condition(Resolver *resolver, CalleeKind kind, Callee *inner, Exprs defaults);

// calls.c
Term *apply_callee(Resolver *resolver, Callee *callee, Terms arguments, Span span);

// expansions.c
Term *apply_iterator(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *apply_heptagon_iterator(Resolver *resolver, const Callee *callee, Terms given, Span span);
Term *apply_boolred(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *apply_activation(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *apply_restart(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *count_true_cells(Resolver *resolver, Term *count, Term *array, uint32_t length,
                       const char *spelling);

// operators.c
Term *apply_builtin(Resolver *resolver, const Builtin *builtin, Terms operands, Span span);
Term *count_true(Resolver *resolver, Term *count, Term *condition, const char *spelling);
Term *integer_term(Resolver *resolver, int64_t value, Span span);

// instances.c
// The argument as a symbol under the parameter's name.
Symbol *bind_static_argument(Resolver *resolver, const Declaration *parameter,
                             const StaticArgument *argument, Scope *earlier_parameters);
Callee *instantiate_node(Resolver *resolver, Symbol *node, StaticArguments given, Span use);
// Takes the arguments of `const` inputs out of `arguments`.
Callee *instantiate_template(Resolver *resolver, Callee *template, Terms *arguments, Span use);
// Leaves the `const` inputs as inputs, as the main node needs.
Callee *instantiate_with_open_constants(Resolver *resolver, Callee *template, Span use);
Space space_of(const Declaration *declaration);
bool has_const_inputs(const Declaration *node);

// provides.c
// These warn if the body of the symbol's package does not define it as `provides` declares it.
void compare_provided_type(Resolver *resolver, Symbol *symbol);
void compare_provided_constant(Resolver *resolver, Symbol *symbol);
// For one instance of the node, which has these static `arguments`.
void compare_provided_node(Resolver *resolver, const Symbol *node, Symbols arguments,
                           const Callee *instance);

// functions.c
// A function of Lucid Synchrone, with the flat tuples that Lustre passes.
Callee *flatten_function(Resolver *resolver, Definition *curried);
// The definition itself or, if it gives a function, as `let main = f 3` does, one that applies it.
Definition *with_all_parameters(Resolver *resolver, Definition *definition);

// nodes.c
// Resolves the node in the current scope, which binds its static parameters.
Callee *resolve_node(Resolver *resolver, const Declaration *node, const char *name);
// A node that does nothing but call `callee`.
Definition *wrap_callee(Resolver *resolver, Callee *callee, Name name);
