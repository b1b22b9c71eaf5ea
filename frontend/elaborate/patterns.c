// Patterns and guards. Both are parsed as expressions, and only their names tell a constructor from
// a variable, or a signal pattern from a call. A guard is put in disjunctive normal form.
#include "frontend/elaborate/resolver.h"

static Pattern *literal_pattern(Resolver *resolver, Term *literal) {
    return MAKE(resolver->arena, Pattern, .kind = PATTERN_LITERAL, .span = literal->span,
                .literal = literal);
}

static Pattern *bool_pattern(Resolver *resolver, bool truth, Span span) {
    Literal literal = {.kind = LITERAL_BOOL, .magnitude = truth};
    return literal_pattern(resolver, term_of_literal(resolver->arena, literal, span));
}

Patterns labels_true_false(Resolver *resolver, Span span) {
    return VECTOR_OF(resolver->arena, Patterns, bool_pattern(resolver, true, span),
                     bool_pattern(resolver, false, span));
}

// Heptagon's `True` and `False` count as bools, unless the program declares those names.
Pattern *label_find(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_LITERAL && expr->literal.kind == LITERAL_BOOL) {
        return bool_pattern(resolver, expr->literal.magnitude != 0, expr->span);
    }
    if (expr->kind == EXPR_WILDCARD ||
        (expr->kind == EXPR_NAME && text_equal(expr->name.text, "_"))) {
        return pattern_create(resolver->arena, PATTERN_ANY, expr->span);
    }
    if (expr->kind != EXPR_NAME) {
        return NULL;
    }
    Symbol *symbol = scope_find(resolver, SPACE_VALUE, expr->name);
    bool is_true = text_equal(expr->name.text, "True");
    if (symbol == NULL && !resolver->scope->language->capitalises_constructors &&
        (is_true || text_equal(expr->name.text, "False"))) {
        return bool_pattern(resolver, is_true, expr->span);
    }
    const Member *constructor = symbol_member(resolver, symbol);
    if (constructor == NULL) {
        return NULL;
    }
    return MAKE(resolver->arena, Pattern, .kind = PATTERN_CONSTRUCTOR, .span = expr->span,
                .constructor = constructor);
}

Pattern *label_require(Resolver *resolver, const Expr *expr) {
    Pattern *label = label_find(resolver, expr);
    if (label == NULL &&
        (expr->kind != EXPR_NAME ||
         scope_require(resolver, SPACE_VALUE, expr->name, "constructor") != NULL)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "a constructor, `true` or `false` is wanted here");
    }
    return label;
}

// A literal pattern that holds an error term. Typing it marks its equation faulty, with no message.
static Pattern *faulty_pattern(Resolver *resolver, Span span) {
    return literal_pattern(resolver, resolve_failed(resolver, span));
}

// What the names in a pattern do: each declares a variable, or is one that `equation` defines.
typedef struct {
    Resolver *resolver;
    Role role;
    Equation *equation;
    bool is_static;
    bool is_repeating; // in a later alternative, which reuses the first one's variables
} Binder;

static Pattern *resolve_bound(Binder binder, const Expr *expr);

// On the left of an equation the variable exists already, and is claimed. Elsewhere the name
// declares one. In `A x | B x`, the second x is the variable of the first.
static Pattern *bind_name(Binder binder, Name name) {
    Resolver *resolver = binder.resolver;
    Variable *variable = NULL;
    const Symbol *bound = scope_get(resolver->scope, SPACE_VALUE, name.text);
    if (binder.equation != NULL) {
        variable = variable_require(resolver, name);
        if (variable == NULL || (!binder.is_repeating &&
                                 !variable_claim(resolver, variable, binder.equation, name.span))) {
            return pattern_create(resolver->arena, PATTERN_ANY, name.span);
        }
    } else if (binder.is_repeating && symbol_is(bound, SYMBOL_VARIABLE)) {
        variable = bound->variable;
    } else {
        variable = variable_declare(resolver, name, binder.role);
        variable->is_static = binder.is_static;
    }
    return pattern_of_variable(resolver->arena, variable, name.span);
}

