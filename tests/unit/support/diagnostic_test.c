// How diagnostics are printed.
#include "support/diagnostic.h"
#include "support/suggestion.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static Diagnostics diagnostics;

static void set_up(void) {
    diagnostics = (Diagnostics){.arena = arena_create()};
}

static void tear_down(void) {
    arena_destroy(diagnostics.arena);
}

TestSuite(diagnostic, .init = set_up, .fini = tear_down);

static Span find(const char *text, const char *word) {
    const Source *source = source_from_text(diagnostics.arena, "a.lus", text, strlen(text));
    uint32_t start = (uint32_t)(strstr(text, word) - text);
    return (Span){source, start, start + (uint32_t)strlen(word)};
}

static const char *flushed(bool colour) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    diagnostics_flush(&diagnostics, stream, colour);
    fclose(stream);
    const char *copy = text_copy(diagnostics.arena, text, size);
    free(text);
    return copy;
}

Test(diagnostic, shows_the_line_and_the_notes) {
    Span use = find("var x;\r\ny = count;\r\n", "count");
    Diagnostic *error = report_error(&diagnostics, DIAGNOSTIC_NAME, use, "unknown `%s`", "count");
    diagnostic_note(error, (Span){use.source, 4, 5}, "declared here");
    diagnostic_suggest(error, &(Suggestion){.best = "counts"});
    cr_assert_str_eq(flushed(false), "a.lus:2:5: error[name]: unknown `count`\n"
                                     "    2 | y = count;\n"
                                     "      |     ^~~~~\n"
                                     "a.lus:1:5: note: declared here\n"
                                     "    1 | var x;\n"
                                     "      |     ^\n"
                                     "  note: did you mean `counts`?\n");
}

Test(diagnostic, aligns_the_caret_after_any_character) {
    report_warning(&diagnostics, DIAGNOSTIC_INIT, find("\té\xE9時\033 x", "x"), "\033");
    cr_assert_str_eq(flushed(false), "a.lus:1:7: warning[init]: ␛\n"
                                     "    1 |     éé時␛ x\n"
                                     "      |           ^\n");
}

Test(diagnostic, shows_a_window_of_a_long_line) {
    const char *line = text_format(diagnostics.arena, "%05000d here %05000d", 0, 0);
    report_error(&diagnostics, DIAGNOSTIC_TYPE, find(line, "here"), "wrong");
    const char *text = flushed(false);
    cr_assert(text_starts_with(text, "a.lus:1:5002: "));
    cr_assert_lt(strlen(text), 300);
    const char *shown = strchr(text, '\n');
    const char *caret = strchr(shown + 1, '\n');
    cr_assert_eq(strstr(shown, "here") - shown, strstr(caret, "^~~~\n") - caret);
}

Test(diagnostic, sorts_by_position_and_drops_repeats) {
    Span late = find("a b", "b");
    report_error(&diagnostics, DIAGNOSTIC_TYPE, late, "second");
    report_error(&diagnostics, DIAGNOSTIC_TYPE, (Span){late.source, 0, 1}, "first");
    report_error(&diagnostics, DIAGNOSTIC_TYPE, late, "second");
    const char *text = flushed(false);
    cr_assert(text_starts_with(text, "a.lus:1:1: error[type]: first"));
    cr_assert_null(strstr(strstr(text, "second") + 1, "second"));
    cr_assert_str_empty(flushed(false));
}

Test(diagnostic, a_doubt_is_an_error_only_when_strict) {
    report_doubt(&diagnostics, DIAGNOSTIC_INIT, NO_SPAN, "nil");
    cr_assert_eq(diagnostics.error_count, 0);
    diagnostics.strict = true;
    Diagnostic *error = report_doubt(&diagnostics, DIAGNOSTIC_INIT, NO_SPAN, "nil");
    cr_assert_eq(diagnostics.error_count, 1);
    diagnostic_demote(&diagnostics, error);
    cr_assert_eq(diagnostics.error_count, 0);
    cr_assert_not_null(strstr(flushed(true), "\033["));
}
