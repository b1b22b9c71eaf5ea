// Constants, and the places where the language wants a value before the node around them has its
// types: sizes, bounds, static indices and the condition of `with`.
//
// Such an expression is copied, typed on its own, and evaluated at those types, so that it has the
// value that a run would give it. If it has no type, or wraps to a value that cannot serve, it gets
// a warning and is evaluated in 64 bits, since programs that rely on that must still compile.
#include "frontend/elaborate/resolver.h"

#include <inttypes.h>

bool constant_require(Resolver *resolver, const Term *term, const char *what) {
    if (term_is_constant(term)) {
        return true;
    }
    const Term *varying = term_varying_part(term);
    varying = varying != NULL ? varying : term;
    Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, varying->span,
                                     "%s must be static, but `%s` is only known at run time", what,
                                     span_excerpt(resolver->arena, varying->span));
    diagnostic_note(error, NO_SPAN,
                    "a static value is made of literals, constants and static parameters");
    return false;
}

Definition *constant_define(Resolver *resolver, Name name, Type *declared, Term *body) {
    Definition *constant =
        MAKE(resolver->arena, Definition, .name = name.text, .span = name.span,
             .language = language_rules(LANGUAGE_LUSTRE), .type = declared, .body = body);
    if (body == NULL) {
        constant->linkage = IR_EXTERN_CONSTANT;
    } else if (!constant_require(resolver, body, "the value of a constant")) {
        constant->body = resolve_failed(resolver, body->span);
    }
    constant->is_untyped =
        declared == NULL && constant->body != NULL && term_is_literals(constant->body);
    check_definition(resolver->checker, constant);
    return constant;
}

// Resolves and checks the constant at its first use, in the scope that declares it.
Definition *symbol_constant(Resolver *resolver, Symbol *symbol) {
    if (symbol->progress == PROGRESS_UNDER_WAY) {
        report_error(resolver->diagnostics, DIAGNOSTIC_CAUSALITY, symbol->name.span,
                     "the constant `%s` is defined in terms of itself", symbol->name.text);
        return NULL;
    }
    if (symbol->progress == PROGRESS_WAITING) {
        const Declaration *declaration = symbol->declaration;
        symbol->progress = PROGRESS_UNDER_WAY;
        Scope *outer = scope_enter_from(resolver, symbol->home);
        Type *type = declaration->type == NULL ? NULL : resolve_type(resolver, declaration->type);
        Term *body = declaration->value == NULL ? NULL : resolve_expr(resolver, declaration->value);
        symbol->constant = constant_define(resolver, symbol->name, type, body);
        symbol->constant->external_name = symbol_full_name(resolver, symbol);
        symbol->constant->is_listed = symbol->home->region == NULL && !symbol->home->is_imported;
        resolver->scope = outer;
        symbol->progress = PROGRESS_DONE;
    }
    return symbol->constant;
}

static Term *copy_literals(Resolver *resolver, const Term *term, Span use) {
    Term *copy = arena_copy(resolver->arena, term, sizeof *term);
    copy->span = use;
    copy->operands = (Terms){0};
    FOR_EACH (part, term->operands) {
        PUSH(resolver->arena, copy->operands, copy_literals(resolver, part, use));
    }
    return copy;
}

Term *constant_use(Resolver *resolver, Symbol *symbol, Span use) {
    Definition *constant = symbol_constant(resolver, symbol);
    if (constant == NULL) {
        return resolve_failed(resolver, use);
    }
    // Only a member of a `let rec` that is still being resolved has no body yet. phrases.c builds
    // the call graph from the uses that are recorded here.
    if (constant->body == NULL && constant->linkage == IR_DEFINED &&
        constant->recursive_use.source == NULL) {
        constant->recursive_use = use;
    }
    // After `const k = 3`, k may be an int8 here and a real there, so each use gets its own copy of
    // the literals.
    if (constant->body != NULL && constant->is_untyped &&
        resolver->scope->language->overloads_numbers && !constant->is_faulty) {
        return copy_literals(resolver, constant->body, use);
    }
    return term_of_global(resolver->arena, constant, use);
}

// Whether a mistake in the term, or in a constant that it uses, has been reported already.
static bool has_error_term(const Term *term) {
    FOR_EACH (part, term->operands) {
        if (has_error_term(part)) {
            return true;
        }
    }
    return term->kind == TERM_ERROR || (term->kind == TERM_GLOBAL && term->global->is_faulty);
}

// Type inference writes into the terms, and the original will be typed later in its own context, so
// it gets a copy. A part that cannot be evaluated matters only for its type, so a variable stands
// in for it.
static Term *copy_to_type(Arena *arena, const Term *term) {
    if (!evaluate_knows(term->kind)) {
        Variable *stand_in = NEW(arena, Variable);
        if (term->kind == TERM_VARIABLE) {
            stand_in->type = variable_original(term->variable)->type;
        }
        return term_of_variable(arena, stand_in, term->span);
    }
    Term *copy = arena_copy(arena, term, sizeof *term);
    copy->operands = (Terms){0};
    FOR_EACH (part, term->operands) {
        PUSH(arena, copy->operands, copy_to_type(arena, part));
    }
    return copy;
}

