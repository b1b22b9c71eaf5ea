// What the files of this folder share. A function that meets a mistake reports it, and returns an
// error term or type so that its caller can go on.
#pragma once

#include "frontend/elaborate/elaborate.h"

// packages.c
// Declares them in the scope, to be resolved when they are first used.
void scope_declare_all(Resolver *resolver, Scope *scope, Declarations declarations);
// NULL for a model, or after a mistake.
Scope *package_members(Resolver *resolver, Symbol *package);
// The name with its package in front, if it is in one.
const char *symbol_full_name(Resolver *resolver, const Symbol *symbol);

// modules.c
// Parses a file and those that it includes, and declares what they hold in `scope`. `depth` is the
// number of includes that led to it.
void module_include(Resolver *resolver, Scope *scope, const Source *source, unsigned depth);
// The names in the package, or else the module, of that name; NULL if there is neither.
Scope *module_find(Resolver *resolver, Name module);
Scope *module_pervasives(Resolver *resolver);
// Puts each member that is not hidden into the scope.
void scope_import(Resolver *resolver, Scope *into, const Scope *members);

// Resolves and checks a Lucid Synchrone file, and puts what it defines in `exports`.
void resolve_phrases(Resolver *resolver, Scope *exports, Declarations phrases);

// These two make a TERM_FUNCTION. Between them, the caller sets its parameter and makes its body.
Term *function_enter(Resolver *resolver, bool is_stateful, Span span);
Term *function_leave(Resolver *resolver, Term *function, Term *body);
// The function of the parameters of `expr` from number `position` on.
Term *resolve_function(Resolver *resolver, const Expr *expr, size_t position);
// The term for a name that is a built-in operator or a Lustre node. NULL for any other name.
Term *resolve_function_name(Resolver *resolver, const Expr *expr);
Term *resolve_application(Resolver *resolver, const Expr *expr);
// Enters a scope with what the `let` defines, and stays in it.
void resolve_let(Resolver *resolver, const LetSyntax *let);
Term *resolve_local_definitions(Resolver *resolver, const Expr *expr);
// A curried function as Lustre calls it: with one flat tuple of inputs, and one of outputs.
Callee *function_as_callee(Resolver *resolver, Definition *curried);
// Eta-expands a definition whose body gives a function, as `let main = f 3` does, so that it names
// all its parameters. Any other is returned as it is.
Definition *function_eta_expand(Resolver *resolver, Definition *definition);
// A new variable for each stream of the type, and the term that reads them back.
Pattern *pattern_for_type(Resolver *resolver, Type *type, Role role, bool is_annotated, Span span);
Term *term_of_pattern(Resolver *resolver, const Pattern *pattern);

// types.c
void scope_add_lucid_types(Resolver *resolver, Scope *scope);
void scope_add_basic_types(Resolver *resolver);
Type *resolve_type(Resolver *resolver, const TypeSyntax *syntax);
// A type that was parsed as an expression, as static arguments are.
Type *resolve_type_expression(Resolver *resolver, const Expr *expr);
Type *symbol_type(Resolver *resolver, Symbol *symbol);
// NULL if the symbol is not a constructor or a field, or its type is faulty.
Member *symbol_member(Resolver *resolver, Symbol *symbol);

// constants.c
// Makes and checks a constant. `declared` may be NULL; without a body it is external.
Definition *constant_define(Resolver *resolver, Name name, Type *declared, Term *body);
Term *constant_use(Resolver *resolver, Symbol *symbol, Span use);
Definition *symbol_constant(Resolver *resolver, Symbol *symbol);
// Reports what is not static, naming it by `what`.
bool constant_require(Resolver *resolver, const Term *term, const char *what);

typedef struct {
    StaticValue own;  // at the types of the term's own parts
    StaticValue wide; // in 64 bits, where hardly anything wraps
} StaticResult;

// Evaluates a term before its node has types, and leaves it without any. It warns of what wraps.
StaticResult constant_evaluate(Resolver *resolver, const Term *term);
// These evaluate a static expression, and return false after reporting a mistake. If an integer is
// below `least` only because it wrapped, its value in 64 bits is taken, with a warning.
bool resolve_integer(Resolver *resolver, const Expr *expr, const char *what, int64_t least,
                     int64_t *value);
bool resolve_length(Resolver *resolver, const Expr *expr, uint32_t *length);
// A bound is not a value of the program, so it is evaluated in 64 bits.
bool resolve_subrange_bound(Resolver *resolver, const Expr *expr, int64_t *bound);
bool resolve_condition(Resolver *resolver, const Expr *expr, bool *truth);

// expressions.c
Term *resolve_expr(Resolver *resolver, const Expr *expr);
Terms resolve_exprs(Resolver *resolver, Exprs exprs);
// Stands for an expression whose mistake has been reported.
Term *resolve_failed(Resolver *resolver, Span span);
// What follows `when`: c, `not c`, or `A(c)` for a constructor.
Sampling resolve_sampling(Resolver *resolver, const Expr *clock);
Term *resolve_when(Resolver *resolver, Term *term, Sampling sampling, Span span);

// aggregates.c
Term *resolve_aggregate(Resolver *resolver, const Expr *expr);
// Fills in `first`, `stride` and `length`.
bool resolve_slice(Resolver *resolver, const Expr *expr, Term *slice);

