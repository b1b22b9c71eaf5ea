// Expressions, by recursion over the AST. Calls, functions and aggregates have files of their own.
#include "frontend/elaborate/resolver.h"

Term *resolve_failed(Resolver *resolver, Span span) {
    return term_create(resolver->arena, TERM_ERROR, span);
}

Terms resolve_exprs(Resolver *resolver, Exprs exprs) {
    Terms terms = {0};
    FOR_EACH (expr, exprs) {
        PUSH(resolver->arena, terms, resolve_expr(resolver, expr));
    }
    return terms;
}

// These names of OCaml's are missing on purpose, and get a message that says why.
static bool builds_string(Name name) {
    return text_equal(name.text, "^") || text_equal(name.text, "string_of_int") ||
           text_equal(name.text, "string_of_float");
}

// A name in an expression: a variable, a constant or a constructor, or in Lucid Synchrone an
// operator or a Lustre node too.
static Term *resolve_name(Resolver *resolver, const Expr *expr) {
    const LanguageRules *language = resolver->scope->language;
    Term *function =
        language->has_first_class_functions ? resolve_function_name(resolver, expr) : NULL;
    if (function != NULL) {
        return function;
    }
    if (language->has_ocaml_types && builds_string(expr->name) &&
        scope_find(resolver, SPACE_VALUE, expr->name) == NULL) {
        Diagnostic *error =
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, expr->span,
                         "there is no `%s`: building a string would need a heap", expr->name.text);
        diagnostic_note(error, NO_SPAN,
                        "print the parts in turn, as in `print_string \"x = \"; print_int x`");
        return resolve_failed(resolver, expr->span);
    }
    bool is_constructor = language->capitalises_constructors && name_is_capital(expr->name.text);
    const char *what = is_constructor ? "constructor" : language->value_noun;
    Symbol *symbol = scope_require(resolver, SPACE_VALUE, expr->name, what);
    if (symbol_is(symbol, SYMBOL_VARIABLE)) {
        return term_of_variable(resolver->arena, symbol->variable, expr->span);
    }
    if (symbol_is(symbol, SYMBOL_CONSTANT)) {
        return constant_use(resolver, symbol, expr->span);
    }
    const Member *constructor = symbol_member(resolver, symbol);
    if (constructor == NULL) {
        return resolve_failed(resolver, expr->span);
    }
    return MAKE(resolver->arena, Term, .kind = TERM_CONSTRUCT, .span = expr->span,
                .constructor = constructor);
}

static Term *resolve_last(Resolver *resolver, const Expr *expr) {
    Symbol *symbol = scope_require(resolver, SPACE_VALUE, expr->name, "variable");
    if (symbol_is(symbol, SYMBOL_VARIABLE)) {
        Variable *last = variable_last(resolver, symbol->variable);
        return term_of_variable(resolver->arena, last, expr->span);
    }
    if (symbol != NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_NAME, expr->name.span,
                     "`last` takes a variable, but `%s` is a constant", expr->name.text);
    }
    return resolve_failed(resolver, expr->span);
}

Sampling resolve_sampling(Resolver *resolver, const Expr *clock) {
    if (clock->kind == EXPR_BUILTIN && clock->builtin->kind == BUILTIN_OPERATOR &&
        clock->builtin->op == OP_NOT) {
        Sampling sampling = resolve_sampling(resolver, expr_operand(clock, 0));
        if (sampling.constructor == NULL) {
            sampling.when = 1 - sampling.when;
        } else {
            report_error(resolver->diagnostics, DIAGNOSTIC_CLOCK, clock->span,
                         "a clock picks one constructor, so it cannot be negated");
        }
        return sampling;
    }
    if (clock->kind == EXPR_CALL && clock->operands.count == 2) {
        const Pattern *label = label_find(resolver, expr_operand(clock, 0));
        if (label != NULL && label->kind != PATTERN_ANY) {
            Term *selector = resolve_expr(resolver, LAST(clock->operands));
            return (Sampling){selector, label_case(label), label_constructor(label)};
        }
    }
    return (Sampling){.selector = resolve_expr(resolver, clock), .when = 1};
}

