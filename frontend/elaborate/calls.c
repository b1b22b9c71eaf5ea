// Lustre's calls, in two steps: a name or a static expression is resolved to a Callee, which is
// then applied to the arguments. The user's nodes hide the predefined ones.
#include "frontend/elaborate/resolver.h"

static Callee *callee_create(Resolver *resolver, CalleeKind kind, const char *name) {
    return MAKE(resolver->arena, Callee, .kind = kind, .name = name, .input_count = 1,
                .output_count = 1);
}

Callee *callee_of_definition(Resolver *resolver, Definition *definition, size_t input_count,
                             size_t output_count) {
    return MAKE(resolver->arena, Callee, .kind = CALLEE_DEFINITION, .name = definition->name,
                .definition = definition, .input_count = input_count, .output_count = output_count);
}

Callee *callee_faulty(Resolver *resolver) {
    return callee_create(resolver, CALLEE_ERROR, "?");
}

// An operator with any number of operands, such as `#`, counts as binary when it is passed as a
// node.
static Callee *builtin_callee(Resolver *resolver, const Builtin *builtin) {
    Callee *callee = callee_create(resolver, CALLEE_BUILTIN, builtin->spelling);
    callee->builtin = builtin;
    callee->input_count = builtin->operand_count != 0 ? builtin->operand_count : 2;
    return callee;
}

static Callee *conversion(Resolver *resolver, const char *name, Type *target, bool rounds_down) {
    Callee *callee = callee_create(resolver, CALLEE_CONVERSION, name);
    callee->target = target;
    callee->rounds_down = rounds_down;
    return callee;
}

// Whether it has `count` static arguments, none of them a type. If not, it reports `usage`.
static bool has_arguments(Resolver *resolver, const Expr *expr, size_t count, const char *usage) {
    bool fits = expr->static_arguments.count == count;
    FOR_EACH (argument, expr->static_arguments) {
        fits &= argument.expr != NULL;
    }
    if (!fits) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span,
                     "`%s` is written `%s<<%s>>`", expr->name.text, expr->name.text, usage);
    }
    return fits;
}

static const Expr *static_argument(const Expr *expr, size_t index) {
    return expr->static_arguments.items[index].expr;
}

// V6's red, fill and fillred differ only in how many arrays go in and come out, so they are all one
// iteration with an accumulator.
static Callee *iterator_over(Resolver *resolver, const char *name, const Expr *node,
                             const Expr *size) {
    Callee *callee = callee_create(resolver, CALLEE_ITERATOR, name);
    Callee *inner = resolve_callee(resolver, node);
    if (!resolve_length(resolver, size, &callee->length) || inner->kind == CALLEE_ERROR) {
        return callee_faulty(resolver);
    }
    callee->name = text_format(resolver->arena, "%s<<%s, %u>>", name, inner->name, callee->length);
    callee->inner = inner;
    callee->input_count = inner->input_count;
    callee->output_count = inner->output_count;
    callee->accumulates = !text_equal(name, "map") && !text_equal(name, "mapi");
    if (callee->accumulates && (inner->input_count == 0 || inner->output_count == 0)) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, node->span,
                     "`%s` passes an accumulator from an output to an input, "
                     "which `%s` does not have",
                     name, inner->name);
        return callee_faulty(resolver);
    }
    return callee;
}

// V6's map<<node, size>> and its like.
static Callee *iterator(Resolver *resolver, const Expr *expr) {
    return has_arguments(resolver, expr, 2, "node, size")
               ? iterator_over(resolver, expr->name.text, static_argument(expr, 0),
                               static_argument(expr, 1))
               : callee_faulty(resolver);
}

// Heptagon's `map<<size>> node` and its like. `mapi` and `foldi` also pass each cell's index.
static Callee *heptagon_iterator(Resolver *resolver, const Expr *expr) {
    const Expr *head = expr_operand(expr, 0);
    if (!has_arguments(resolver, head, 1, "size")) {
        return callee_faulty(resolver);
    }
    Callee *callee =
        iterator_over(resolver, head->name.text, LAST(expr->operands), static_argument(head, 0));
    callee->has_accumulator_last = callee->accumulates;
    callee->passes_index = text_ends_with(head->name.text, "i");
    return callee;
}

