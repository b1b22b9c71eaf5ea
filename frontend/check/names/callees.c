// Finds what a Lustre name calls. The user's nodes come first, then the predefined ones.
#include "frontend/check/names/callee.h"
#include "frontend/check/names/resolve.h"

Callee *callee_create(Resolver *resolver, CalleeKind kind, const char *name) {
    Callee *callee = NEW(resolver->arena, Callee);
    *callee = (Callee){.kind = kind, .name = name, .input_count = 1, .output_count = 1};
    return callee;
}

static Callee *faulty_callee(Resolver *resolver) {
    return callee_create(resolver, CALLEE_ERROR, "?");
}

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

// Gives the static arguments as expressions, if there are as many as `usage` shows.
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

static Callee *iterator_over(Resolver *resolver, const char *name, const Expr *node,
                             const Expr *size) {
    Callee *callee = callee_create(resolver, CALLEE_ITERATOR, name);
    Callee *inner = resolve_callee(resolver, node);
    if (!resolve_length(resolver, size, &callee->length) || inner->kind == CALLEE_ERROR) {
        return faulty_callee(resolver);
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
        return faulty_callee(resolver);
    }
    return callee;
}

static Callee *iterator(Resolver *resolver, const Expr *expr) {
    return has_arguments(resolver, expr, 2, "node, size")
               ? iterator_over(resolver, expr->name.text, static_argument(expr, 0),
                               static_argument(expr, 1))
               : faulty_callee(resolver);
}

static Callee *heptagon_iterator(Resolver *resolver, const Expr *expr) {
    const Expr *head = AT(expr->operands, 0);
    if (!has_arguments(resolver, head, 1, "size")) {
        return faulty_callee(resolver);
    }
    Callee *callee =
        iterator_over(resolver, head->name.text, LAST(expr->operands), static_argument(head, 0));
    callee->has_accumulator_last = callee->accumulates;
    callee->passes_index = text_ends_with(head->name.text, "i");
    return callee;
}

static Callee *boolred(Resolver *resolver, const Expr *expr) {
    Callee *callee = callee_create(resolver, CALLEE_BOOLRED, "boolred");
    bool is_sound =
        has_arguments(resolver, expr, 3, "fewest, most, size") &&
        resolve_integer(resolver, static_argument(expr, 0), "a count", 0, &callee->fewest) &&
        resolve_integer(resolver, static_argument(expr, 1), "a count", 0, &callee->most) &&
        resolve_length(resolver, static_argument(expr, 2), &callee->length);
    return is_sound ? callee : faulty_callee(resolver);
}

Callee *callee_with_condition(Resolver *resolver, CalleeKind kind, Callee *inner, Exprs defaults) {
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

static Callee *static_condact(Resolver *resolver, const Expr *expr) {
    if (!has_arguments(resolver, expr, 2, "node, defaults")) {
        return faulty_callee(resolver);
    }
    Exprs defaults = {0};
    PUSH(resolver->arena, defaults, expr->static_arguments.items[1].expr);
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
    if (text_equal(name, "floor") || text_equal(name, "real2int")) {
        return conversion(resolver, name, checker->int_type, name[0] == 'f');
    }
    if (text_equal(name, "int2real")) {
        return conversion(resolver, name, checker->real_type, false);
    }
    const Symbol *type = pointer_map_get(&resolver->predefined->by_name[SPACE_TYPE], name);
    if (type != NULL && type->type != checker->bool_type) {
        return conversion(resolver, name, type->type, checker->options->dialect == DIALECT_KIND);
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
        return faulty_callee(resolver);
    }
    if (find_symbol(resolver, SPACE_NODE, expr->name) == NULL) {
        Callee *predefined = predefined_callee(resolver, expr);
        if (predefined != NULL) {
            return predefined;
        }
    }
    Symbol *node = require_symbol(resolver, SPACE_NODE, expr->name, "node");
    return node == NULL ? faulty_callee(resolver)
                        : instantiate_node(resolver, node, expr->static_arguments, expr->span);
}
