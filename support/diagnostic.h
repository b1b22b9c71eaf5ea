// Errors and warnings. They are collected first and printed later, in the order of the source, so
// that a pass can go on after a mistake and its caller decides where messages go.
#pragma once

#include "support/source.h"
#include "support/suggestion.h"
#include "support/text.h"
#include "support/vector.h"

#include <stdio.h>

typedef enum {
    DIAGNOSTIC_SYNTAX,
    DIAGNOSTIC_NAME,
    DIAGNOSTIC_TYPE,
    DIAGNOSTIC_CLOCK,
    DIAGNOSTIC_CAUSALITY,
    DIAGNOSTIC_INIT,
    DIAGNOSTIC_LIMIT,
    DIAGNOSTIC_TRACE,
    DIAGNOSTIC_FAILURE, // not a fault of the program: a file, a tool or LLVM failed
} DiagnosticKind;

typedef struct {
    Span span; // may point nowhere
    const char *message;
} DiagnosticNote;

typedef struct {
    Arena *arena;
    DiagnosticKind kind;
    bool is_error;
    Span span;
    const char *message;
    VECTOR(DiagnosticNote) notes;
} Diagnostic;

typedef VECTOR(Diagnostic *) DiagnosticList;

// Start with `(Diagnostics){.arena = arena, .strict = strict}`.
typedef struct {
    Arena *arena;
    bool strict;
    DiagnosticList reported;
    size_t error_count;
} Diagnostics;

Diagnostic *report_error(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, ...) PRINTF_LIKE(4);
Diagnostic *report_warning(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                           const char *format, ...) PRINTF_LIKE(4);
// A warning, or an error under --strict.
Diagnostic *report_doubt(Diagnostics *diagnostics, DiagnosticKind kind, Span span,
                         const char *format, ...) PRINTF_LIKE(4);
// An error of DIAGNOSTIC_FAILURE, which has no place and may have several lines. It returns false,
// for its caller to return in turn.
bool report_failure(Diagnostics *diagnostics, const char *format, ...) PRINTF_LIKE(2);
// For when source_read fails with EFBIG.
void report_large_source(Diagnostics *diagnostics, Span span, const char *path);

void diagnostic_note(Diagnostic *diagnostic, Span span, const char *format, ...) PRINTF_LIKE(3);
// Adds "did you mean ...?" if the suggestion found something.
void diagnostic_suggest(Diagnostic *diagnostic, const Suggestion *suggestion);

// Turns an error into a warning.
void diagnostic_demote(Diagnostics *diagnostics, Diagnostic *diagnostic);

// Returns what has been reported, in the order of the source, and forgets it; `error_count` stays.
// The same message at the same place is given once. If there are very many, only the first are
// given, and `*left_out` counts the rest.
DiagnosticList diagnostics_take(Arena *arena, Diagnostics *diagnostics, size_t *left_out);
// Takes them, and prints them.
void diagnostics_flush(Diagnostics *diagnostics, FILE *stream, bool colour);

// The message and its notes, each with its line of source and a caret.
const char *diagnostic_text(Arena *arena, const Diagnostic *diagnostic, bool colour);
const char *diagnostic_kind_name(DiagnosticKind kind);
