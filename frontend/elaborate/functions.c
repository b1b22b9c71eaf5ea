// Lucid Synchrone's functions, applications and local definitions. A function of several parameters
// is curried, and an operator that is used as a value is eta-expanded:
//
//     let node f x y = e   =>   f = fun x -> fun y => e
//     (+)                  =>   fun x -> fun y -> x + y
#include "frontend/elaborate/resolver.h"

Term *function_enter(Resolver *resolver, bool is_stateful, Span span) {
    Term *function = term_create(resolver->arena, TERM_FUNCTION, span);
    function->is_stateful = is_stateful;
    function->region = region_create(resolver, REGION_FUNCTION, NULL, "a function");
    block_enter(resolver, function->region);
    return function;
}

// The block of a function is empty, unless something asks for `last` of a parameter.
Term *function_leave(Resolver *resolver, Term *function, Term *body) {
    if (resolver->scope->block->equations.count > 0) {
        body = block_leave(resolver, body, body->span);
    } else {
        scope_leave(resolver);
    }
    PUSH(resolver->arena, function->operands, body);
    return function;
}

// Only the last arrow of a curried node is stateful.
Term *resolve_function(Resolver *resolver, const Expr *expr, size_t position) {
    if (position + 1 == expr->operands.count) {
        return resolve_expr(resolver, LAST(expr->operands));
    }
    Term *function = function_enter(
        resolver, expr->is_stateful && position + 2 == expr->operands.count, expr->span);
    function->parameter = resolve_pattern(resolver, expr_operand(expr, position), ROLE_INPUT);
    return function_leave(resolver, function, resolve_function(resolver, expr, position + 1));
}

// fun x y -> x + y. `operands` holds the parameters that have been made so far.
static Term *curried_builtin(Resolver *resolver, const Builtin *builtin, Terms operands,
                             Span span) {
    if (operands.count == builtin->operand_count) {
        return builtin_apply(resolver, builtin, operands, span);
    }
    Term *function = function_enter(resolver, false, span);
    Variable *parameter = variable_create(resolver, "operand", span, ROLE_INPUT);
    function->parameter = pattern_of_variable(resolver->arena, parameter, span);
    PUSH(resolver->arena, operands, term_of_variable(resolver->arena, parameter, span));
    return function_leave(resolver, function, curried_builtin(resolver, builtin, operands, span));
}

// The built-in operator that the expression names, unless the program has redefined that name.
static const Builtin *builtin_named(Resolver *resolver, const Expr *expr) {
    bool is_free = expr->kind == EXPR_NAME && expr->name.module == NULL &&
                   scope_find(resolver, SPACE_VALUE, expr->name) == NULL;
    return is_free ? lucid_builtin(expr->name.text, 0) : NULL;
}

// For Lucid Synchrone, a Lustre node is a function of the tuple of its inputs.
static Term *lustre_node_as_value(Resolver *resolver, Symbol *node, Span span) {
    const Callee *callee = instantiate_node(resolver, node, (StaticArguments){0}, span);
    if (callee->kind != CALLEE_DEFINITION) {
        if (callee->kind != CALLEE_ERROR) {
            report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                         "`%s` needs static arguments; give them in a Lustre node, and call that",
                         node->name.text);
        }
        return resolve_failed(resolver, span);
    }
    return term_of_global(resolver->arena, callee->definition, span);
}

Term *resolve_function_name(Resolver *resolver, const Expr *expr) {
    const Builtin *builtin = builtin_named(resolver, expr);
    if (builtin != NULL) {
        return curried_builtin(resolver, builtin, (Terms){0}, expr->span);
    }
    Symbol *symbol = scope_find(resolver, SPACE_VALUE, expr->name);
    if (symbol == NULL && expr->name.module != NULL) {
        symbol = scope_find(resolver, SPACE_NODE, expr->name);
    }
    return symbol_is(symbol, SYMBOL_NODE) ? lustre_node_as_value(resolver, symbol, expr->span)
                                          : NULL;
}

