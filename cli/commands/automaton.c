// `sheen automaton` counts the control states and draws them, or with --always proves that a bool
// is always true. Standard output can be piped in both cases: the counts are a comment in the
// picture, and the verdicts go to standard error when a counterexample takes standard output.
#include "cli/common/output.h"
#include "driver/analysis.h"
#include "support/files.h"
#include "support/unicode.h"

#include <errno.h>
#include <string.h>

typedef struct {
    Invocation *invocation;
    DriverAnalysis node;
    size_t budget; // in nodes of decision diagrams
} Analysis;

// The picture

static Status save_picture(const Invocation *invocation, const char *text) {
    FileContents file = {invocation->options.output, text, strlen(text)};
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
        return save_picture(invocation, picture);
    }
    Diagnostic *report = (is_saved ? report_error : report_warning)(
        &invocation->driver.diagnostics, DIAGNOSTIC_LIMIT, span,
        "the automaton of `%s` is too large to %s", analysis->node.name,
        is_minimised ? "draw" : "minimise or draw");
    diagnostic_note(report, NO_SPAN, "try a part of it with --node, or a larger --effort");
    return is_saved ? STATUS_REFUSED : STATUS_DONE;
}

// --always

enum {
    MOST_LISTED = 12
};

// CSV holds the inputs alone, which is what `run` reads. Other formats show the outputs too.
static void write_trace(const Analysis *analysis, const Proof *proof, const SimFormat *format,
                        FILE *stream) {
    Arena *arena = analysis->invocation->arena;
    bool is_csv = format == sim_format_find("csv");
    SimColumns columns = {0};
    FOR_EACH (column, analysis->node.layout.columns) {
        if (!is_csv || column.is_input) {
            column.is_input &= !is_csv;
            PUSH(arena, columns, column);
        }
    }
    SimWriter *writer = format->create_writer(arena, columns, trace_output_to(stream, NULL));
    FOR_EACH (row, proof->rows) {
        writer->write(writer, (SimRow){row.bytes, is_csv ? NULL : row.is_nil});
    }
    sim_writer_finish(writer);
}

// A node without inputs has nothing to put in a CSV trace.
static bool has_trace(const Analysis *analysis, const SimFormat *format) {
    return analysis->node.layout.has_inputs || format != sim_format_find("csv");
}

static Status save_refutation(const Analysis *analysis, const Proof *proof) {
    const Invocation *invocation = analysis->invocation;
    const Options *options = &invocation->options;
    bool is_saved = names_a_file(options->output);
    FILE *stream = is_saved ? fopen(options->output, "w") : stdout;
    if (!stream) {
        return write_failure(invocation, options->output);
    }
    const SimFormat *format = choose_format(options, stream);
    if (has_trace(analysis, format)) {
        write_trace(analysis, proof, format, stream);
    }
    bool has_failed = fflush(stream) != 0 || ferror(stream);
    if ((is_saved && fclose(stream) != 0) || has_failed) {
        return print_failure(invocation, "cannot write the trace: %s", strerror(errno));
    }
    return STATUS_ASSERTION_FAILED;
}

static void report_refutation(const IrLeaf *claimed, const Proof *proof, FILE *stream) {
    size_t length = proof->rows.count;
    fprintf(stream, "refuted: `%s` is %s at step %zu%s\n", claimed->name,
            proof->ends_in_nil ? "nil" : "false", length,
            length == proof->safe_steps + 1 ? ", and no trace is shorter"
                                            : "; a shorter trace may exist");
}

static int compare_positions(const void *left, const void *right) {
    Span first = (*(const ProofTerm *const *)left)->span;
    Span second = (*(const ProofTerm *const *)right)->span;
    int order =
        strcmp(first.source ? first.source->path : "", second.source ? second.source->path : "");
    return order != 0 ? order : (first.start > second.start) - (first.start < second.start);
}

// Lists the places that the prover replaced with free values, each once and in source order.
static void list_abstracted(Arena *arena, ProofTerms terms, FILE *stream) {
    if (terms.count > 1) {
        qsort(terms.items, terms.count, sizeof *terms.items, compare_positions);
    }
    BytesMap listed = {0};
    FOR_EACH (term, terms) {
        Span span = term->span;
        if (!span.source || bytes_map_get(&listed, &span, sizeof span)) {
            continue;
        }
        if (listed.count == 0) {
            fputs("these were abstracted, so that each could take any value:\n", stream);
        }
        if (listed.count < MOST_LISTED) {
            Position position = span_position(span);
            const char *line =
                text_format(arena, "%s:%u:%u: %s", span.source->path, position.line,
                            position.column, term->name ? term->name : span_excerpt(arena, span));
            fprintf(stream, "  %s\n", unicode_visible(arena, line, strlen(line)));
        }
        bytes_map_put(arena, &listed, &span, sizeof span, term);
    }
    if (listed.count > MOST_LISTED) {
        fprintf(stream, "  and %zu more\n", listed.count - MOST_LISTED);
    }
}