Term *resolve_when(Resolver *resolver, Term *term, Sampling sampling, Span span) {
    Term *sampled = term_binary(resolver->arena, TERM_WHEN, span, term, sampling.selector);
    sampled->spelling = "when";
    sampled->when = sampling.when;
    sampled->constructor = sampling.constructor;
    return sampled;
}

// Returns false unless every arm has a label. In `merge c (true -> a) (true -> b)` the two labels
// are the same, so the arrows must be operators, and the arms go by position.
static bool find_labels(Resolver *resolver, const Expr *merge, Patterns *labels) {
    for (size_t i = 1; i < merge->operands.count; i++) {
        const Expr *arm = expr_operand(merge, i);
        Pattern *label = arm->kind == EXPR_ARM ? label_find(resolver, expr_operand(arm, 0)) : NULL;
        if (label == NULL) {
            return false;
        }
        PUSH(resolver->arena, *labels, label);
    }
    return labels->count != 2 || labels->items[0]->kind != PATTERN_LITERAL ||
           labels->items[1]->kind != PATTERN_LITERAL ||
           label_case(labels->items[0]) != label_case(labels->items[1]);
}

static void report_bad_labels(Resolver *resolver, const Expr *merge) {
    for (size_t i = 1; i < merge->operands.count; i++) {
        const Expr *arm = expr_operand(merge, i);
        if (arm->kind != EXPR_ARM) {
            report_error(
                resolver->diagnostics, DIAGNOSTIC_TYPE, merge->span,
                "a `merge` has two arms, or a constructor in front of each, as in `(A -> x)`");
            return;
        }
        label_require(resolver, expr_operand(arm, 0));
    }
}

// A `merge` or a `case`. Two arms without labels are those for true and for false, in that order.
static Term *resolve_merge(Resolver *resolver, const Expr *expr) {
    bool is_case = expr->kind == EXPR_CASE;
    Term *term = term_unary(resolver->arena, is_case ? TERM_CASE : TERM_MERGE, expr->span,
                            resolve_expr(resolver, expr_operand(expr, 0)));
    term->spelling = is_case ? "case" : "merge";
    // A `case` is never read by position, so two equal labels are left for coverage to report.
    bool is_labelled = find_labels(resolver, expr, &term->labels) ||
                       (is_case && term->labels.count + 1 == expr->operands.count);
    if (!is_labelled && (is_case || expr->operands.count != 3)) {
        report_bad_labels(resolver, expr);
        return resolve_failed(resolver, expr->span);
    }
    if (!is_labelled) {
        term->labels = labels_true_false(resolver, expr->span);
    }
    for (size_t i = 1; i < expr->operands.count; i++) {
        const Expr *arm = expr_operand(expr, i);
        PUSH(resolver->arena, term->operands,
             resolve_expr(resolver, is_labelled ? LAST(arm->operands) : arm));
    }
    return term;
}

// A constant condition picks its branch here. In `t[i] = if i = 0 then x else t[i - 1]`, the first
// cell would otherwise read t[-1].
static Term *resolve_if_in_cell(Resolver *resolver, const Expr *expr) {
    Term *condition = resolve_expr(resolver, expr_operand(expr, 0));
    StaticValue value = constant_evaluate(resolver, condition).own;
    if (value.kind == STATIC_BOOL) {
        return resolve_expr(resolver, expr_operand(expr, value.scalar.integer != 0 ? 1 : 2));
    }
    Terms arms = resolve_exprs(resolver, TAIL(expr->operands, 1));
    Terms operands = VECTOR_OF(resolver->arena, Terms, condition, AT(arms, 0), AT(arms, 1));
    return builtin_apply(resolver, expr->builtin, operands, expr->span);
}

