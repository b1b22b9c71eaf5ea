// The counts are a comment in the picture, so that standard output can be piped to dot.
#include "cli/commands/automaton/subject.h"
#include "cli/common/destination.h"
#include "cli/common/messages.h"
#include "proof/automaton/automaton.h"
#include "support/files.h"

#include <string.h>

static Status save(const Invocation *invocation, const char *text, size_t size) {
    FileContents file = {invocation->options.output, text, size};
    return files_replace(invocation->arena, &file, 1) ? write_failure(invocation, file.path)
                                                      : STATUS_DONE;
}

static const char *counts_text(const Subject *subject, const ControlAutomaton *automaton) {
    TextBuilder text = {.arena = subject->invocation->arena};
    long double count = automaton->reachable_count;
    text_append(&text, count < 1e15L ? "%s: %.0Lf" : "%s: about %.3Lg", subject->name, count);
    text_append(&text, " reachable state%s", count == 1 ? "" : "s");
    if (automaton->end == AUTOMATON_MINIMISED) {
        text_append(&text, ", %zu after minimisation", automaton->states.count);
    }
    return text_finish(&text);
}

Status describe_states(const Subject *subject) {
    Invocation *invocation = subject->invocation;
    const Options *options = &invocation->options;
    ProofModel *model = subject->model;
    Span span = model->program->main->span;
    ControlAutomaton automaton =
        automaton_create(invocation->arena, model, options->assumes_assertions, subject->budget);
    if (automaton.end == AUTOMATON_EXPLODED) {
        Diagnostic *error =
            report_error(&invocation->diagnostics, DIAGNOSTIC_LIMIT, span,
                         "the automaton of `%s` is too large to count", subject->name);
        diagnostic_note(error, NO_SPAN, "try a part of it with --node, or a larger --effort");
        return STATUS_REFUSED;
    }
    const char *counts = counts_text(subject, &automaton);
    bool is_minimised = automaton.end == AUTOMATON_MINIMISED;
    const char *picture =
        is_minimised ? automaton_dot(model, &automaton, counts, subject->budget) : NULL;
    bool is_saved = names_a_file(options->output);
    if (picture && !is_saved) {
        printf("// %s\n%s", counts, picture);
        return STATUS_DONE;
    }
    puts(counts);
    if (picture) {
        return save(invocation, picture, strlen(picture));
    }
    Diagnostic *report = (is_saved ? report_error : report_warning)(
        &invocation->diagnostics, DIAGNOSTIC_LIMIT, span,
        "the automaton of `%s` is too large to %s", subject->name,
        is_minimised ? "draw" : "minimise or draw");
    diagnostic_note(report, NO_SPAN, "try a part of it with --node, or a larger --effort");
    return is_saved ? STATUS_REFUSED : STATUS_DONE;
}
