// Blocks and their equations. Each output and local must be *claimed* by exactly one equation.
// `last x` becomes a variable of its own, defined by `pre x` or by `first -> pre x`.
#include "frontend/elaborate/resolver.h"

// The variables of a group such as `x, y: t` share one TypeSyntax. It is resolved once, so that a
// mistake in it is reported once.
void resolve_variables(Resolver *resolver, VariableSyntaxes declarations, Role role) {
    const TypeSyntax *group_syntax = NULL;
    Type *group_type = NULL;
    FOR_EACH (declaration, declarations) {
        if (declaration.type != group_syntax) {
            group_syntax = declaration.type;
            group_type = group_syntax != NULL ? resolve_type(resolver, group_syntax) : NULL;
        }
        Variable *variable = variable_declare(resolver, declaration.name, role);
        variable->type = group_type;
        variable->is_static = declaration.is_const;
    }
}

Variable *variable_last(Resolver *resolver, Variable *variable) {
    variable = variable_original(variable);
    if (variable->last != NULL) {
        return variable->last;
    }
    // The memory belongs to the block that declares the variable, wherever it is first read.
    Scope *inner = resolver->scope;
    resolver->scope = &(Scope){.region = variable->region, .block = variable->block};
    Span span = variable->span;
    variable->last = variable_create(
        resolver, text_format(resolver->arena, "last %s", variable->name), span, ROLE_LAST);
    variable->last->origin = variable;
    Term *read = term_of_variable(resolver->arena, variable, span);
    Term *previous = term_unary(resolver->arena, TERM_PRE, span, read);
    previous->spelling = "last";
    equation_defining(resolver, pattern_of_variable(resolver->arena, variable->last, span),
                      previous);
    resolver->scope = inner;
    return variable->last;
}

// `last x = value` turns the equation `last x = pre x` into `last x = value -> pre x`.
static void initialise_last(Resolver *resolver, Variable *variable, const Expr *value, Span span) {
    Term *initial = resolve_expr(resolver, value);
    Equation *equation = variable_last(resolver, variable)->equation;
    if (equation->term->kind == TERM_ARROW) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, span,
                         "`last %s` is given its first value twice", variable->name);
        diagnostic_note(error, equation->span, "the other is here");
    } else if (variable->role == ROLE_COPY || variable->region != resolver->scope->region) {
        Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_NAME, span,
                                         "`last %s` cannot get its first value inside %s",
                                         variable->name, resolver->scope->region->title);
        diagnostic_note(error, variable_original(variable)->span,
                        "it belongs to the block that declares `%s`: move it there",
                        variable->name);
        equation->is_faulty = true;
    } else {
        equation->span = span;
        equation->term = term_binary(resolver->arena, TERM_ARROW, span, initial, equation->term);
        equation->term->spelling = "last";
    }
}

void resolve_annotations(Resolver *resolver, VariableSyntaxes declarations) {
    FOR_EACH (declaration, declarations) {
        const Symbol *symbol = scope_find(resolver, SPACE_VALUE, declaration.name);
        if (symbol->kind != SYMBOL_VARIABLE) {
            continue;
        }
        if (declaration.clock != NULL) {
            symbol->variable->declared_clock = resolve_sampling(resolver, declaration.clock);
        }
        if (declaration.initial != NULL) {
            initialise_last(resolver, symbol->variable, declaration.initial,
                            declaration.initial->span);
        }
    }
}

bool variable_claim(Resolver *resolver, Variable *variable, Equation *equation, Span span) {
    if (variable->role == ROLE_INPUT || variable->role == ROLE_BOUND) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, span,
                         "`%s` is %s, so no equation can define it", variable->name,
                         variable->role == ROLE_INPUT ? "an input" : "bound by a pattern");
        diagnostic_note(error, variable->span, "it is declared here");
        return false;
    }
    if (variable->equation != NULL) {
        Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_NAME, span,
                                         "`%s` is defined twice", variable->name);
        diagnostic_note(error, variable->equation->span, "it is already defined here");
        return false;
    }
    variable->equation = equation;
    return true;
}

// Any variable around this point may be the one that the equation was meant to define.
static void mark_stray_equation(const Resolver *resolver) {
    for (Scope *scope = resolver->scope; scope != NULL; scope = scope->parent) {
        scope->has_stray_equation = true;
    }
}