// `A`, or `A p`.
static Pattern *resolve_constructed(Binder binder, const Expr *expr) {
    bool has_argument = expr->kind == EXPR_CALL;
    Pattern *pattern = label_require(binder.resolver, has_argument ? expr_operand(expr, 0) : expr);
    Pattern *argument = has_argument ? resolve_bound(binder, LAST(expr->operands)) : NULL;
    if (pattern == NULL || pattern->kind != PATTERN_CONSTRUCTOR) {
        return faulty_pattern(binder.resolver, expr->span);
    }
    if (has_argument) {
        PUSH(binder.resolver->arena, pattern->parts, argument);
    }
    pattern->span = expr->span;
    return pattern;
}

// The fields that it leaves out match anything.
static Pattern *resolve_record_pattern(Binder binder, const Expr *expr) {
    Resolver *resolver = binder.resolver;
    Pattern *pattern = pattern_create(resolver->arena, PATTERN_RECORD, expr->span);
    bool is_valid = true;
    FOR_EACH (labelled, expr->operands) {
        Pattern *part = resolve_bound(binder, expr_operand(labelled, 0));
        const Member *field = pattern->record != NULL
                                  ? check_field(resolver->checker, pattern->record, labelled->name)
                                  : symbol_member(resolver, scope_require(resolver, SPACE_FIELD,
                                                                          labelled->name, "field"));
        if (field == NULL) {
            is_valid = false;
            continue;
        }
        pattern->record = field->owner;
        while (pattern->parts.count < field->owner->members.count) {
            PUSH(resolver->arena, pattern->parts,
                 pattern_create(resolver->arena, PATTERN_ANY, expr->span));
        }
        if (AT(pattern->parts, field->index)->kind != PATTERN_ANY) {
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, labelled->name.span,
                         "the field `%s` is matched twice", field->name);
        }
        AT(pattern->parts, field->index) = part;
    }
    return is_valid ? pattern : faulty_pattern(resolver, expr->span);
}

// Whether `pattern` binds each variable of `other` exactly once. If not, it reports that.
static bool binds_all_of(Resolver *resolver, const Pattern *pattern, const Pattern *other) {
    Variables bound = pattern_variables(resolver->arena, pattern);
    Variables wanted = pattern_variables(resolver->arena, other);
    FOR_EACH (variable, wanted) {
        size_t count = 0;
        FOR_EACH (each, bound) {
            count += each == variable ? 1 : 0;
        }
        if (count != 1) {
            report_error(resolver->diagnostics, DIAGNOSTIC_NAME, pattern->span,
                         "each alternative of a pattern must bind `%s` once, but this one does not",
                         variable->name);
            return false;
        }
    }
    return true;
}

static Pattern *resolve_alternatives(Binder binder, const Expr *expr) {
    Resolver *resolver = binder.resolver;
    Pattern *pattern = pattern_create(resolver->arena, PATTERN_EITHER, expr->span);
    FOR_EACH (alternative, expr->operands) {
        PUSH(resolver->arena, pattern->parts, resolve_bound(binder, alternative));
        binder.is_repeating = true;
        if (!binds_all_of(resolver, LAST(pattern->parts), AT(pattern->parts, 0)) ||
            !binds_all_of(resolver, AT(pattern->parts, 0), LAST(pattern->parts))) {
            return faulty_pattern(resolver, expr->span);
        }
    }
    return pattern;
}

static Pattern *resolve_tuple_pattern(Binder binder, Exprs exprs, Span span) {
    Patterns parts = {0};
    FOR_EACH (part, exprs) {
        PUSH(binder.resolver->arena, parts, resolve_bound(binder, part));
    }
    return pattern_of_parts(binder.resolver->arena, parts, span);
}

// A literal, maybe with a sign; NULL for anything else.
static Pattern *resolve_literal(Resolver *resolver, const Expr *expr) {
    bool is_signed = expr->kind == EXPR_BUILTIN && expr->operands.count == 1 &&
                     expr_operand(expr, 0)->kind == EXPR_LITERAL;
    Term *literal = expr->kind == EXPR_LITERAL || is_signed ? resolve_expr(resolver, expr) : NULL;
    return literal != NULL && literal->kind == TERM_LITERAL ? literal_pattern(resolver, literal)
                                                            : NULL;
}

