// Only the first refutation gives a trace. The verdicts go to standard error when that trace takes
// standard output, so that it can be piped.
#include "cli/commands/automaton/automaton.h"

#include "cli/common/output.h"
#include "support/suggestion.h"
#include "support/unicode.h"

#include <errno.h>
#include <string.h>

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
        return failure(invocation, "cannot write the trace: %s", strerror(errno));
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

static Status refuse_name(const Analysis *analysis, const char *name) {
    Arena *arena = analysis->invocation->arena;
    Suggestion suggestion = {.written = name};
    FOR_EACH (column, analysis->node.layout.columns) {
        size_t length = strlen(name);
        bool is_part = text_starts_with(column.name, name) && strchr(".[", column.name[length]);
        if (is_part && column.name[length] == '\0') {
            return usage_error(analysis->invocation,
                               "`--always` takes a bool that `%s` computes, "
                               "and `%s` is %s",
                               analysis->node.name, name,
                               column.is_input ? "an input" : "of another type");
        }
        if (!column.is_input && column.kind == COLUMN_BOOL) {
            if (is_part) {
                suggestion.best = column.name;
                break;
            }
            suggestion_offer(&suggestion, column.name);
        }
    }
    return usage_error(analysis->invocation, "`%s` has no bool output or local `%s`%s",
                       analysis->node.name, name, choices_hint(arena, suggestion.best));
}

Status judge_always(const Analysis *analysis) {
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