static Callee *boolred(Resolver *resolver, const Expr *expr) {
    Callee *callee = callee_create(resolver, CALLEE_BOOLRED, "boolred");
    bool is_valid =
        has_arguments(resolver, expr, 3, "fewest, most, size") &&
        resolve_integer(resolver, static_argument(expr, 0), "a count", 0, &callee->fewest) &&
        resolve_integer(resolver, static_argument(expr, 1), "a count", 0, &callee->most) &&
        resolve_length(resolver, static_argument(expr, 2), &callee->length);
    return is_valid ? callee : callee_faulty(resolver);
}

// Wraps `inner` in an activation or a restart, whose condition is one more input, before the
// others.
static Callee *callee_with_condition(Resolver *resolver, CalleeKind kind, Callee *inner,
                                     Exprs defaults) {
    if (inner->kind == CALLEE_ERROR) {
        return inner;
    }
    Callee *callee = callee_create(resolver, kind, inner->name);
    callee->inner = inner;
    callee->input_count = inner->input_count + 1;
    callee->output_count = inner->output_count;
    callee->defaults = defaults;
    callee->defaults_scope = resolver->scope;
    return callee;
}

// V6's condact<<node, defaults>>.
static Callee *static_condact(Resolver *resolver, const Expr *expr) {
    if (!has_arguments(resolver, expr, 2, "node, defaults")) {
        return callee_faulty(resolver);
    }
    Exprs defaults = VECTOR_OF(resolver->arena, Exprs, expr->static_arguments.items[1].expr);
    Callee *callee = callee_with_condition(
        resolver, CALLEE_ACTIVATION, resolve_callee(resolver, static_argument(expr, 0)), defaults);
    callee->holds = true;
    return callee;
}

// Returns NULL if the name is not predefined.
static Callee *predefined_callee(Resolver *resolver, const Expr *expr) {
    const char *name = expr->name.text;
    const Checker *checker = resolver->checker;
    bool is_qualified = expr->name.module != NULL;
    if (is_qualified && !text_equal(expr->name.module, "Lustre")) {
        return NULL;
    }
    if (text_equal(name, "map") || text_equal(name, "red") || text_equal(name, "fill") ||
        text_equal(name, "fillred")) {
        return iterator(resolver, expr);
    }
    if (text_equal(name, "boolred")) {
        return boolred(resolver, expr);
    }
    if (text_equal(name, "condact")) {
        return static_condact(resolver, expr);
    }
    // `floor` rounds down and `real2int` truncates, in every dialect. What `int(x)` does depends on
    // it.
    if (text_equal(name, "floor") || text_equal(name, "real2int")) {
        return conversion(resolver, name, checker->int_type, text_equal(name, "floor"));
    }
    if (text_equal(name, "int2real")) {
        return conversion(resolver, name, checker->real_type, false);
    }
    const Symbol *type = scope_get(resolver->predefined, SPACE_TYPE, name);
    // The name of a numeric type is a conversion to it.
    if (type != NULL && type->type != checker->bool_type) {
        return conversion(resolver, name, type->type, resolver->dialect->rounds_down);
    }
    const Builtin *builtin = lustre_builtin(name, 0);
    return builtin == NULL ? NULL : builtin_callee(resolver, builtin);
}

Callee *resolve_callee(Resolver *resolver, const Expr *expr) {
    if (expr->kind == EXPR_BUILTIN && expr->operands.count == 0) {
        return builtin_callee(resolver, expr->builtin);
    }
    if (expr->kind == EXPR_ITERATOR) {
        return heptagon_iterator(resolver, expr);
    }
    if (expr->kind != EXPR_NAME) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, expr->span, "a node is wanted here");
        return callee_faulty(resolver);
    }
    if (scope_find(resolver, SPACE_NODE, expr->name) == NULL) {
        Callee *predefined = predefined_callee(resolver, expr);
        if (predefined != NULL) {
            return predefined;
        }
    }
    Symbol *node = scope_require(resolver, SPACE_NODE, expr->name, "node");
    return node == NULL ? callee_faulty(resolver)
                        : instantiate_node(resolver, node, expr->static_arguments, expr->span);
}

// The arguments become one flat tuple. Type inference checks how many values they give.
static Term *apply_definition(Resolver *resolver, Definition *definition, Terms arguments,
                              Span span) {
    Term *function = term_of_global(resolver->arena, definition, span);
    Term *argument = term_of_parts(resolver->arena, arguments, span);
    Terms operands = VECTOR_OF(resolver->arena, Terms, function, argument);
    return term_spelt(resolver->arena, TERM_APPLY, definition->name, operands, span);
}