static Term *resolve_builtin(Resolver *resolver, const Expr *expr) {
    if (resolver->scope->is_in_cell && expr->builtin->kind == BUILTIN_IF &&
        expr->operands.count == 3) {
        return resolve_if_in_cell(resolver, expr);
    }
    if (expr->builtin->kind == BUILTIN_REPEAT && expr->operands.count == 2) {
        return resolve_aggregate(resolver, expr);
    }
    return builtin_apply(resolver, expr->builtin, resolve_exprs(resolver, expr->operands),
                         expr->span);
}

static Term *resolve_cast(Resolver *resolver, const Expr *expr) {
    Term *term = term_unary(resolver->arena, TERM_CONVERT, expr->span,
                            resolve_expr(resolver, expr_operand(expr, 0)));
    term->target = resolve_type(resolver, expr->type);
    term->op = OP_CONVERT;
    term->spelling = "its annotation";
    term->is_annotation = !resolver->scope->language->casts_convert;
    return term;
}

// The branch that is not taken is not even resolved: that is what ends a static recursion.
static Term *resolve_with(Resolver *resolver, const Expr *expr) {
    bool truth = false;
    if (!resolve_condition(resolver, expr_operand(expr, 0), &truth)) {
        return resolve_failed(resolver, expr->span);
    }
    return resolve_expr(resolver, expr_operand(expr, truth ? 1 : 2));
}

static Term *resolve_tuple(Resolver *resolver, const Expr *expr) {
    Terms parts = resolve_exprs(resolver, expr->operands);
    Term *tuple = term_of_parts(resolver->arena, parts, expr->span);
    if (parts.count != 1) {
        tuple->is_flat = resolver->scope->language->has_flat_tuples;
    }
    return tuple;
}

Term *resolve_expr(Resolver *resolver, const Expr *expr) {
    budget_visit(expr->span);
    switch (expr->kind) {
    case EXPR_LITERAL:
        return term_of_literal(resolver->arena, expr->literal, expr->span);
    case EXPR_NAME:
        return resolve_name(resolver, expr);
    case EXPR_BUILTIN:
    // An arm gets here only if its merge goes by position. Its `->` or `=>` is then an operator.
    case EXPR_ARM:
        return resolve_builtin(resolver, expr);
    case EXPR_TUPLE:
        return resolve_tuple(resolver, expr);
    case EXPR_CALL:
        return resolver->scope->language->has_first_class_functions
                   ? resolve_application(resolver, expr)
                   : resolve_call(resolver, expr);
    case EXPR_FUNCTION:
        return resolve_function(resolver, expr, 0);
    case EXPR_LET:
        return resolve_local_definitions(resolver, expr);
    case EXPR_CAST:
        return resolve_cast(resolver, expr);
    case EXPR_WITH:
        return resolve_with(resolver, expr);
    case EXPR_LAST:
        return resolve_last(resolver, expr);
    case EXPR_WHEN: {
        Term *sampled = resolve_expr(resolver, expr_operand(expr, 0));
        Sampling sampling = resolve_sampling(resolver, LAST(expr->operands));
        return resolve_when(resolver, sampled, sampling, expr->span);
    }
    case EXPR_MERGE:
    case EXPR_CASE:
        return resolve_merge(resolver, expr);
    case EXPR_ARRAY:
    case EXPR_INDEX:
    case EXPR_SLICE:
    case EXPR_UPDATE:
    case EXPR_FIELD:
    case EXPR_RECORD:
    case EXPR_REVISE:
        return resolve_aggregate(resolver, expr);
    case EXPR_WILDCARD:
    case EXPR_EITHER:
    case EXPR_ALIAS:
    case EXPR_STATIC:
    case EXPR_LABELLED:
    case EXPR_ITERATOR:
    case EXPR_RESTART:
    case EXPR_ACTIVATE:
        break;
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_SYNTAX, expr->span, "this is not a value");
    return resolve_failed(resolver, expr->span);
}