Variable *variable_require(Resolver *resolver, Name name) {
    const Symbol *symbol = scope_find_target(resolver, name);
    symbol = symbol != NULL ? symbol : scope_require(resolver, SPACE_VALUE, name, "variable");
    if (symbol != NULL && symbol->kind == SYMBOL_VARIABLE) {
        return symbol->variable;
    }
    if (symbol != NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, name.span,
                     "`%s` is a constant, so no equation can define it", name.text);
    }
    mark_stray_equation(resolver);
    return NULL;
}

static Pattern *resolve_left(Resolver *resolver, const Expr *left, Equation *equation);

// V4's [a, b] = e becomes v = e; a = v[0]; b = v[1]. This adds the equations of a and b, and
// returns v for the caller to define.
static Variable *resolve_row_pattern(Resolver *resolver, const Expr *left) {
    Variable *whole = variable_create(resolver, span_excerpt(resolver->arena, left->span),
                                      left->span, ROLE_TEMPORARY);
    FOR_EACH (part, left->operands) {
        Equation *equation = equation_create(resolver, EQUATION_DEFINE, part->span);
        Term *row = term_of_variable(resolver->arena, whole, left->span);
        equation->term = term_of_cell(resolver->arena, row, (uint32_t)part_index, part->span);
        equation->pattern = resolve_left(resolver, part, equation);
    }
    return whole;
}

// Lustre's tuples are flat, so (a, (b, c)) on the left is (a, b, c).
static void add_left_parts(Resolver *resolver, Patterns *parts, const Expr *tuple,
                           Equation *equation) {
    FOR_EACH (part, tuple->operands) {
        if (part->kind == EXPR_TUPLE) {
            add_left_parts(resolver, parts, part, equation);
        } else {
            PUSH(resolver->arena, *parts, resolve_left(resolver, part, equation));
        }
    }
}

// The left side of a Lustre equation. A part with a mistake becomes `_`, so that the rest is
// checked.
static Pattern *resolve_left(Resolver *resolver, const Expr *left, Equation *equation) {
    if (left->kind == EXPR_TUPLE) {
        Patterns parts = {0};
        add_left_parts(resolver, &parts, left, equation);
        return pattern_of_parts(resolver->arena, parts, left->span);
    }
    if (left->kind == EXPR_NAME && text_equal(left->name.text, "_") &&
        scope_find(resolver, SPACE_VALUE, left->name) == NULL) {
        return pattern_create(resolver->arena, PATTERN_ANY, left->span);
    }
    Variable *variable = left->kind == EXPR_NAME    ? variable_require(resolver, left->name)
                         : left->kind == EXPR_ARRAY ? resolve_row_pattern(resolver, left)
                                                    : resolve_part(resolver, left);
    if (variable == NULL || !variable_claim(resolver, variable, equation, left->span)) {
        return pattern_create(resolver->arena, PATTERN_ANY, left->span);
    }
    return pattern_of_variable(resolver->arena, variable, left->span);
}

static void resolve_equation(Resolver *resolver, const Statement *statement) {
    Equation *equation = equation_create(resolver, EQUATION_DEFINE, statement->span);
    if (cellwise_applies(resolver, statement->left)) {
        resolve_cellwise(resolver, statement, equation);
        return;
    }
    equation->pattern = resolver->scope->language->has_patterns
                            ? resolve_defining_pattern(resolver, statement->left, equation)
                            : resolve_left(resolver, statement->left, equation);
    equation->term = resolve_expr(resolver, statement->expr);
    if (statement->is_clock && equation->pattern->kind == PATTERN_VARIABLE) {
        variable_original(equation->pattern->variable)->is_clock = true;
    }
}

// A `reset`, or a plain block. The condition of a reset is outside the region that it restarts.
static void resolve_nested_block(Resolver *resolver, const Statement *statement) {
    bool is_reset = statement->kind == STATEMENT_RESET;
    Equation *equation =
        equation_create(resolver, is_reset ? EQUATION_RESET : EQUATION_BLOCK, statement->span);
    if (is_reset) {
        equation->term = resolve_expr(resolver, statement->expr);
        equation->inner = region_create(resolver, REGION_RESET, equation, "a `reset`");
    }
    equation->body = block_enter(resolver, equation->inner);
    resolve_block(resolver, statement->body);
    scope_leave(resolver);
}

