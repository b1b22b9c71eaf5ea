// The types of expressions, by recursion over the term. Calls and aggregates have files of their
// own.
#include "frontend/check/types/typer.h"

static Type *infer_literal(Typer *typer, Term *term) {
    const Checker *checker = typer->checker;
    bool is_overloaded = typer->language->overloads_numbers;
    Literal literal = term->literal;
    PUSH(typer->arena, typer->literals, term);
    switch (literal.kind) {
    case LITERAL_INTEGER: {
        // Lustre V4 reads 0 and 1 as bools too.
        bool may_be_bool = literal.magnitude <= 1 && !literal.is_negative;
        return is_overloaded ? typer_fresh(typer, TAKES_NUMBER | (may_be_bool ? TAKES_BOOL : 0))
                             : checker->int_type;
    }
    case LITERAL_REAL:
        return is_overloaded ? typer_fresh(typer, TAKES_FLOAT) : checker->real_type;
    case LITERAL_CHAR:
        return type_create(typer->arena, TYPE_CHAR);
    case LITERAL_STRING:
        return type_create(typer->arena, TYPE_STRING);
    case LITERAL_BOOL:
        break;
    }
    return checker->bool_type;
}

// Instantiates the global's type scheme. The definition being typed inherits the global's faults,
// effects and use of recursion.
static Type *infer_global(Typer *typer, Term *term) {
    Definition *global = term->global;
    global->is_called |= global != typer->definition;
    if (global->is_being_typed) {
        PUSH(typer->arena, typer->recursive_uses, term);
        return global->type;
    }
    typer->definition->uses_recursion |= global->uses_recursion || definition_is_recursive(global);
    typer->effects += global->is_unsafe ? 1 : 0;
    typer->definition->is_faulty |= global->is_faulty;
    typer->definition->is_unsafe |= global->is_unsafe;
    return typer_instantiate(typer, global->type, &term->instantiation);
}

static Type *require_stream(Typer *typer, Term *term, const Term *construct) {
    if (typer_constrain(term->type, TAKES_STREAM)) {
        return term->type;
    }
    return typer_fail(
        typer, term->span,
        "`%s` would choose a function at run time, but functions are fixed at compile time",
        construct->spelling);
}

// All the operands have one type, of a kind that the operator takes. The result has that type too,
// or is a bool for a comparison.
static Type *infer_operator(Typer *typer, Term *term, Type *hint) {
    const IrOperatorInfo *info = ir_operator_info(term->op);
    bool compares = info->gives == GIVES_BOOL;
    Term *left = term_operand(term, 0);
    Type *type = infer_term(typer, left, compares ? NULL : hint);
    bool is_equality = term->op == OP_EQUAL || term->op == OP_NOT_EQUAL;
    unsigned takes = info->takes;
    if (term->takes != 0) {
        takes = term->takes;
    } else if (is_equality) {
        takes = TAKES_STREAM;
    } else if (term->op == OP_EUCLID_DIVIDE) {
        takes = TAKES_NUMBER; // in the dialects where it is Euclidean, `/` still divides reals
    }
    FOR_EACH (each, term->operands) {
        if (each_index > 0) {
            infer_term(typer, each, type);
        }
        if (term->target != NULL &&
            !EXPECT_TYPE(typer, each, term->target, "`%s` takes", term->spelling)) {
            return typer->checker->error_type;
        }
        if (!type_is(each->type, TYPE_ARRAY) && !typer_constrain(each->type, takes)) {
            return typer_reject(typer, each, "`%s` takes %s", term->spelling,
                                typer_kinds_text(takes));
        }
    }

    if (!EXPECT_TYPE(typer, LAST(term->operands), type, "the other operand of `%s` has type",
                     term->spelling)) {
        return typer->checker->error_type;
    }
    // Over arrays an operator works cell by cell. `=` and `<>` compare the arrays whole, unless the
    // context wants an array.
    if (type_is(type, TYPE_ARRAY) &&
        (!is_equality || (hint != NULL && type_is(hint, TYPE_ARRAY)))) {
        return infer_lifted(typer, term);
    }
    return compares ? typer->checker->bool_type : type;
}

