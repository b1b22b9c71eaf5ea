// Collects diagnostics. diagnostic_print.c puts them in order and spells them out.
#include "support/diagnostic.h"

static Diagnostic *report(Diagnostics *diagnostics, DiagnosticKind kind, bool is_error, Span span,
                          const char *format, va_list arguments) {
    Arena *arena = diagnostics->arena;
    Diagnostic *diagnostic =
        MAKE(arena, Diagnostic, .arena = arena, .kind = kind, .is_error = is_error, .span = span,
             .message = text_vformat(arena, format, arguments));
    PUSH(arena, diagnostics->reported, diagnostic);
    diagnostics->error_count += is_error;
    return diagnostic;
}

Diagnostic *report_error(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report(diagnostics, kind, true, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *report_warning(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                           const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic = report(diagnostics, kind, false, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

Diagnostic *report_doubt(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    Diagnostic *diagnostic =
        report(diagnostics, kind, diagnostics->strict, span, format, arguments);
    va_end(arguments);
    return diagnostic;
}

bool report_failure(Diagnostics *diagnostics, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    report(diagnostics, DIAGNOSTIC_FAILURE, true, NO_SPAN, format, arguments);
    va_end(arguments);
    return false;
}

void report_large_source(Diagnostics *diagnostics, Span span, const char *path) {
    report_error(diagnostics, DIAGNOSTIC_LIMIT, span,
                 "`%s` is larger than the %d MB that a source may be", path,
                 LARGEST_SOURCE / 1000000);
}

void diagnostic_note(Diagnostic *diagnostic, Span span, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    DiagnosticNote note = {span, text_vformat(diagnostic->arena, format, arguments)};
    va_end(arguments);
    PUSH(diagnostic->arena, diagnostic->notes, note);
}

void diagnostic_suggest(Diagnostic *diagnostic, const Suggestion *suggestion) {
    if (suggestion->best) {
        diagnostic_note(diagnostic, NO_SPAN, "did you mean `%s`?", suggestion->best);
    }
}

void diagnostic_demote(Diagnostics *diagnostics, Diagnostic *diagnostic) {
    diagnostics->error_count -= diagnostic->is_error;
    diagnostic->is_error = false;
}