// Returns NULL, after a warning, if the term has no type.
static Term *typed_copy(Resolver *resolver, const Term *term) {
    Term *copy = copy_to_type(resolver->arena, term);
    const Diagnostic *mistake = check_term_alone(resolver->checker, copy, NULL);
    if (mistake == NULL) {
        return copy;
    }
    Diagnostic *doubt =
        report_doubt(resolver->diagnostics, mistake->kind, mistake->span, "%s", mistake->message);
    diagnostic_note(doubt, NO_SPAN, "so this static value is worked out in 64 bits");
    return NULL;
}

// An unsigned value or a literal that does not fit in int64_t becomes the nearest that does,
// instead of changing sign.
static StaticValue saturated(StaticValue value, const Term *term) {
    if (value.kind != STATIC_INTEGER) {
        return value;
    }
    if (term->kind == TERM_LITERAL && term->literal.magnitude > INT64_MAX) {
        value.scalar.integer = term->literal.is_negative ? INT64_MIN : INT64_MAX;
    } else if (!value.type->is_signed && value.scalar.integer < 0) {
        value.scalar.integer = INT64_MAX;
    }
    return value;
}

// A term without types is evaluated in 64 bits, which gives `wide`. A literal or a named constant
// has no operation that could wrap, so it needs no second evaluation.
StaticResult constant_evaluate(Resolver *resolver, const Term *term) {
    StaticValue wide = saturated(evaluate_static(resolver->arena, term), term);
    bool is_plain = term->kind == TERM_LITERAL || term->kind == TERM_GLOBAL;
    const Term *typed = wide.type == NULL || is_plain ? NULL : typed_copy(resolver, term);
    if (typed == NULL) {
        return (StaticResult){wide, wide};
    }
    check_wrapping(resolver->checker, typed);
    return (StaticResult){saturated(evaluate_static(resolver->arena, typed), typed), wide};
}

// Resolves and evaluates an expression that must be a constant of this kind. `what` names it in
// messages. `is_wide` evaluates it only in 64 bits. Returns false after a mistake.
static bool resolve_static(Resolver *resolver, const Expr *expr, const char *what, StaticKind kind,
                           bool is_wide, StaticResult *result) {
    const Term *term = resolve_expr(resolver, expr);
    if (has_error_term(term) || !constant_require(resolver, term, what)) {
        return false;
    }
    if (is_wide) {
        result->own = saturated(evaluate_static(resolver->arena, term), term);
    } else {
        *result = constant_evaluate(resolver, term);
    }
    if (result->own.kind != kind) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "%s must be %s that the compiler can work out", what,
                     kind == STATIC_BOOL ? "a bool" : "an integer");
    }
    return result->own.kind == kind;
}

bool resolve_integer(Resolver *resolver, const Expr *expr, const char *what, int64_t least,
                     int64_t *value) {
    StaticResult result = {0};
    if (!resolve_static(resolver, expr, what, STATIC_INTEGER, false, &result)) {
        return false;
    }
    *value = result.own.scalar.integer;
    if (*value < least && result.wide.kind == STATIC_INTEGER &&
        result.wide.scalar.integer >= least) {
        *value = result.wide.scalar.integer;
        report_doubt(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "%s cannot be %" PRId64 ", so it is worked out in 64 bits, and is %" PRId64,
                     what, result.own.scalar.integer, *value);
    }
    return true;
}

bool resolve_subrange_bound(Resolver *resolver, const Expr *expr, int64_t *bound) {
    StaticResult result = {0};
    bool is_valid = resolve_static(resolver, expr, "a bound", STATIC_INTEGER, true, &result);
    *bound = result.own.scalar.integer;
    return is_valid;
}

bool resolve_condition(Resolver *resolver, const Expr *expr, bool *truth) {
    StaticResult result = {0};
    const char *what = "the condition of `with`";
    bool is_valid = resolve_static(resolver, expr, what, STATIC_BOOL, false, &result);
    *truth = result.own.scalar.integer != 0;
    return is_valid;
}

bool resolve_length(Resolver *resolver, const Expr *expr, uint32_t *length) {
    int64_t value = 0;
    if (!resolve_integer(resolver, expr, "the size of an array", 1, &value)) {
        return false;
    }
    if (value < 1) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "an array needs at least one cell, but this size is %" PRId64, value);
        return false;
    }
    if (value > LIMIT_SCALARS_IN_TYPE) {
        report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, expr->span,
                     "an array can have %d cells, but this size is %" PRId64, LIMIT_SCALARS_IN_TYPE,
                     value);
        return false;
    }
    *length = (uint32_t)value;
    return true;
}
