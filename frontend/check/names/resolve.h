// From syntax to the tree. A function that meets a mistake reports it, and returns an error term or
// type so that its caller can go on.
#pragma once

#include "frontend/check/names/scope.h"
#include "frontend/tree/evaluate.h"

// packages.c
void declare_members(Resolver *resolver, Scope *scope, Declarations declarations);
Scope *package_members(Resolver *resolver, Symbol *package);
// The name with its package in front, if it is in one.
const char *qualified_name(Resolver *resolver, const Symbol *symbol);

// files.c
// Parses a file and those that it includes, and declares what they hold in `scope`.
void load_lustre(Resolver *resolver, Scope *scope, const Source *source);
// Beside the file that asks for it, then in each -I directory. Returns NULL and sets errno.
const Source *find_source(Resolver *resolver, const char *name, const Source *beside);
// What sheen carries within itself, or NULL.
const Source *library_source(Resolver *resolver, const char *name);
// Interned, and the same however the file was reached.
const char *real_path_of(Resolver *resolver, const Source *source);

// modules.c
Language language_of(const Source *source);
// `use` points nowhere for the file being compiled.
Scope *load_module(Resolver *resolver, const Source *source, Span use);
// The names in the package, or else the module, of that name; NULL if there is neither.
Scope *find_module(Resolver *resolver, Name module);
Scope *pervasives(Resolver *resolver);
void import_all(Resolver *resolver, Scope *into, const Scope *members);

// phrases.c
void resolve_phrases(Resolver *resolver, Scope *exports, Declarations phrases);

// functions.c
// Between the two, the caller sets the parameter and makes the body.
Term *enter_function(Resolver *resolver, bool is_stateful, Span span);
Term *leave_function(Resolver *resolver, Term *function, Term *body);
Term *resolve_function(Resolver *resolver, const Expr *expr);
// NULL unless the name is an operator's, or a Lustre node's.
Term *resolve_function_name(Resolver *resolver, const Expr *expr);
Term *resolve_application(Resolver *resolver, const Expr *expr);
// Enters a scope with what the `let` defines, and stays in it.
void resolve_let(Resolver *resolver, const LetSyntax *let);
Term *resolve_local_definitions(Resolver *resolver, const Expr *expr);
// A new variable for each stream of the type, and the term that reads them back.
Pattern *pattern_for_type(Resolver *resolver, Type *type, Role role, bool is_annotated, Span span);
Term *term_of_pattern(Resolver *resolver, const Pattern *pattern);

// types.c
void declare_lucid_types(Resolver *resolver, Scope *scope);
void declare_predefined_types(Resolver *resolver);
Type *resolve_type(Resolver *resolver, const TypeSyntax *syntax);
// A type that was parsed as an expression, as static arguments are.
Type *resolve_type_expression(Resolver *resolver, const Expr *expr);
Type *symbol_type(Resolver *resolver, Symbol *symbol);
// NULL if the symbol is not a constructor or a field, or its type is faulty.
Member *symbol_member(Resolver *resolver, Symbol *symbol);

// constants.c
Definition *define_constant(Resolver *resolver, Name name, Type *declared, Term *body);
Term *use_constant(Resolver *resolver, Symbol *symbol, Span use);
Definition *symbol_constant(Resolver *resolver, Symbol *symbol);
// Reports what is not static, naming it by `what`.
bool require_constant(Resolver *resolver, const Term *term, const char *what);

// static_values.c
typedef struct {
    StaticValue own;  // at the types of the term's own parts
    StaticValue wide; // in 64 bits, where hardly anything wraps
} StaticResult;

// The term has no types yet, and is left so. It warns of what wraps.
StaticResult evaluate_alone(Resolver *resolver, const Term *term);
// These report what is not static. An integer that wraps to below `least` is worked out in 64 bits.
bool resolve_integer(Resolver *resolver, const Expr *expr, const char *what, int64_t least,
                     int64_t *value);
bool resolve_length(Resolver *resolver, const Expr *expr, uint32_t *length);
// It is no value of the program, so it never wraps.
bool resolve_subrange_bound(Resolver *resolver, const Expr *expr, int64_t *bound);
bool resolve_condition(Resolver *resolver, const Expr *expr, bool *truth);

// expressions.c
Term *resolve_expr(Resolver *resolver, const Expr *expr);
Terms resolve_exprs(Resolver *resolver, Exprs exprs, size_t first);
Term *error_term(Resolver *resolver, Span span);
Sampling resolve_sampling(Resolver *resolver, const Expr *clock);
Term *sample(Resolver *resolver, Term *term, Sampling sampling, Span span);

// aggregates.c
Term *resolve_aggregate(Resolver *resolver, const Expr *expr);
// Fills in `first`, `stride` and `length`.
bool resolve_slice(Resolver *resolver, const Expr *expr, Term *slice);

// calls.c
Term *resolve_call(Resolver *resolver, const Expr *call);

// patterns.c
// Declares the pattern's variables in the current scope.
Pattern *resolve_pattern(Resolver *resolver, const Expr *expr, Role role);
// The left of an equation of Lucid Synchrone, whose variables its `let` has declared.
Pattern *resolve_defining_pattern(Resolver *resolver, const Expr *expr, Equation *equation);
// NULL, with nothing reported, unless the expression is a constructor, a bool or `_`.
Pattern *find_label(Resolver *resolver, const Expr *expr);
// The same, but it reports why not.
Pattern *require_label(Resolver *resolver, const Expr *expr);
// What a branch of a `switch` or a `match` starts with.
Pattern *resolve_case(Resolver *resolver, const Expr *expr);
Pattern *bool_pattern(Resolver *resolver, bool truth, Span span);
Guard resolve_guard(Resolver *resolver, Expr *expr, Scope *binding_scope);

// equations.c
void declare_variables(Resolver *resolver, VariableSyntaxes declarations, Role role);
// Once all the variables that they may name are declared.
void resolve_annotations(Resolver *resolver, VariableSyntaxes declarations);
void declare_locals(Resolver *resolver, const BlockSyntax *block);
// Also reports each variable of the current block that the statements leave undefined.
void resolve_statements(Resolver *resolver, const BlockSyntax *block);
// Both of the above. It leaves the scope of the block's last `let` as the current one.
void resolve_block(Resolver *resolver, const BlockSyntax *block);
// The variable that a left side names; NULL after a mistake.
Variable *require_variable(Resolver *resolver, Name name);
// Records that `equation` defines the variable. Returns false if it may not.
bool claim_variable(Resolver *resolver, Variable *variable, Equation *equation, Span span);
// The variable `last x`.
Variable *last_of(Resolver *resolver, Variable *variable);

// parts.c
// A variable for the cells or the field on the left of an equation; NULL after a mistake.
Variable *resolve_part(Resolver *resolver, const Expr *left);
// If equations defined parts of the variable, adds one that joins them.
void join_parts(Resolver *resolver, Variable *variable);

// cellwise.c
// Whether a left side is t[i], or t[i][j]..., with new names for indices.
bool is_cellwise(Resolver *resolver, const Expr *left);
void resolve_cellwise(Resolver *resolver, const Statement *statement, Equation *equation);

// defined.c
// The names that the statements define and do not declare themselves, each once.
Names defined_names(Resolver *resolver, Statements statements);

// control.c
void resolve_control(Resolver *resolver, const Statement *statement);
