// The types of whole definitions, one mutually recursive group at a time. Inside its group a
// function is monomorphic; all are generalised at the end, after their literals get default types.
#include "frontend/check/types/typer.h"

#include <inttypes.h>
#include <math.h>

// A bit pattern may fill the sign bit: 0xFF fits in int8, but 255 does not.
static bool literal_fits(Literal literal, const Type *type) {
    if (literal.kind == LITERAL_REAL) {
        return type->bits == 64 || !isinf(literal.single);
    }
    if (literal.kind != LITERAL_INTEGER || type->kind != TYPE_INTEGER) {
        return true;
    }
    uint64_t largest = UINT64_MAX >> (64 - type->bits);
    if (literal.is_negative) {
        return literal.magnitude <= (type->is_signed ? largest / 2 + 1 : 0);
    }
    return literal.magnitude <=
           (type->is_signed && !literal.is_bit_pattern ? largest / 2 : largest);
}

// A literal whose type nothing has fixed is an int if it can be, else a real, else a bool. Each
// must then fit in its type, except in an untyped constant, whose uses are checked instead.
static void default_literal_types(Typer *typer) {
    Checker *checker = typer->checker;
    bool has_warned = false;
    FOR_EACH (term, typer->literals) {
        Type *type = type_head(term->type);
        if (type->kind == TYPE_VARIABLE && !typer_unify(type, checker->int_type) &&
            !typer_unify(type, checker->real_type)) {
            typer_unify(type, checker->bool_type);
        }
        type = type_head(type);
        if (type->kind == TYPE_BOOL && term->literal.kind == LITERAL_INTEGER && !has_warned) {
            report_warning(checker->diagnostics, DIAGNOSTIC_TYPE, term->span,
                           "the number %" PRIu64 " is taken for `%s`, as Lustre V4 did",
                           term->literal.magnitude,
                           term->literal.magnitude != 0 ? "true" : "false");
            has_warned = true;
        } else if (type->kind != TYPE_ERROR && !literal_fits(term->literal, type) &&
                   !typer->definition->is_untyped) {
            report_error(checker->diagnostics, DIAGNOSTIC_TYPE, term->span,
                         "`%s` does not fit in the type %s", span_excerpt(typer->arena, term->span),
                         typer_text(typer, type));
        }
    }
}

// A recursive use was typed before there were generic variables. Lowering needs an instantiation
// there too, so each gets the identity.
static void instantiate_recursive_uses(Typer *typer) {
    FOR_EACH (use, typer->recursive_uses) {
        typer_instantiate(typer, use->global->type, &use->instantiation);
        for (size_t i = 0; use->instantiation != NULL && i < use->instantiation->types.count; i++) {
            use->instantiation->types.items[i].actual = use->instantiation->types.items[i].generic;
        }
    }
}

static Typer typer_create(Checker *checker, Definition *definition) {
    return (Typer){.checker = checker,
                   .arena = checker->arena,
                   .definition = definition,
                   .language = definition->language,
                   .level = LEVEL_OUTERMOST};
}

// An error inside an equation marks only that equation. One that is outside all equations leaves
// the definition's own type in doubt, so the definition becomes opaque.
static void infer_body(Typer *typer) {
    Definition *definition = typer->definition;
    Type *declared = definition->type;
    Type *type = infer_term(typer, definition->body, declared);
    if (declared != NULL) {
        EXPECT_TYPE(typer, definition->body, declared, "`%s` has type", definition->name);
    }
    default_literal_types(typer);
    definition->type = declared != NULL ? declared : type;
    definition->is_opaque = typer->has_failed;
    definition->is_faulty |= definition->is_opaque;
}

void infer_types(Checker *checker, Definitions group) {
    // An external constant has only its declared type.
    if (AT(group, 0)->body == NULL) {
        return;
    }
    Typer *typers = NEW_ARRAY(checker->arena, Typer, group.count);
    FOR_EACH (definition, group) {
        typers[definition_index] = typer_create(checker, definition);
        definition->is_being_typed = true;
        if (definition_is_recursive(definition)) {
            definition->type = infer_arrows(&typers[definition_index], definition->body);
        }
    }
    for (size_t i = 0; i < group.count; i++) {
        infer_body(&typers[i]);
    }
    FOR_EACH (definition, group) {
        // Level 0 is outside every definition, so all the variables that are left become generic.
        typers[definition_index].level = 0;
        typer_generalise(&typers[definition_index], definition->type);
        definition->is_being_typed = false;
    }
    for (size_t i = 0; i < group.count; i++) {
        instantiate_recursive_uses(&typers[i]);
    }
}

// The term is typed as the body of a nameless constant, by a checker that keeps its errors to
// itself.
const Diagnostic *check_term_alone(const Checker *checker, Term *term, Type *wanted) {
    Diagnostics dropped = {.arena = checker->arena};
    Checker quiet = *checker;
    quiet.diagnostics = &dropped;
    Definition alone = {.name = "",
                        .span = term->span,
                        .language = language_rules(LANGUAGE_LUSTRE),
                        .type = wanted,
                        .body = term};
    Typer typer = typer_create(&quiet, &alone);
    infer_body(&typer);
    FOR_EACH (diagnostic, dropped.reported) {
        if (diagnostic->is_error) {
            return diagnostic;
        }
    }
    return NULL;
}
