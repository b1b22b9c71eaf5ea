// `sheen automaton` counts the control states and draws them. The counts are a comment in the
// picture, so that standard output can be piped to dot.
#include "cli/commands/automaton/automaton.h"

#include "cli/common/output.h"
#include "support/files.h"

#include <string.h>

static Status save(const Invocation *invocation, const char *text, size_t size) {
    FileContents file = {invocation->options.output, text, size};
    return files_replace(invocation->arena, &file, 1) ? write_failure(invocation, file.path)
                                                      : STATUS_DONE;
}

static const char *counts_text(const Analysis *analysis, const ProofAutomaton *automaton) {
    TextBuilder text = {.arena = analysis->invocation->arena};
    long double count = automaton->reachable_count;
    text_append(&text, count < 1e15L ? "%s: %.0Lf" : "%s: about %.3Lg", analysis->node.name, count);
    text_append(&text, " reachable state%s", count == 1 ? "" : "s");
    if (automaton->end == AUTOMATON_MINIMISED) {
        text_append(&text, ", %zu after minimisation", automaton->states.count);
    }
    return text_finish(&text);
}

static Status describe_states(const Analysis *analysis) {
    Invocation *invocation = analysis->invocation;
    const Options *options = &invocation->options;
    ProofModel *model = analysis->node.model;
    Span span = model->program->main->span;
    ProofAutomaton automaton = proof_automaton_create(
        invocation->arena, model, invocation->driver.options.assumes_assertions, analysis->budget);
    if (automaton.end == AUTOMATON_EXPLODED) {
        Diagnostic *error =
            report_error(&invocation->driver.diagnostics, DIAGNOSTIC_LIMIT, span,
                         "the automaton of `%s` is too large to count", analysis->node.name);
        diagnostic_note(error, NO_SPAN, "try a part of it with --node, or a larger --effort");
        return STATUS_REFUSED;
    }
    const char *counts = counts_text(analysis, &automaton);
    bool is_minimised = automaton.end == AUTOMATON_MINIMISED;
    const char *picture =
        is_minimised ? proof_automaton_dot(model, &automaton, counts, analysis->budget) : NULL;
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
        &invocation->driver.diagnostics, DIAGNOSTIC_LIMIT, span,
        "the automaton of `%s` is too large to %s", analysis->node.name,
        is_minimised ? "draw" : "minimise or draw");
    diagnostic_note(report, NO_SPAN, "try a part of it with --node, or a larger --effort");
    return is_saved ? STATUS_REFUSED : STATUS_DONE;
}

static Status analyse(Invocation *invocation) {
    const Options *options = &invocation->options;
    if (options->format && options->always.count == 0) {
        return usage_error(invocation, "`--format` is for the trace that `--always` may find");
    }
    if (options->format == sim_format_find("bare-rif")) {
        return usage_error(invocation, "`bare-rif` would leave out the trace's inputs: use `rif`");
    }
    if (names_a_file(options->output) &&
        check_output_path(invocation, options->output) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    Driver *driver = &invocation->driver;
    Analysis analysis = {invocation, .budget = (size_t)options->effort * USUAL_BUDGET};
    if (!driver_check_file(driver) || !driver_analyse(driver, options->always, &analysis.node)) {
        return STATUS_REFUSED;
    }
    return options->always.count > 0 ? judge_always(&analysis) : describe_states(&analysis);
}

const Command automaton_command = {
    .name = "automaton",
    .bit = FOR_AUTOMATON,
    .summary = "draw a node's control states, or prove that an output is always true",
    .description =
        "Counts the control states of the main node, and draws them for Graphviz. With\n"
        "--always, it proves instead that a bool is true as long as the assertions hold\n"
        "(status 0), writes a trace that makes it false (3), or says \"unknown\" (1).",
    .example = "sheen automaton crossing.lus --always safe",
    .run = analyse,
};