static Pattern *resolve_bound(Binder binder, const Expr *expr) {
    Resolver *resolver = binder.resolver;
    Pattern *pattern = NULL;
    switch (expr->kind) {
    case EXPR_NAME:
        return resolver->scope->language->capitalises_constructors &&
                       name_is_capital(expr->name.text)
                   ? resolve_constructed(binder, expr)
                   : bind_name(binder, expr->name);
    case EXPR_WILDCARD:
        return pattern_create(resolver->arena, PATTERN_ANY, expr->span);
    case EXPR_CALL:
        return resolve_constructed(binder, expr);
    case EXPR_TUPLE:
        return resolve_tuple_pattern(binder, expr->operands, expr->span);
    case EXPR_RECORD:
        return resolve_record_pattern(binder, expr);
    case EXPR_EITHER:
        return resolve_alternatives(binder, expr);
    case EXPR_ALIAS:
        // `p as x` has the same two parts as the tuple (p, x).
        pattern = resolve_tuple_pattern(binder, expr->operands, expr->span);
        pattern->kind = PATTERN_ALIAS;
        return pattern;
    case EXPR_STATIC:
        binder.is_static = binder.role == ROLE_INPUT;
        return resolve_bound(binder, expr_operand(expr, 0));
    case EXPR_CAST:
        pattern = resolve_bound(binder, expr_operand(expr, 0));
        pattern->annotation = resolve_type(resolver, expr->type);
        return pattern;
    default:
        pattern = resolve_literal(resolver, expr);
        break;
    }
    if (pattern == NULL) {
        report_error(resolver->diagnostics, DIAGNOSTIC_SYNTAX, expr->span, "this is not a pattern");
        return faulty_pattern(resolver, expr->span);
    }
    return pattern;
}

Pattern *resolve_pattern(Resolver *resolver, const Expr *expr, Role role) {
    return resolve_bound((Binder){.resolver = resolver, .role = role}, expr);
}

Pattern *resolve_defining_pattern(Resolver *resolver, const Expr *expr, Equation *equation) {
    return resolve_bound((Binder){.resolver = resolver, .role = ROLE_LOCAL, .equation = equation},
                         expr);
}

// Without general patterns, a case is a literal, a constructor or `_`.
Pattern *resolve_case(Resolver *resolver, const Expr *expr) {
    if (resolver->scope->language->has_patterns) {
        return resolve_pattern(resolver, expr, ROLE_BOUND);
    }
    Pattern *pattern = resolve_literal(resolver, expr);
    pattern = pattern != NULL ? pattern : label_require(resolver, expr);
    return pattern != NULL ? pattern : faulty_pattern(resolver, expr->span);
}

// Whether it holds `_`, or a name that means nothing unless it is bound here.
static bool can_only_be_pattern(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_NAME) {
        return scope_find(resolver, SPACE_VALUE, expr->name) == NULL;
    }
    bool is_constructed = expr->kind == EXPR_CALL && expr_operand(expr, 0)->kind == EXPR_NAME &&
                          name_is_capital(expr_operand(expr, 0)->name.text);
    bool is_compound = is_constructed || expr->kind == EXPR_TUPLE;
    for (size_t i = is_constructed ? 1 : 0; is_compound && i < expr->operands.count; i++) {
        if (can_only_be_pattern(resolver, expr_operand(expr, i))) {
            return true;
        }
    }
    return expr->kind == EXPR_WILDCARD;
}

static bool is_stream_variable(Resolver *resolver, const Expr *expr) {
    const Symbol *symbol =
        expr->kind == EXPR_NAME ? scope_find(resolver, SPACE_VALUE, expr->name) : NULL;
    return symbol_is(symbol, SYMBOL_VARIABLE) && !symbol->is_function;
}