Term *resolve_application(Resolver *resolver, const Expr *expr) {
    const Builtin *builtin = builtin_named(resolver, expr_operand(expr, 0));
    // An operator that has all its operands needs no function.
    if (builtin != NULL && builtin->operand_count + 1 == expr->operands.count) {
        return builtin_apply(resolver, builtin, resolve_exprs(resolver, TAIL(expr->operands, 1)),
                             expr->span);
    }
    Term *term = resolve_expr(resolver, expr_operand(expr, 0));
    for (size_t i = 1; i < expr->operands.count; i++) {
        Term *argument = resolve_expr(resolver, expr_operand(expr, i));
        bool is_last = i + 1 == expr->operands.count;
        Span span = is_last ? expr->span : span_join(term->span, argument->span);
        // In `Some x`, the argument belongs to the constructor.
        if (term->kind == TERM_CONSTRUCT && i == 1) {
            PUSH(resolver->arena, term->operands, argument);
            term->span = span;
        } else {
            term = term_binary(resolver->arena, TERM_APPLY, span, term, argument);
            // In `run f x y`, only the application to y may have state.
            term->is_stateful = is_last && expr->is_stateful;
        }
    }
    return term;
}

// Before any equation is resolved, since in a guard `f(x)` is a call if f is a function, and a
// signal pattern if it is a stream.
static void mark_functions(Resolver *resolver, Statements statements) {
    FOR_EACH (statement, statements) {
        if (statement->kind == STATEMENT_DEFINE && statement->left->kind == EXPR_NAME) {
            Symbol *symbol = scope_get(resolver->scope, SPACE_VALUE, statement->left->name.text);
            if (symbol != NULL) {
                symbol->is_function = statement->expr->kind == EXPR_FUNCTION;
            }
        }
    }
}

// For each `static x = e`, checks that e is static, and marks x so.
static void mark_declared_constants(Resolver *resolver, Statements statements) {
    FOR_EACH (statement, statements) {
        const Symbol *symbol =
            statement->is_static ? scope_find_target(resolver, statement->left->name) : NULL;
        if (!symbol_is(symbol, SYMBOL_VARIABLE) || symbol->is_function ||
            symbol->variable->equation == NULL ||
            symbol->variable->equation->kind != EQUATION_DEFINE) {
            continue;
        }
        const Term *value = symbol->variable->equation->term;
        symbol->variable->is_static = term_varying_part(value) == NULL;
        if (!symbol->variable->is_static) {
            constant_require(resolver, value, "the value of a `static`");
        }
    }
}

// A local that is computed from static parameters alone is static too, so it can be passed for one.
static void mark_static_variables(const Scope *scope) {
    FOR_EACH (symbol, scope->in_order[SPACE_VALUE]) {
        Variable *variable = symbol->variable;
        const Equation *equation = variable->equation;
        if (equation != NULL && equation->kind == EQUATION_DEFINE && !variable->is_clock &&
            !symbol->is_function && term_is_parametric(equation->term)) {
            variable->is_static = true;
        }
    }
}

// All the names are declared first, since the equations come in any order. Without `rec` they are
// unreadable meanwhile, so the x on the right of `let x = x + 1` is an outer one.
void resolve_let(Resolver *resolver, const LetSyntax *let) {
    Scope *scope = scope_enter(resolver);
    Names names = statement_names(resolver, let->statements);
    FOR_EACH (name, names) {
        // A name in parentheses is one that the parser made up.
        variable_declare(resolver, name, name.text[0] == '(' ? ROLE_TEMPORARY : ROLE_LOCAL);
        LAST(scope->in_order[SPACE_VALUE])->is_unreadable = !let->is_recursive;
    }
    mark_functions(resolver, let->statements);
    resolve_statements(resolver, &(BlockSyntax){.statements = let->statements});
    FOR_EACH (symbol, scope->in_order[SPACE_VALUE]) {
        symbol->is_unreadable = false;
    }
    mark_declared_constants(resolver, let->statements);
    mark_static_variables(scope);
}

Term *resolve_local_definitions(Resolver *resolver, const Expr *expr) {
    Scope *outer = resolver->scope;
    Term *let = term_create(resolver->arena, TERM_LET, expr->span);
    let->block = block_enter(resolver, NULL);
    resolve_block(resolver, expr->block);
    PUSH(resolver->arena, let->operands, resolve_expr(resolver, expr_operand(expr, 0)));
    resolver->scope = outer;
    return let;
}

Pattern *pattern_for_type(Resolver *resolver, Type *type, Role role, bool is_annotated, Span span) {
    if (!type_is(type, TYPE_TUPLE)) {
        Variable *variable =
            variable_create(resolver, role == ROLE_INPUT ? "argument" : "result", span, role);
        variable->type = is_annotated ? type : NULL;
        return pattern_of_variable(resolver->arena, variable, span);
    }
    Pattern *tuple = pattern_create(resolver->arena, PATTERN_TUPLE, span);
    FOR_EACH (part, type_head(type)->parts) {
        PUSH(resolver->arena, tuple->parts,
             pattern_for_type(resolver, part, role, is_annotated, span));
    }
    return tuple;
}

