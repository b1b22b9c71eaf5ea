#include "simulation/trace/compare/comparison.h"

#include "simulation/trace/compare/history.h"
#include "simulation/trace/row/cell.h"

#include <inttypes.h>
#include <math.h>
#include <stddef.h>

struct TraceComparison {
    TraceReader reader;
    TraceWriter writer;
    TraceReader *inner_reader;
    TraceWriter *inner_writer;
    ComparisonOptions options;
    Row wanted;
    History history;
    ComparisonVerdict verdict;
    Mismatches mismatches;
};

static TraceComparison *of_writer(TraceWriter *writer) {
    return (TraceComparison *)((char *)writer - offsetof(TraceComparison, writer));
}

// Judging

static bool is_same_value(const TraceComparison *comparison, const Column *column, Row row) {
    if (column->kind != COLUMN_REAL) {
        return column->kind == COLUMN_UNIT ||
               row_load(row, column->offset, column->size) ==
                   row_load(comparison->wanted, column->offset, column->size);
    }
    double found = (double)column_number(column, row);
    double wanted = (double)column_number(column, comparison->wanted);
    if (!isfinite(found) || !isfinite(wanted)) {
        return found == wanted || (isnan(found) && isnan(wanted));
    }
    Tolerance tolerance = comparison->options.tolerance;
    return fabs(found - wanted) <= tolerance.amount * (tolerance.is_relative ? fabs(wanted) : 1);
}

static bool is_met(const TraceComparison *comparison, const Column *column, ExpectedKind kind,
                   Row row) {
    Presence presence = column_status(column, row);
    switch (kind) {
    case EXPECTED_VALUE:
        return presence == PRESENCE_PRESENT && is_same_value(comparison, column, row);
    case EXPECTED_ABSENT:
        return presence == PRESENCE_ABSENT;
    case EXPECTED_NIL:
        return presence == PRESENCE_NIL || !row.is_nil; // compiled code cannot tell
    case EXPECTED_ANYTHING:
    case EXPECTED_UNREADABLE:
        break;
    }
    return true;
}

static void report_mismatch(TraceComparison *comparison, size_t index, ExpectedKind kind, Row row) {
    Diagnostics *diagnostics = comparison->options.diagnostics;
    Arena *arena = diagnostics->arena;
    const Column *column = expected_headings(comparison->options.expected).items[index].column;
    Column unguarded = *column;
    unguarded.guard = NULL;
    const char *no_value = kind == EXPECTED_NIL ? "nil" : ".";
    const char *wanted =
        kind == EXPECTED_VALUE ? cell_spelling(arena, &unguarded, comparison->wanted) : no_value;
    PUSH(arena, comparison->mismatches, (Mismatch){column, wanted});
    if (comparison->verdict != COMPARISON_SAME) {
        return;
    }
    comparison->verdict = COMPARISON_DIFFERENT;
    const char *found = cell_spelling(arena, column, row);
    Diagnostic *error = report_error(
        diagnostics, DIAGNOSTIC_TRACE, expected_span(comparison->options.expected, index),
        "at step %" PRIu64 ", `%s` is %s, but should be %s", comparison->history.step_count,
        column->name, text_equal(found, ".") ? "absent" : found,
        kind == EXPECTED_ABSENT ? "absent" : wanted);
    if (column->kind == COLUMN_REAL && kind == EXPECTED_VALUE &&
        column_status(column, row) == PRESENCE_PRESENT) {
        diagnostic_note(error, NO_SPAN, "they differ by %.3g, which is beyond the --tolerance",
                        fabs((double)column_number(column, row) -
                             (double)column_number(column, comparison->wanted)));
    }
}

static void judge_step(TraceComparison *comparison, Row row) {
    ExpectedTrace *expected = comparison->options.expected;
    Headings headings = expected_headings(expected);
    history_add(&comparison->history, row);
    FOR_EACH (heading, headings) {
        if (!heading.column) {
            continue;
        }
        ExpectedKind kind = expected_cell(expected, heading_index, comparison->wanted);
        if (kind == EXPECTED_UNREADABLE) {
            comparison->verdict = COMPARISON_UNREADABLE;
            return;
        }
        if (!is_met(comparison, heading.column, kind, row)) {
            report_mismatch(comparison, heading_index, kind, row);
        }
    }
}

// The reader

