#include "cli/commands/automaton/subject.h"
#include "cli/common/destination.h"
#include "cli/common/messages.h"
#include "cli/common/stages.h"
#include "proof/diagrams/bdd.h"

#include <string.h>

static bool is_part_of_output(const IrNode *node, const char *name) {
    FOR_EACH (output, node->outputs) {
        if (text_starts_with(name, output.name) && strchr(".[", name[strlen(output.name)])) {
            return true;
        }
    }
    return false;
}

static Status analyse(Invocation *invocation) {
    const Options *options = &invocation->options;
    if (options->format && options->always.count == 0) {
        return usage_error(invocation, "`--format` is for the trace that `--always` may find");
    }
    if (options->format == trace_format_find("bare-rif")) {
        return usage_error(invocation, "`bare-rif` would leave out the trace's inputs: use `rif`");
    }
    if (names_a_file(options->output) &&
        check_output_path(invocation, options->output) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    IrProgram *program = lower_source(invocation);
    if (!program) {
        return STATUS_REFUSED;
    }
    Subject subject = {invocation, program->main->name,
                       .budget = (size_t)options->effort * USUAL_BUDGET};
    bool with_locals = false;
    FOR_EACH (name, options->always) {
        with_locals |= !is_part_of_output(program->main, name);
    }
    IrObservation observation = ir_observe(program, with_locals);
    if (!row_layout(&observation, &invocation->diagnostics, &subject.layout)) {
        return STATUS_REFUSED;
    }
    subject.model = model_create(invocation->arena, program, &observation);
    if (!subject.model) {
        report_error(&invocation->diagnostics, DIAGNOSTIC_LIMIT, program->main->span,
                     "`%s` is too large to analyse, once its calls and arrays are spelt out",
                     subject.name);
        return STATUS_REFUSED;
    }
    return options->always.count > 0 ? judge_always(&subject) : describe_states(&subject);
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
