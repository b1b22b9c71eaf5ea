// Diagnostics as text, in the order of the source, each with its line and a caret.
#include "support/diagnostic.h"

#include "support/snippet.h"
#include "support/unicode.h"

#include <stdlib.h>
#include <string.h>

static const char *const kind_names[] = {
    [DIAGNOSTIC_SYNTAX] = "syntax",       [DIAGNOSTIC_NAME] = "name",
    [DIAGNOSTIC_TYPE] = "type",           [DIAGNOSTIC_CLOCK] = "clock",
    [DIAGNOSTIC_CAUSALITY] = "causality", [DIAGNOSTIC_INIT] = "init",
    [DIAGNOSTIC_LIMIT] = "limit",         [DIAGNOSTIC_TRACE] = "trace",
    [DIAGNOSTIC_FAILURE] = "failure",
};

enum {
    MOST_PRINTED = 1000,    // errors, and as many warnings
    LONGEST_MESSAGE = 4000, // in bytes
};

#define BOLD "\033[1m"
#define RED "\033[1;31m"
#define MAGENTA "\033[1;35m"
#define CYAN "\033[1;36m"
#define PLAIN "\033[0m"

typedef struct {
    TextBuilder text;
    bool colour;
} Printer;

static void set_style(Printer *printer, const char *style) {
    if (printer->colour) {
        text_append(&printer->text, "%s", style);
    }
}

static const char *visible(const Printer *printer, const char *text) {
    size_t length = strnlen(text, LONGEST_MESSAGE);
    const char *start = unicode_visible(printer->text.arena, text, length);
    return text[length] == '\0' ? start : text_format(printer->text.arena, "%s...", start);
}

static void print_snippet(Printer *printer, Span span, uint32_t line, const char *style) {
    Snippet snippet = snippet_of(printer->text.arena, span);
    const char *number = text_format(printer->text.arena, "%5u", line);
    text_append(&printer->text, "%s | %s\n", number, snippet.line);
    text_append(&printer->text, "%*s | %*s", (int)strlen(number), "", (int)snippet.indent, "");
    set_style(printer, style);
    for (size_t i = 0; i < snippet.width; i++) {
        text_append_bytes(&printer->text, i == 0 ? "^" : "~", 1);
    }
    set_style(printer, PLAIN);
    text_append(&printer->text, "\n");
}

static void print_message(Printer *printer, Span span, const char *label, const char *style,
                          const char *message) {
    Position position = span_position(span);
    uint32_t line = span.source ? position.line + span.source->lines_before : 0;
    if (span.source) {
        set_style(printer, BOLD);
        text_append(&printer->text, "%s:%u:%u: ", visible(printer, span.source->path), line,
                    position.column);
    }
    set_style(printer, style);
    text_append(&printer->text, "%s:", label);
    set_style(printer, PLAIN);
    text_append(&printer->text, " %s\n", visible(printer, message));
    if (span.source) {
        print_snippet(printer, span, line, style);
    }
}

// It may quote a tool's log, so it keeps its lines and is never cut short.
static void print_failure(Printer *printer, const Diagnostic *failure) {
    set_style(printer, failure->is_error ? RED : MAGENTA);
    text_append(&printer->text, "sheen: %s:", failure->is_error ? "error" : "warning");
    set_style(printer, PLAIN);
    text_append(&printer->text, " ");
    for (const char *line = failure->message; *line;) {
        size_t length = strcspn(line, "\n");
        text_append(&printer->text, "%s\n", unicode_visible(printer->text.arena, line, length));
        line += length + (line[length] == '\n');
    }
}

const char *diagnostic_kind_name(DiagnosticKind kind) {
    return kind_names[kind];
}