// patterns.c
// Declares the pattern's variables in the current scope, with this role.
Pattern *resolve_pattern(Resolver *resolver, const Expr *expr, Role role);
// The left of an equation of Lucid Synchrone, whose variables its `let` has declared.
Pattern *resolve_defining_pattern(Resolver *resolver, const Expr *expr, Equation *equation);
// NULL, with nothing reported, unless the expression is a constructor, a bool or `_`.
Pattern *label_find(Resolver *resolver, const Expr *expr);
// The same, but it reports why not.
Pattern *label_require(Resolver *resolver, const Expr *expr);
// What a branch of a `switch` or a `match` starts with.
Pattern *resolve_case(Resolver *resolver, const Expr *expr);
// The labels of a merge whose arms have none.
Patterns labels_true_false(Resolver *resolver, Span span);
// The conditions are resolved in the current scope. What they bind is declared in `binding_scope`.
Guard resolve_guard(Resolver *resolver, Expr *expr, Scope *binding_scope);

// equations.c
void resolve_variables(Resolver *resolver, VariableSyntaxes declarations, Role role);
// The `when` and the first value of each. Call it once all the variables that they may name are
// declared.
void resolve_annotations(Resolver *resolver, VariableSyntaxes declarations);
void resolve_locals(Resolver *resolver, const BlockSyntax *block);
// Also reports each variable of the current block that the statements leave undefined.
void resolve_statements(Resolver *resolver, const BlockSyntax *block);
// Both of the above. It leaves the scope of the block's last `let` as the current one.
void resolve_block(Resolver *resolver, const BlockSyntax *block);
// The variable that a left side names; NULL after a mistake.
Variable *variable_require(Resolver *resolver, Name name);
// Records that `equation` defines the variable. Returns false if it may not.
bool variable_claim(Resolver *resolver, Variable *variable, Equation *equation, Span span);
// The names that the statements define and do not declare themselves, each once.
Names statement_names(Resolver *resolver, Statements statements);
// The variable `last x`.
Variable *variable_last(Resolver *resolver, Variable *variable);

// parts.c
// A variable for the cells or the field on the left of an equation; NULL after a mistake.
Variable *resolve_part(Resolver *resolver, const Expr *left);
// If equations defined parts of the variable, adds one that joins them.
void variable_join_parts(Resolver *resolver, Variable *variable);

// cellwise.c
// Whether a left side is t[i], or t[i][j]..., with new names for indices.
bool cellwise_applies(Resolver *resolver, const Expr *left);
void resolve_cellwise(Resolver *resolver, const Statement *statement, Equation *equation);

// control.c
void resolve_control(Resolver *resolver, const Statement *statement);

// What can be called in Lustre. Callees are static values: they are built from one another, passed
// between `<<` and `>>`, and leave only ordinary terms behind once they are applied.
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
    Callee *inner; // what an iterator, an activation or a restart calls
    Definition *definition;
    Symbol *template;
    Symbols arguments; // the static ones that the template has already
    const Builtin *builtin;
    Type *target; // of a conversion
    bool rounds_down;
    uint32_t length; // of the arrays of an iterator or of boolred
    bool accumulates;
    bool has_accumulator_last; // among inputs and outputs, as Heptagon's have
    bool passes_index;         // after the cells
    int64_t fewest;            // true cells, for boolred to be true
    int64_t most;
    bool holds; // an activation keeps its outputs while it is inactive
    // Resolved afresh at each use, since the checks annotate terms.
    Exprs defaults;
    Scope *defaults_scope;
};

// calls.c
// Stands for a callee whose mistake has been reported.
Callee *callee_faulty(Resolver *resolver);
Callee *callee_of_definition(Resolver *resolver, Definition *definition, size_t input_count,
                             size_t output_count);
Callee *resolve_callee(Resolver *resolver, const Expr *expr);
Term *resolve_call(Resolver *resolver, const Expr *call);
Term *callee_apply(Resolver *resolver, Callee *callee, Terms arguments, Span span);

// sugar.c
Term *sugar_iterator(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *sugar_heptagon_iterator(Resolver *resolver, const Callee *callee, Terms given, Span span);
Term *sugar_boolred(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *sugar_activation(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
Term *sugar_restart(Resolver *resolver, const Callee *callee, Terms arguments, Span span);
// `count` plus the number of true cells in the array.
Term *sugar_count_cells(Resolver *resolver, Term *count, Term *array, uint32_t length,
                        const char *spelling);

// operators.c
Term *builtin_apply(Resolver *resolver, const Builtin *builtin, Terms operands, Span span);
// count + (if condition then 1 else 0)
Term *builtin_count(Resolver *resolver, Term *count, Term *condition, const char *spelling);
Term *builtin_integer(Resolver *resolver, int64_t value, Span span);

// instances.c
// The argument as a symbol under the parameter's name.
Symbol *instance_bind_argument(Resolver *resolver, const Declaration *parameter,
                               const StaticArgument *argument, Scope *earlier_parameters);
Callee *instantiate_node(Resolver *resolver, Symbol *node, StaticArguments given, Span use);
// Takes the arguments of `const` inputs out of `arguments`.
Callee *instantiate_template(Resolver *resolver, Callee *template, Terms *arguments, Span use);
// A Lustre node without static parameters, as if nothing called it: `const` inputs stay inputs.
Callee *instantiate_alone(Resolver *resolver, Symbol *node);
Space declaration_space(const Declaration *declaration);
bool declaration_has_const_inputs(const Declaration *node);

// provides.c
// These warn if the body of the symbol's package does not define it as `provides` declares it.
void provides_check_type(Resolver *resolver, Symbol *symbol);
void provides_check_constant(Resolver *resolver, Symbol *symbol);
// For one instance of the node, which has these static `arguments`.
void provides_check_node(Resolver *resolver, const Symbol *node, Symbols arguments,
                         const Callee *instance);

// nodes.c
// Resolves the node in the current scope, which binds its static parameters.
Callee *resolve_node(Resolver *resolver, const Declaration *node, const char *name);
// A node that does nothing but call `callee`.
Definition *callee_as_node(Resolver *resolver, Callee *callee, Name name);