static ReadStatus read_expected_step(TraceComparison *comparison) {
    const ComparisonOptions *options = &comparison->options;
    uint64_t step_count = comparison->history.step_count;
    LineStatus status = expected_next(options->expected);
    if (status == LINE_READ) {
        return READ_STEP;
    }
    if (status == LINE_FAILED) {
        comparison->verdict = COMPARISON_UNREADABLE;
    } else if (options->sets_length && step_count > 0) {
        return READ_END;
    } else {
        comparison->verdict = COMPARISON_DIFFERENT;
        report_error(
            options->diagnostics, DIAGNOSTIC_TRACE, expected_span(options->expected, SIZE_MAX),
            "the expected trace ends here, but the run goes on to step %" PRIu64, step_count + 1);
    }
    return READ_REFUSED;
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    TraceComparison *comparison = (TraceComparison *)interface;
    TraceReader *inner = comparison->inner_reader;
    if (comparison->verdict != COMPARISON_SAME) {
        return READ_REFUSED;
    }
    ReadStatus status = inner ? inner->read(inner, row) : READ_STEP;
    interface->is_after_reset = inner && inner->is_after_reset;
    return status == READ_STEP ? read_expected_step(comparison) : status;
}

static bool confirm_step(TraceReader *interface, Row row) {
    TraceReader *inner = ((TraceComparison *)interface)->inner_reader;
    return !inner || inner->confirm(inner, row);
}

static bool would_wait(const TraceReader *interface) {
    const TraceReader *inner = ((const TraceComparison *)interface)->inner_reader;
    return inner && inner->would_wait(inner);
}

TraceReader *comparison_reader(TraceComparison *comparison, TraceReader *reader) {
    comparison->inner_reader = reader;
    comparison->reader = (TraceReader){
        .read = read_step,
        .confirm = confirm_step,
        .would_wait = would_wait,
        .may_reset = reader && reader->may_reset,
    };
    return &comparison->reader;
}

// The writer

static void write_step(TraceWriter *interface, Row row) {
    TraceComparison *comparison = of_writer(interface);
    comparison->inner_writer->write(comparison->inner_writer, row);
    judge_step(comparison, row);
}

static void release(TraceWriter *interface) {
    TraceWriter *inner = of_writer(interface)->inner_writer;
    inner->release(inner);
}

static void finish(TraceWriter *interface) {
    TraceWriter *inner = of_writer(interface)->inner_writer;
    inner->finish(inner);
}

static void reset(TraceWriter *interface) {
    TraceWriter *inner = of_writer(interface)->inner_writer;
    inner->reset(inner);
}

TraceWriter *comparison_writer(TraceComparison *comparison, TraceWriter *writer) {
    comparison->inner_writer = writer;
    comparison->writer = (TraceWriter){
        .output = writer->output,
        .write = write_step,
        .release = writer->release ? release : NULL,
        .finish = writer->finish ? finish : NULL,
        .reset = writer->reset ? reset : NULL,
    };
    return &comparison->writer;
}

TraceComparison *comparison_create(ComparisonOptions options) {
    Arena *arena = options.diagnostics->arena;
    TraceComparison *comparison = NEW(arena, TraceComparison);
    comparison->options = options;
    comparison->wanted.bytes = arena_allocate(arena, options.row_size, 1);
    comparison->history = history_create(arena, options.row_size);
    return comparison;
}

ComparisonVerdict comparison_conclude(TraceComparison *comparison, bool is_run_complete) {
    const ComparisonOptions *options = &comparison->options;
    if (comparison->verdict != COMPARISON_SAME || !is_run_complete) {
        return comparison->verdict;
    }
    LineStatus status = expected_next(options->expected);
    if (status != LINE_READ) {
        return status == LINE_FAILED ? COMPARISON_UNREADABLE : COMPARISON_SAME;
    }
    report_error(options->diagnostics, DIAGNOSTIC_TRACE, expected_span(options->expected, SIZE_MAX),
                 "step %" PRIu64 " is expected, but the run ends before it",
                 comparison->history.step_count + 1);
    return COMPARISON_DIFFERENT;
}

void comparison_print_context(const TraceComparison *comparison, FILE *stream) {
    if (comparison->mismatches.count > 0) {
        history_print(&comparison->history, comparison->options.columns, comparison->mismatches,
                      stream);
    }
}