// Only a number or a char can be the target of a conversion. For any other type, `(e : t)` just
// states the type of e.
static Type *infer_conversion(Typer *typer, Term *term) {
    Term *source = term_operand(term, 0);
    Type *target = type_head(term->target);
    bool is_number =
        target->kind == TYPE_INTEGER || target->kind == TYPE_FLOAT || target->kind == TYPE_CHAR;
    Type *type = infer_term(typer, source, is_number ? NULL : target);
    if (!is_number || term->is_annotation) {
        term->is_annotation = true;
        EXPECT_TYPE(typer, source, target, "%s wants", term->spelling);
    } else if (type_is(type, TYPE_ARRAY)) {
        return infer_lifted(typer, term);
    } else if (!typer_constrain(type, TAKES_SCALAR)) {
        typer_reject(typer, source, "only scalars convert to %s", typer_text(typer, target));
    } else if (source->kind == TERM_LITERAL && source->literal.kind == LITERAL_INTEGER) {
        // The literal is as wide as it needs, and the conversion wraps it.
        bool is_signed = source->literal.is_negative || source->literal.magnitude <= INT64_MAX;
        typer_unify(type, type_number(typer->arena, TYPE_INTEGER, 64, is_signed));
    } else if (source->kind == TERM_LITERAL && target->kind == TYPE_FLOAT) {
        typer_unify(type, target);
    }
    return target;
}

// The operands from `first` on must all have one type.
static Type *infer_alternatives(Typer *typer, Term *term, size_t first, Type *hint,
                                const char *other) {
    Type *type = infer_term(typer, term_operand(term, first), hint);
    for (size_t i = first + 1; i < term->operands.count; i++) {
        infer_term(typer, term_operand(term, i), hint != NULL ? hint : type);
        EXPECT_TYPE(typer, term_operand(term, i), type, "the %s of `%s` has type", other,
                    term->spelling);
    }
    // An `if` on static parameters is decided at compile time, so it may choose a function.
    bool is_static = term->kind == TERM_IF && term_is_parametric(term_operand(term, 0));
    return is_static ? type : require_stream(typer, term_operand(term, first), term);
}

static Type *infer_if(Typer *typer, Term *term, Type *hint) {
    Term *condition = term_operand(term, 0);
    bool is_lifted = type_is(infer_term(typer, condition, NULL), TYPE_ARRAY);
    if (!is_lifted) {
        EXPECT_TYPE(typer, condition, typer->checker->bool_type, "`%s` tests a", term->spelling);
    }
    // `if c then print_int x` looks conditional but is not, so an `if` that gives only effects gets
    // a warning.
    size_t effects = typer->effects;
    Type *type = infer_alternatives(typer, term, 1, hint, "first branch");
    if (typer->effects > effects && type_is_unit(type) && typer->language->orders_effects) {
        Diagnostic *warning =
            report_warning(typer->checker->diagnostics, DIAGNOSTIC_CLOCK, term->span,
                           "both branches of an `if` run at every step, and so do their effects");
        diagnostic_note(warning, NO_SPAN,
                        "only one branch of `match c with true -> ... | false -> ... end` runs");
    }
    return is_lifted && !typer->has_failed ? infer_lifted(typer, term) : type;
}

// `parts.count` is the position of the next value, which differs from the number of the operand
// once a tuple has been spliced in.
static Type *infer_tuple(Typer *typer, Term *term, Type *hint) {
    Types hints = hint == NULL ? (Types){0} : type_components(typer->arena, hint);
    Types parts = {0};
    FOR_EACH (part, term->operands) {
        Type *type = type_head(
            infer_term(typer, part, parts.count < hints.count ? hints.items[parts.count] : NULL));
        if (term->is_flat && type->kind == TYPE_TUPLE) {
            PUSH_ALL(typer->arena, parts, type->parts);
        } else {
            PUSH(typer->arena, parts, type);
        }
    }
    return type_of_parts(typer->arena, parts);
}