Term *term_of_pattern(Resolver *resolver, const Pattern *pattern) {
    if (pattern->kind == PATTERN_VARIABLE) {
        return term_of_variable(resolver->arena, pattern->variable, pattern->span);
    }
    Term *tuple = term_create(resolver->arena, TERM_TUPLE, pattern->span);
    FOR_EACH (part, pattern->parts) {
        PUSH(resolver->arena, tuple->operands, term_of_pattern(resolver, part));
    }
    return tuple;
}

// Wraps it in a definition with flat tuples. For f : int -> int * int -> int * bool, that is
//
//     fun (a, b, c) => let (r, s) = f a (b, c) in (r, s)
Callee *function_as_callee(Resolver *resolver, Definition *curried) {
    Span span = curried->span;
    Scope *outer = scope_enter_from(resolver, NULL);
    Definition *flat = MAKE(resolver->arena, Definition, .name = curried->name, .span = span,
                            .language = curried->language);
    Term *function = function_enter(resolver, true, span);
    Term *call = term_of_global(resolver->arena, curried, span);
    Pattern *parameters = pattern_create(resolver->arena, PATTERN_TUPLE, span);
    Type *type = type_head(curried->type);
    for (; type->kind == TYPE_FUNCTION; type = type_part(type, 1)) {
        PUSH(resolver->arena, parameters->parts,
             pattern_for_type(resolver, type_part(type, 0), ROLE_INPUT, false, span));
        call = term_binary(resolver->arena, TERM_APPLY, span, call,
                           term_of_pattern(resolver, LAST(parameters->parts)));
    }
    Pattern *results = pattern_for_type(resolver, type, ROLE_TEMPORARY, false, span);
    equation_defining(resolver, results, call);
    Variables inputs = pattern_variables(resolver->arena, parameters);
    Variables outputs = pattern_variables(resolver->arena, results);
    function->parameter = pattern_of_variables(resolver->arena, inputs, span);
    flat->body =
        function_leave(resolver, function, term_of_variables(resolver->arena, outputs, span));
    resolver->scope = outer;
    check_definition(resolver->checker, flat);

    return callee_of_definition(resolver, flat, inputs.count, outputs.count);
}

// A parameter of this type, with the names of `model` where that has any. They become the names of
// the main node's inputs.
static Pattern *parameter_like(Resolver *resolver, const Pattern *model, Type *type, Span span) {
    if (model != NULL && model->kind == PATTERN_VARIABLE) {
        Variable *variable =
            variable_create(resolver, model->variable->name, model->span, ROLE_INPUT);
        variable->is_static = model->variable->is_static;
        return pattern_of_variable(resolver->arena, variable, span);
    }
    if (model == NULL || model->kind != PATTERN_TUPLE) {
        return pattern_for_type(resolver, type, ROLE_INPUT, false, span);
    }
    Pattern *tuple = pattern_create(resolver->arena, PATTERN_TUPLE, span);
    FOR_EACH (part, model->parts) {
        PUSH(resolver->arena, tuple->parts,
             parameter_like(resolver, part, type_part(type, part_index), span));
    }
    return tuple;
}

// Gives `fun x -> fun y -> call x y`, with a parameter for each arrow of the type.
static Term *expand_arrows(Resolver *resolver, Term *call, Type *type) {
    if (type->kind != TYPE_FUNCTION) {
        return call;
    }
    const Term *known = term_known_function(call);
    Term *function = function_enter(resolver, type->is_stateful, call->span);
    function->parameter = parameter_like(resolver, known == NULL ? NULL : known->parameter,
                                         type_part(type, 0), call->span);
    call = term_binary(resolver->arena, TERM_APPLY, call->span, call,
                       term_of_pattern(resolver, function->parameter));
    return function_leave(resolver, function, expand_arrows(resolver, call, type_part(type, 1)));
}

Definition *function_eta_expand(Resolver *resolver, Definition *definition) {
    if (definition->body == NULL || definition->is_faulty ||
        !type_is(term_function_body(definition->body)->type, TYPE_FUNCTION)) {
        return definition;
    }
    Scope *outer = scope_enter_from(resolver, NULL);
    Term *use = term_of_global(resolver->arena, definition, definition->span);
    Definition *whole = MAKE(resolver->arena, Definition, .name = definition->name,
                             .span = definition->span, .language = definition->language);
    whole->body = expand_arrows(resolver, use, type_head(definition->type));
    resolver->scope = outer;
    check_definition(resolver->checker, whole);
    return whole;
}