static void resolve_statement(Resolver *resolver, const Statement *statement) {
    switch (statement->kind) {
    case STATEMENT_DEFINE:
        resolve_equation(resolver, statement);
        break;
    case STATEMENT_LAST: {
        Variable *variable = variable_require(resolver, statement->left->name);
        if (variable != NULL) {
            initialise_last(resolver, variable, statement->expr, statement->span);
        }
        break;
    }
    case STATEMENT_ASSERT: {
        Equation *assertion = equation_create(resolver, EQUATION_ASSERT, statement->span);
        assertion->term = resolve_expr(resolver, statement->expr);
        break;
    }
    case STATEMENT_BLOCK:
    case STATEMENT_RESET:
        resolve_nested_block(resolver, statement);
        break;
    case STATEMENT_SWITCH:
    case STATEMENT_PRESENT:
    case STATEMENT_AUTOMATON:
        resolve_control(resolver, statement);
        break;
    }
}

void resolve_locals(Resolver *resolver, const BlockSyntax *block) {
    scope_declare_all(resolver, resolver->scope, block->constants);
    resolve_variables(resolver, block->variables, ROLE_LOCAL);
}

void resolve_statements(Resolver *resolver, const BlockSyntax *block) {
    resolve_annotations(resolver, block->variables);
    FOR_EACH (statement, block->statements) {
        resolve_statement(resolver, statement);
    }
    FOR_EACH (variable, resolver->scope->block->variables) {
        variable_join_parts(resolver, variable);
        bool needs_equation = variable->role == ROLE_OUTPUT || variable->role == ROLE_LOCAL;
        // A misspelt left side is one mistake, though it also leaves a variable undefined.
        if (needs_equation && variable->equation == NULL && !resolver->scope->has_stray_equation) {
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, variable->span,
                         "the %s `%s` has no equation",
                         variable->role == ROLE_OUTPUT ? "output" : "variable", variable->name);
        }
    }
}

void resolve_block(Resolver *resolver, const BlockSyntax *block) {
    FOR_EACH (let, block->lets) {
        resolve_let(resolver, &let);
    }
    resolve_locals(resolver, block);
    resolve_statements(resolver, block);
}

// The names that some statements define. They must be known before the statements are resolved,
// since a read may come before its equation.
typedef struct {
    Resolver *resolver;
    Names names;
    PointerMap seen;
} Collection;

static void add_name(Collection *collection, Name name) {
    if (pointer_map_get(&collection->seen, name.text) == NULL) {
        pointer_map_put(collection->resolver->arena, &collection->seen, name.text, collection);
        PUSH(collection->resolver->arena, collection->names, name);
    }
}

// In t[i] and t[i..j], only t is defined.
static void add_left(Collection *collection, const Expr *left) {
    const LanguageRules *language = collection->resolver->scope->language;
    if (left->kind == EXPR_NAME &&
        !(language->capitalises_constructors && name_is_capital(left->name.text))) {
        add_name(collection, left->name);
    }
    bool is_selection = left->kind == EXPR_INDEX || left->kind == EXPR_SLICE;
    FOR_EACH (part, left->operands) {
        if (!is_selection || part_index == 0) {
            add_left(collection, part);
        }
    }
}

static void add_statements(Collection *collection, Statements statements);

// Adds the names that the block defines and does not declare. Each block is asked about by all
// those around it, so the answer is cached.
static void add_block(Collection *collection, const BlockSyntax *block) {
    Resolver *resolver = collection->resolver;
    Collection *own = pointer_map_get(&resolver->defined_by_block, block);
    if (own == NULL) {
        own = MAKE(resolver->arena, Collection, .resolver = resolver);
        FOR_EACH (variable, block->variables) {
            add_name(own, variable.name);
        }
        FOR_EACH (let, block->lets) {
            add_statements(own, let.statements);
        }
        // The names so far are those that the block declares. They leave the list but stay in
        // `seen`, so the statements cannot add them again.
        own->names.count = 0;
        add_statements(own, block->statements);
        pointer_map_put(resolver->arena, &resolver->defined_by_block, block, own);
    }
    FOR_EACH (name, own->names) {
        add_name(collection, name);
    }
}

static void add_statements(Collection *collection, Statements statements) {
    FOR_EACH (statement, statements) {
        if (statement->kind == STATEMENT_DEFINE) {
            add_left(collection, statement->left);
        }
        if (statement->body != NULL) {
            add_block(collection, statement->body);
        }
        for (size_t i = 0; i < statement->branches.count; i++) {
            add_block(collection, &statement->branches.items[i].body);
        }
    }
}

Names statement_names(Resolver *resolver, Statements statements) {
    Collection collection = {.resolver = resolver};
    add_statements(&collection, statements);
    return collection.names;
}