void infer_selector(Typer *typer, Term *selector, const Member *constructor,
                    const char *construct) {
    Type *type = infer_term(typer, selector, NULL);
    if (constructor == NULL && type_is_enumeration(type)) {
        typer_reject(typer, selector, "`%s` needs a bool; to pick a constructor, write `%s(%s)`",
                     construct, type_head(type)->declaration->members.items[0]->name,
                     span_excerpt(typer->arena, selector->span));
    } else if (constructor == NULL) {
        EXPECT_TYPE(typer, selector, typer->checker->bool_type, "`%s` needs a", construct);
    } else {
        EXPECT_TYPE(typer, selector, typer_fresh_named(typer, constructor->owner),
                    "`%s` is a constructor of", constructor->name);
    }
}

// Also Vélus's `case`. The labels are patterns, and must cover the selector's type.
static Type *infer_merge(Typer *typer, Term *term, Type *hint) {
    Term *selector = term_operand(term, 0);
    Type *type = infer_term(typer, selector, NULL);
    FOR_EACH (label, term->labels) {
        EXPECT_TYPE(typer, selector, infer_pattern(typer, label), "the arms of this `%s` are for a",
                    term->spelling);
        if (term->kind == TERM_MERGE && label->kind == PATTERN_ANY) {
            typer_fail(
                typer, label->span,
                "each arm of a `merge` is on its own clock, so `_` cannot stand for several");
        }
    }
    typer_check_coverage(typer, term->labels, term->span, term->spelling);
    size_t case_count = type_is_enumeration(type) ? type_head(type)->declaration->members.count : 2;
    if (term->kind == TERM_MERGE && term->labels.count > case_count) {
        typer_fail(typer, term->span, "this `merge` has more arms than its clock has values");
    }
    return infer_alternatives(typer, term, 1, hint, "first arm");
}

static Type *infer_by_kind(Typer *typer, Term *term, Type *hint) {
    switch (term->kind) {
    case TERM_ERROR:
        break;
    case TERM_LITERAL:
        return infer_literal(typer, term);
    case TERM_VARIABLE:
        return typer_instantiate(typer, infer_variable(typer, term->variable),
                                 &term->instantiation);
    case TERM_GLOBAL:
        return infer_global(typer, term);
    case TERM_OPERATOR:
        return infer_operator(typer, term, hint);
    case TERM_CONVERT:
        return infer_conversion(typer, term);
    case TERM_IF:
        return infer_if(typer, term, hint);
    case TERM_TUPLE:
        return infer_tuple(typer, term, hint);
    case TERM_PRE:
    case TERM_ARROW:
    case TERM_CURRENT:
        typer_note_state(typer, term->span, term->spelling);
        return infer_alternatives(typer, term, 0, hint, "first value");
    case TERM_WHEN:
        infer_term(typer, term_operand(term, 0), hint);
        infer_selector(typer, term_operand(term, 1), term->constructor, "when");
        return require_stream(typer, term_operand(term, 0), term);
    case TERM_MERGE:
    case TERM_CASE:
        return infer_merge(typer, term, hint);
    case AGGREGATE_TERMS:
    case TERM_CONSTRUCT:
        return infer_aggregate(typer, term, hint);
    case TERM_EMIT:
        infer_term(typer, term_operand(term, 0), NULL);
        return type_signal(typer->arena, require_stream(typer, term_operand(term, 0), term));
    case TERM_PRESENCE:
        infer_term(typer, term_operand(term, 0), NULL);
        EXPECT_TYPE(typer, term_operand(term, 0),
                    type_signal(typer->arena, typer_fresh(typer, TAKES_STREAM)), "`?` tests a");
        return typer->checker->bool_type;
    case TERM_SEQUENCE:
        infer_term(typer, term_operand(term, 0), NULL);
        return infer_term(typer, term_operand(term, 1), hint);
    case TERM_FUNCTION:
        return infer_function(typer, term);
    case TERM_APPLY:
        return infer_application(typer, term);
    case TERM_LET:
        infer_block(typer, term->block);
        return infer_term(typer, term_operand(term, 0), hint);
    case TERM_ITERATE:
        infer_term(typer, term_operand(term, 0), NULL);
        return infer_iteration(typer, term);
    }
    return typer->checker->error_type;
}

Type *infer_term(Typer *typer, Term *term, Type *hint) {
    budget_visit(term->span);
    term->type = infer_by_kind(typer, term, hint);
    typer->has_failed |= type_mentions(term->type, TYPE_ERROR);
    return term->type;
}