const char *diagnostic_text(Arena *arena, const Diagnostic *diagnostic, bool colour) {
    Printer printer = {.text = {.arena = arena}, .colour = colour};
    if (diagnostic->kind == DIAGNOSTIC_FAILURE) {
        print_failure(&printer, diagnostic);
        return text_finish(&printer.text);
    }
    const char *label =
        text_format(arena, "%s%s[%s]", diagnostic->span.source ? "" : "sheen: ",
                    diagnostic->is_error ? "error" : "warning", kind_names[diagnostic->kind]);
    print_message(&printer, diagnostic->span, label, diagnostic->is_error ? RED : MAGENTA,
                  diagnostic->message);
    FOR_EACH (note, diagnostic->notes) {
        print_message(&printer, note.span, note.span.source ? "note" : "  note", CYAN,
                      note.message);
    }
    return text_finish(&printer.text);
}

typedef struct {
    Diagnostic *diagnostic;
    size_t file;     // when its file was first complained about
    size_t sequence; // when it was reported
} Ranked;

static int compare_ranked(const void *left_item, const void *right_item) {
    const Ranked *left = left_item;
    const Ranked *right = right_item;
    if (left->file != right->file) {
        return COMPARE(left->file, right->file);
    }
    int order = COMPARE(left->diagnostic->span.start, right->diagnostic->span.start);
    return order != 0 ? order : COMPARE(left->sequence, right->sequence);
}

// Files come in the order in which each was first complained about. A message without a place
// counts as a file of its own.
static Ranked *in_source_order(Arena *arena, const Diagnostics *diagnostics) {
    Ranked *ranked = NEW_ARRAY(arena, Ranked, diagnostics->reported.count);
    PointerMap first_in_file = {0};
    FOR_EACH (diagnostic, diagnostics->reported) {
        Ranked *entry = &ranked[diagnostic_index];
        *entry = (Ranked){diagnostic, diagnostic_index, diagnostic_index};
        const Source *source = diagnostic->span.source;
        const Ranked *first = source ? pointer_map_get(&first_in_file, source) : NULL;
        if (first) {
            entry->file = first->file;
        } else if (source) {
            pointer_map_put(arena, &first_in_file, source, entry);
        }
    }
    qsort(ranked, diagnostics->reported.count, sizeof *ranked, compare_ranked);
    return ranked;
}

// Records the diagnostic, and says whether it is the first with that place, severity and text.
static bool is_new(Arena *arena, BytesMap *printed, const Diagnostic *diagnostic) {
    char *key = text_format(arena, "%p %u %d %.*s", (const void *)diagnostic->span.source,
                            diagnostic->span.start, diagnostic->is_error, LONGEST_MESSAGE,
                            diagnostic->message);
    if (text_map_get(printed, key)) {
        return false;
    }
    text_map_put(arena, printed, key, key);
    return true;
}

DiagnosticList diagnostics_take(Arena *arena, Diagnostics *diagnostics, size_t *left_out) {
    Ranked *ranked = in_source_order(arena, diagnostics);
    DiagnosticList taken = {0};
    BytesMap seen = {0};
    size_t counts[2] = {0}; // of warnings and of errors
    *left_out = 0;
    for (size_t i = 0; i < diagnostics->reported.count; i++) {
        Diagnostic *diagnostic = ranked[i].diagnostic;
        if (counts[diagnostic->is_error] == MOST_PRINTED) {
            ++*left_out;
        } else if (is_new(arena, &seen, diagnostic)) {
            counts[diagnostic->is_error]++;
            PUSH(arena, taken, diagnostic);
        }
    }
    diagnostics->reported.count = 0;
    return taken;
}

void diagnostics_flush(Diagnostics *diagnostics, FILE *stream, bool colour) {
    if (diagnostics->reported.count == 0) {
        return;
    }
    Arena *scratch = arena_create();
    size_t left_out = 0;
    DiagnosticList taken = diagnostics_take(scratch, diagnostics, &left_out);
    FOR_EACH (diagnostic, taken) {
        fputs(diagnostic_text(scratch, diagnostic, colour), stream);
    }
    if (left_out > 0) {
        fprintf(stream, "sheen: %zu more messages are not shown\n", left_out);
    }
    arena_destroy(scratch);
}
