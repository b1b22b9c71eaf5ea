// The wording of type errors, with a note that suggests a remedy for the common ones.
#include "frontend/check/types/typer.h"

static TypePrinter printer_for(const Typer *typer) {
    return (TypePrinter){typer->arena, typer->checker->options, typer->language, {0}};
}

const char *typer_text(const Typer *typer, Type *type) {
    TypePrinter printer = printer_for(typer);
    return type_text(&printer, type);
}

const char *typer_kinds_text(unsigned takes) {
    switch (takes) {
    case TAKES_BOOL:
        return "bools";
    case TAKES_INTEGER:
        return "integers";
    case TAKES_FLOAT:
        return "reals";
    case TAKES_NUMBER:
        return "numbers";
    case TAKES_SCALAR:
        return "numbers, bools or constructors";
    default:
        return "streams";
    }
}

// One mistake in an equation tends to cause others in it, so only the first is reported.
Type *typer_fail(Typer *typer, Span span, const char *format, ...) {
    if (!typer->has_failed) {
        va_list arguments;
        va_start(arguments, format);
        const char *message = text_vformat(typer->arena, format, arguments);
        va_end(arguments);
        report_error(typer->checker->diagnostics, DIAGNOSTIC_TYPE, span, "%s", message);
    }
    typer->has_failed = true;
    return typer->checker->error_type;
}

Type *typer_reject(Typer *typer, const Term *term, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const char *reason = text_vformat(typer->arena, format, arguments);
    va_end(arguments);
    return typer_fail(typer, term->span, "`%s` has type %s, but %s",
                      span_excerpt(typer->arena, term->span), typer_text(typer, term->type),
                      reason);
}

static void suggest_remedy(const Typer *typer, Diagnostic *error, Type *found, Type *wanted) {
    bool are_numbers = (found->kind == TYPE_INTEGER || found->kind == TYPE_FLOAT) &&
                       (wanted->kind == TYPE_INTEGER || wanted->kind == TYPE_FLOAT);
    if (are_numbers && typer->language->overloads_numbers) {
        diagnostic_note(error, NO_SPAN, "numbers are never converted silently: write `%s(...)`",
                        typer_text(typer, wanted));
    } else if (are_numbers && found->kind != wanted->kind) {
        diagnostic_note(error, NO_SPAN,
                        "floats have their own operators, such as `+.`; `%s` converts",
                        found->kind == TYPE_FLOAT ? "int_of_float" : "float_of_int");
    } else if (found->kind == TYPE_FUNCTION && wanted->kind == TYPE_FUNCTION) {
        diagnostic_note(error, NO_SPAN,
                        "a parameter that may be a node (=>) is applied with `run`");
    } else if (wanted->kind == TYPE_VARIABLE && wanted->takes == TAKES_SCALAR) {
        diagnostic_note(error, NO_SPAN, "it is compared there, and only %s have an order",
                        typer_kinds_text(TAKES_SCALAR));
    } else if (wanted->kind == TYPE_VARIABLE && wanted->takes == TAKES_STREAM &&
               found->kind == TYPE_FUNCTION) {
        diagnostic_note(
            error, NO_SPAN,
            "the function would be chosen at run time, but functions are fixed at compile time");
    } else if (found->kind == TYPE_SIGNAL && wanted->kind != TYPE_SIGNAL) {
        diagnostic_note(error, NO_SPAN,
                        "a signal may be absent: test it with `?x`, or read it with `present`");
    }
}

bool typer_expect(Typer *typer, Span span, Type *found, Type *wanted, const char *format, ...) {
    bool fits = typer_unify(found, wanted);
    if (fits || typer->has_failed) {
        return fits;
    }
    va_list arguments;
    va_start(arguments, format);
    const char *reason = text_vformat(typer->arena, format, arguments);
    va_end(arguments);
    TypePrinter printer = printer_for(typer);
    const char *found_text = type_text(&printer, found);
    typer_fail(typer, span, "`%s` has type %s, but %s %s", span_excerpt(typer->arena, span),
               found_text, reason, type_text(&printer, wanted));
    suggest_remedy(typer, LAST(typer->checker->diagnostics->reported), type_head(found),
                   type_head(wanted));
    return false;
}

void typer_note_state(Typer *typer, Span span, const char *what) {
    Definition *definition = typer->definition;
    definition->has_state = true;
    // Outside any function this is a global value, and among those only a `let clock` may have
    // memory.
    bool may_have_state =
        typer->function != NULL ? typer->function->is_stateful : !definition->is_declared_stateless;
    if (may_have_state || typer->has_refused_state) {
        return;
    }
    typer->has_refused_state = true;
    Diagnostic *error = report_error(typer->checker->diagnostics, DIAGNOSTIC_TYPE, span,
                                     "`%s` needs memory, which %s cannot have", what,
                                     typer->function != NULL ? "a function" : "a constant");
    if (typer->function != NULL) {
        diagnostic_note(error, typer->function->span, "declare this with `%s`",
                        typer->language->node_keyword);
    }
}
