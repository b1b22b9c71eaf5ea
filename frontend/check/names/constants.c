// Constants: their definitions and their uses.
#include "frontend/check/names/resolve.h"
#include "frontend/tree/evaluate.h"

bool require_constant(Resolver *resolver, const Term *term, const char *what) {
    bool reads_parameter = false;
    const Term *varying = find_varying_part(term, &reads_parameter);
    if (varying == NULL && !reads_parameter) {
        return true;
    }
    varying = varying != NULL ? varying : term;
    Diagnostic *error = report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, varying->span,
                                     "%s must be static, but `%s` is only known at run time", what,
                                     span_excerpt(resolver->arena, varying->span));
    diagnostic_note(error, NO_SPAN,
                    "a static value is made of literals, constants and static parameters");
    return false;
}

Definition *define_constant(Resolver *resolver, Name name, Type *declared, Term *body) {
    Definition *constant = NEW(resolver->arena, Definition);
    *constant = (Definition){.name = name.text, .span = name.span, .type = declared, .body = body};
    if (body == NULL) {
        constant->linkage = IR_EXTERN_CONSTANT;
    } else if (!require_constant(resolver, body, "the value of a constant")) {
        constant->body = error_term(resolver, body->span);
    }
    constant->is_untyped =
        declared == NULL && constant->body != NULL && is_made_of_literals(constant->body);
    check_definition(resolver->checker, constant);
    return constant;
}

Definition *symbol_constant(Resolver *resolver, Symbol *symbol) {
    if (symbol->progress == PROGRESS_UNDER_WAY) {
        report_error(resolver->diagnostics, DIAGNOSTIC_CAUSALITY, symbol->name.span,
                     "the constant `%s` is defined in terms of itself", symbol->name.text);
        return NULL;
    }
    if (symbol->progress == PROGRESS_WAITING) {
        const Declaration *declaration = symbol->declaration;
        Scope *outer = resolver->scope;
        symbol->progress = PROGRESS_UNDER_WAY;
        resolver->scope = scope_create(resolver, symbol->home);
        Type *type = declaration->type == NULL ? NULL : resolve_type(resolver, declaration->type);
        Term *body = declaration->value == NULL ? NULL : resolve_expr(resolver, declaration->value);
        symbol->constant = define_constant(resolver, symbol->name, type, body);
        symbol->constant->external_name = qualified_name(resolver, symbol);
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

Term *use_constant(Resolver *resolver, Symbol *symbol, Span use) {
    Definition *constant = symbol_constant(resolver, symbol);
    if (constant == NULL) {
        return error_term(resolver, use);
    }
    if (constant->body == NULL && constant->linkage == IR_DEFINED &&
        constant->recursive_use.source == NULL) {
        constant->recursive_use = use;
    }
    // Lucid Synchrone's literals are not overloaded, so there the constant keeps its type.
    if (constant->body != NULL && constant->is_untyped &&
        resolver->scope->language == LANGUAGE_LUSTRE && !constant->is_faulty) {
        return copy_literals(resolver, constant->body, use);
    }
    Term *term = term_create(resolver->arena, TERM_GLOBAL, use);
    term->global = constant;
    return term;
}