static void report_unknown(Arena *arena, const IrLeaf *claimed, const Proof *proof, FILE *stream) {
    fprintf(stream, "unknown: `%s` was neither proved nor refuted\n", claimed->name);
    if (proof->safe_steps > 0) {
        fprintf(stream, "it holds up to step %zu\n", proof->safe_steps);
    }
    list_abstracted(arena, proof->abstracted, stream);
    if (proof->is_spent) {
        fputs("a more exact analysis ran out of time or memory; a larger --effort may settle it\n",
              stream);
    }
}

static void report_proof(const Analysis *analysis, const IrLeaf *claimed, const Proof *proof,
                         FILE *stream) {
    Invocation *invocation = analysis->invocation;
    const IrProgram *program = analysis->node.model->program;
    fprintf(stream, "proved: `%s` is always true%s%s\n", claimed->name,
            claimed->guard ? " when present" : "",
            proof->needs_assertions ? ", as long as the assertions hold" : "");
    if (proof->is_vacuous) {
        report_warning(
            &invocation->driver.diagnostics, DIAGNOSTIC_TRACE, program->main->span,
            "every run of `%s` breaks an assertion sooner or later, so the proof may say "
            "little",
            analysis->node.name);
    }
}

// Suggests a bool within the name, such as `a[0]` for `a`, before one that is spelt like it.
static Status refuse_name(const Analysis *analysis, const char *name) {
    Arena *arena = analysis->invocation->arena;
    Suggestion suggestion = {.written = name};
    FOR_EACH (column, analysis->node.layout.columns) {
        if (text_equal(column.name, name)) {
            return usage_error(analysis->invocation,
                               "`--always` takes a bool that `%s` computes, "
                               "and `%s` is %s",
                               analysis->node.name, name,
                               column.is_input ? "an input" : "of another type");
        }
        if (!column.is_input && column.kind == COLUMN_BOOL) {
            if (ir_leaf_is_within(column.name, name)) {
                suggestion.best = column.name;
                break;
            }
            suggestion_offer(&suggestion, column.name);
        }
    }
    return usage_error(analysis->invocation, "`%s` has no bool output or local `%s`%s",
                       analysis->node.name, name, choices_hint(arena, suggestion.best));
}

// Proves or refutes each bool that --always names. Only the first refutation gives a trace.
static Status judge_always(const Analysis *analysis) {
    Arena *arena = analysis->invocation->arena;
    const Options *options = &analysis->invocation->options;
    FOR_EACH (name, options->always) {
        if (!proof_model_find_bool(analysis->node.model, name)) {
            return refuse_name(analysis, name);
        }
    }
    Proof *proofs = NEW_ARRAY(arena, Proof, options->always.count);
    const Proof *refutation = NULL;
    FOR_EACH (name, options->always) {
        Proof *proof = &proofs[name_index];
        *proof = proof_of_always(arena, analysis->node.model,
                                 proof_model_find_bool(analysis->node.model, name),
                                 analysis->node.layout.input_offset, analysis->budget);
        refutation = !refutation && proof->verdict == VERDICT_REFUTED ? proof : refutation;
    }
    bool is_piped = refutation && !names_a_file(options->output) &&
                    has_trace(analysis, choose_format(options, stdout));
    FILE *stream = is_piped ? stderr : stdout;
    Status status = STATUS_DONE;
    FOR_EACH (name, options->always) {
        const IrLeaf *claimed = proof_model_find_bool(analysis->node.model, name);
        const Proof *proof = &proofs[name_index];
        switch (proof->verdict) {
        case VERDICT_PROVED:
            report_proof(analysis, claimed, proof, stream);
            break;
        case VERDICT_REFUTED:
            report_refutation(claimed, proof, stream);
            break;
        case VERDICT_UNKNOWN:
            report_unknown(arena, claimed, proof, stream);
            status = STATUS_REFUSED;
            break;
        }
    }
    return refutation ? save_refutation(analysis, refutation) : status;
}

// The command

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