static Term *apply_conversion(Resolver *resolver, const Callee *callee, Terms arguments,
                              Span span) {
    Term *term = term_unary(resolver->arena, TERM_CONVERT, span,
                            term_of_parts(resolver->arena, arguments, span));
    term->spelling = callee->name;
    term->target = callee->target;
    term->op = callee->rounds_down ? OP_FLOOR : OP_CONVERT;
    return term;
}

Term *callee_apply(Resolver *resolver, Callee *callee, Terms arguments, Span span) {
    switch (callee->kind) {
    case CALLEE_DEFINITION:
        return apply_definition(resolver, callee->definition, arguments, span);
    case CALLEE_TEMPLATE: {
        Callee *instance = instantiate_template(resolver, callee, &arguments, span);
        return callee_apply(resolver, instance, arguments, span);
    }
    case CALLEE_BUILTIN: {
        // The callee was found before its arguments were counted, and `-` may take one or two.
        const Builtin *exact = lustre_builtin(callee->builtin->spelling, (unsigned)arguments.count);
        if (exact == NULL && callee->builtin->operand_count == 1) {
            Term *tuple = term_of_parts(resolver->arena, arguments, span);
            arguments = VECTOR_OF(resolver->arena, Terms, tuple); // as in current(a, b)
        }
        return builtin_apply(resolver, exact != NULL ? exact : callee->builtin, arguments, span);
    }
    case CALLEE_CONVERSION:
        return apply_conversion(resolver, callee, arguments, span);
    case CALLEE_ITERATOR:
        return callee->has_accumulator_last || callee->passes_index
                   ? sugar_heptagon_iterator(resolver, callee, arguments, span)
                   : sugar_iterator(resolver, callee, arguments, span);
    case CALLEE_BOOLRED:
        return sugar_boolred(resolver, callee, arguments, span);
    case CALLEE_ACTIVATION:
        return sugar_activation(resolver, callee, arguments, span);
    case CALLEE_RESTART:
        return sugar_restart(resolver, callee, arguments, span);
    case CALLEE_ERROR:
        break;
    }
    return resolve_failed(resolver, span);
}

// In Kind 2's `(activate N every c)(x)` and `(restart N every r)(x)`, the condition is written
// inside the callee. It is added to the arguments, outermost first, so the call becomes one on (c,
// x).
static Callee *resolve_wrapped_callee(Resolver *resolver, const Expr *expr, Terms *arguments) {
    if (expr->kind != EXPR_ACTIVATE && expr->kind != EXPR_RESTART) {
        return resolve_callee(resolver, expr);
    }
    PUSH(resolver->arena, *arguments, resolve_expr(resolver, expr_operand(expr, 1)));
    Callee *callee = callee_with_condition(
        resolver, expr->kind == EXPR_ACTIVATE ? CALLEE_ACTIVATION : CALLEE_RESTART,
        resolve_wrapped_callee(resolver, expr_operand(expr, 0), arguments),
        TAIL(expr->operands, 2));
    callee->holds = expr->operands.count > 2;
    return callee;
}

// JKind's condact(condition, node(arguments), defaults...).
static bool is_plain_condact(Resolver *resolver, const Expr *call) {
    const Expr *callee = expr_operand(call, 0);
    return callee->kind == EXPR_NAME && text_equal(callee->name.text, "condact") &&
           callee->static_arguments.count == 0 && call->operands.count >= 3 &&
           expr_operand(call, 2)->kind == EXPR_CALL &&
           scope_find(resolver, SPACE_NODE, callee->name) == NULL;
}

Term *resolve_call(Resolver *resolver, const Expr *call) {
    Span span = call->span;
    Terms arguments = {0};
    Callee *callee = NULL;
    if (is_plain_condact(resolver, call)) {
        Exprs defaults = TAIL(call->operands, 3);
        PUSH(resolver->arena, arguments, resolve_expr(resolver, expr_operand(call, 1)));
        call = expr_operand(call, 2);
        callee = callee_with_condition(
            resolver, CALLEE_ACTIVATION,
            resolve_wrapped_callee(resolver, expr_operand(call, 0), &arguments), defaults);
        callee->holds = true;
    } else {
        callee = resolve_wrapped_callee(resolver, expr_operand(call, 0), &arguments);
    }
    Terms given = resolve_exprs(resolver, TAIL(call->operands, 1));
    PUSH_ALL(resolver->arena, arguments, given);
    return callee_apply(resolver, callee, arguments, span);
}