// Whether `x(p)` or `x p` in a guard matches the signal x, as opposed to calling x. Types are not
// known yet, so it goes by what x names and by how the condition is written.
static bool is_signal_pattern(Resolver *resolver, const Expr *condition) {
    if (condition->kind != EXPR_CALL || condition->is_stateful) {
        return false;
    }
    const Expr *head = expr_operand(condition, 0);
    if (!resolver->scope->language->has_first_class_functions) {
        return expr_may_match_signal(condition) && is_stream_variable(resolver, head) &&
               scope_find(resolver, SPACE_NODE, head->name) == NULL;
    }
    if (condition->operands.count != 2) {
        return false;
    }
    if (head->kind == EXPR_FIELD || head->kind == EXPR_CALL) {
        return head->kind == EXPR_FIELD || !condition->is_parenthesised;
    }
    return is_stream_variable(resolver, head) &&
           (expr_may_match_signal(condition) ||
            can_only_be_pattern(resolver, LAST(condition->operands)));
}

typedef VECTOR(Exprs) Alternatives;

// Disjunctive normal form: (a | b) & c becomes a & c | b & c. A product stops just past the limit.
static Alternatives normal_form(Arena *arena, Expr *guard) {
    Alternatives result = {0};
    if (guard->kind == EXPR_EITHER) {
        FOR_EACH (part, guard->operands) {
            Alternatives inner = normal_form(arena, part);
            PUSH_ALL(arena, result, inner);
        }
        return result;
    }
    if (!expr_is_conjunction(guard)) {
        return VECTOR_OF(arena, Alternatives, VECTOR_OF(arena, Exprs, guard));
    }
    Alternatives lefts = normal_form(arena, expr_operand(guard, guard->operands.count - 2));
    Alternatives rights = normal_form(arena, LAST(guard->operands));
    // Each alternative on the left with each on the right.
    for (size_t i = 0; i < lefts.count * rights.count && i <= LIMIT_ALTERNATIVES; i++) {
        PUSH(arena, result, (Exprs){0});
        PUSH_ALL(arena, LAST(result), lefts.items[i / rights.count]);
        PUSH_ALL(arena, LAST(result), rights.items[i % rights.count]);
    }
    return result;
}

static Condition resolve_guard_condition(Binder binder, const Expr *expr, Scope *binding_scope) {
    Resolver *resolver = binder.resolver;
    if (!is_signal_pattern(resolver, expr)) {
        return (Condition){.term = resolve_expr(resolver, expr)};
    }
    Condition condition = {.term = resolve_expr(resolver, expr_operand(expr, 0))};
    Scope *outer = resolver->scope;
    resolver->scope = binding_scope;
    condition.pattern = resolve_tuple_pattern(binder, TAIL(expr->operands, 1), expr->span);
    resolver->scope = outer;
    return condition;
}

Guard resolve_guard(Resolver *resolver, Expr *expr, Scope *binding_scope) {
    Guard guard = {0};
    if (expr == NULL || expr->kind == EXPR_WILDCARD) {
        return guard;
    }
    Alternatives alternatives = normal_form(resolver->arena, expr);
    if (alternatives.count > LIMIT_ALTERNATIVES) {
        report_error(resolver->diagnostics, DIAGNOSTIC_LIMIT, expr->span,
                     "this guard has more than %d alternatives", LIMIT_ALTERNATIVES);
        alternatives.count = 1;
    }
    const Pattern *first = NULL;
    FOR_EACH (conjunction, alternatives) {
        Binder binder = {.resolver = resolver, .role = ROLE_BOUND, .is_repeating = first != NULL};
        // This tuple only collects what the alternative binds, to compare it with the first.
        Pattern *all = pattern_create(resolver->arena, PATTERN_TUPLE, AT(conjunction, 0)->span);
        FOR_EACH (part, conjunction) {
            PUSH(resolver->arena, guard, resolve_guard_condition(binder, part, binding_scope));
            LAST(guard).starts_alternative = part_index == 0;
            if (LAST(guard).pattern != NULL) {
                PUSH(resolver->arena, all->parts, LAST(guard).pattern);
            }
        }
        if (first != NULL &&
            !(binds_all_of(resolver, all, first) && binds_all_of(resolver, first, all))) {
            break;
        }
        first = first != NULL ? first : all;
    }
    return guard;
}
