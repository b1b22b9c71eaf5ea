// It wraps the run's reader, to advance the expected trace with each step, and its writer, to judge
// each row. The last few rows are kept in a ring, to show how the run came to a wrong value.
#include "simulation/trace/compare/comparison.h"

#include "simulation/trace/row/cell.h"

#include <inttypes.h>
#include <math.h>
#include <sys/param.h>

enum {
    HISTORY_LENGTH = 6,
    MOST_LINES_OF_A_KIND = 12, // inputs, outputs that are right, and outputs that are wrong
};

struct SimComparison {
    SimReader reader;
    SimWriter writer;
    SimReader *inner_reader;
    SimWriter *inner_writer;
    Arena *arena;
    SimComparisonOptions options;
    SimRow wanted;
    uint64_t step_count;
    SimRow history[HISTORY_LENGTH];
    SimComparisonVerdict verdict;
    PointerMap mismatches; // from a column of the last step to the text of what it should be
};

// The writer is the second member, so a plain cast does not find the comparison as it does from the
// reader.
static SimComparison *of_writer(SimWriter *writer) {
    return (SimComparison *)((char *)writer - offsetof(SimComparison, writer));
}

// Judging

static bool is_same_value(const SimComparison *comparison, const SimColumn *column, SimRow row) {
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
    SimTolerance tolerance = comparison->options.tolerance;
    return fabs(found - wanted) <= tolerance.amount * (tolerance.is_relative ? fabs(wanted) : 1);
}

static bool is_met(const SimComparison *comparison, const SimColumn *column, ExpectedKind kind,
                   SimRow row) {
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

// Every wrong column is recorded for the table of context, but only the first is reported.
static void report_mismatch(SimComparison *comparison, size_t index, ExpectedKind kind,
                            SimRow row) {
    Arena *arena = comparison->arena;
    const SimColumn *column = expected_headings(comparison->options.expected).items[index].column;
    const char *wanted = kind == EXPECTED_NIL ? "nil" : ".";
    if (kind == EXPECTED_VALUE) {
        uint64_t bits = row_load(comparison->wanted, column->offset, column->size);
        wanted = cell_spelling_of_bits(arena, *column, bits);
    }
    pointer_map_put(arena, &comparison->mismatches, column, (void *)wanted);
    if (comparison->verdict != COMPARISON_SAME) {
        return;
    }
    comparison->verdict = COMPARISON_DIFFERENT;
    const char *found = sim_cell_spelling(arena, column, row);
    Diagnostic *error = report_error(
        comparison->options.diagnostics, DIAGNOSTIC_TRACE,
        expected_span(comparison->options.expected, index),
        "at step %" PRIu64 ", `%s` is %s, but should be %s", comparison->step_count, column->name,
        text_equal(found, ".") ? "absent" : found, kind == EXPECTED_ABSENT ? "absent" : wanted);
    if (column->kind == COLUMN_REAL && kind == EXPECTED_VALUE &&
        column_status(column, row) == PRESENCE_PRESENT) {
        diagnostic_note(error, NO_SPAN, "they differ by %.3g, which is beyond the --tolerance",
                        fabs((double)column_number(column, row) -
                             (double)column_number(column, comparison->wanted)));
    }
}

static void judge_step(SimComparison *comparison, SimRow row) {
    SimExpectedTrace *expected = comparison->options.expected;
    Headings headings = expected_headings(expected);
    SimRow kept = comparison->history[comparison->step_count % HISTORY_LENGTH];
    memcpy(kept.bytes, row.bytes, comparison->options.row_size);
    if (row.is_nil) {
        memcpy(kept.is_nil, row.is_nil, comparison->options.row_size);
    }
    comparison->step_count++;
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

static SimReadStatus read_expected_step(SimComparison *comparison) {
    const SimComparisonOptions *options = &comparison->options;
    uint64_t step_count = comparison->step_count;
    SimLineStatus status = expected_next(options->expected);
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

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    SimComparison *comparison = (SimComparison *)interface;
    SimReader *inner = comparison->inner_reader;
    if (comparison->verdict != COMPARISON_SAME) {
        return READ_REFUSED;
    }
    SimReadStatus status = inner ? inner->read(inner, row) : READ_STEP;
    interface->is_after_reset = inner && inner->is_after_reset;
    return status == READ_STEP ? read_expected_step(comparison) : status;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    SimReader *inner = ((SimComparison *)interface)->inner_reader;
    return !inner || inner->confirm(inner, row);
}

static bool would_wait(const SimReader *interface) {
    const SimReader *inner = ((const SimComparison *)interface)->inner_reader;
    return inner && inner->would_wait(inner);
}

SimReader *sim_comparison_reader(SimComparison *comparison, SimReader *reader) {
    comparison->inner_reader = reader;
    comparison->reader = (SimReader){
        .read = read_step,
        .confirm = confirm_step,
        .would_wait = would_wait,
        .may_reset = reader && reader->may_reset,
    };
    return &comparison->reader;
}

// The writer

static void write_step(SimWriter *interface, SimRow row) {
    SimComparison *comparison = of_writer(interface);
    comparison->inner_writer->write(comparison->inner_writer, row);
    judge_step(comparison, row);
}

static void release(SimWriter *interface) {
    SimWriter *inner = of_writer(interface)->inner_writer;
    inner->release(inner);
}

static void finish(SimWriter *interface) {
    SimWriter *inner = of_writer(interface)->inner_writer;
    inner->finish(inner);
}

static void reset(SimWriter *interface) {
    SimWriter *inner = of_writer(interface)->inner_writer;
    inner->reset(inner);
}

SimWriter *sim_comparison_writer(SimComparison *comparison, SimWriter *writer) {
    comparison->inner_writer = writer;
    comparison->writer = (SimWriter){
        .output = writer->output,
        .write = write_step,
        .release = writer->release ? release : NULL,
        .finish = writer->finish ? finish : NULL,
        .reset = writer->reset ? reset : NULL,
    };
    return &comparison->writer;
}

SimComparison *sim_comparison_create(SimComparisonOptions options) {
    Arena *arena = options.diagnostics->arena;
    SimComparison *comparison = MAKE(arena, SimComparison, .arena = arena, .options = options);
    comparison->wanted.bytes = arena_allocate(arena, options.row_size, 1);

    for (size_t i = 0; i < HISTORY_LENGTH; i++) {
        comparison->history[i] = (SimRow){arena_allocate(arena, options.row_size, 1),
                                          NEW_ARRAY(arena, bool, options.row_size)};
    }
    return comparison;
}

SimComparisonVerdict sim_comparison_conclude(SimComparison *comparison, bool is_run_complete) {
    const SimComparisonOptions *options = &comparison->options;
    if (comparison->verdict != COMPARISON_SAME || !is_run_complete) {
        return comparison->verdict;
    }
    SimLineStatus status = expected_next(options->expected);
    if (status != LINE_READ) {
        return status == LINE_FAILED ? COMPARISON_UNREADABLE : COMPARISON_SAME;
    }
    report_error(options->diagnostics, DIAGNOSTIC_TRACE, expected_span(options->expected, SIZE_MAX),
                 "step %" PRIu64 " is expected, but the run ends before it",
                 comparison->step_count + 1);
    return COMPARISON_DIFFERENT;
}

// The steps that led to a difference

typedef struct {
    Strings cells;      // a name, then a value for each step that is kept
    const char *wanted; // NULL unless the last value is wrong
} Line;

typedef VECTOR(Line) Lines;

// `column` is NULL for the steps' numbers.
static Line line_of(const SimComparison *comparison, const SimColumn *column, const char *wanted) {
    Arena *arena = comparison->arena;
    Line line = {VECTOR_OF(arena, Strings, column ? column->name : "step"), wanted};
    uint64_t end = comparison->step_count;
    for (uint64_t step = end - MIN(end, HISTORY_LENGTH); step < end; step++) {
        PUSH(arena, line.cells,
             column ? sim_cell_spelling(arena, column, comparison->history[step % HISTORY_LENGTH])
                    : text_format(arena, "%" PRIu64, step + 1));
    }
    return line;
}

static Lines choose_lines(const SimComparison *comparison) {
    Lines lines = {0};
    PUSH(comparison->arena, lines, line_of(comparison, NULL, NULL));
    size_t input_count = 0;
    size_t right_count = 0;
    size_t wrong_count = 0;
    for (size_t i = 0; i < comparison->options.columns.count; i++) {
        const SimColumn *column = &comparison->options.columns.items[i];
        const char *wanted = pointer_map_get(&comparison->mismatches, column);
        size_t *count = wanted ? &wrong_count : column->is_input ? &input_count : &right_count;
        if (*count < MOST_LINES_OF_A_KIND) {
            PUSH(comparison->arena, lines, line_of(comparison, column, wanted));
            ++*count;
        }
    }
    return lines;
}

void sim_comparison_print_context(const SimComparison *comparison, FILE *stream) {
    if (comparison->mismatches.count == 0) {
        return;
    }
    Lines lines = choose_lines(comparison);
    int widths[1 + HISTORY_LENGTH] = {0};
    FOR_EACH (line, lines) {
        FOR_EACH (cell, line.cells) {
            widths[cell_index] = MAX(widths[cell_index], (int)strlen(cell));
        }
    }
    FOR_EACH (line, lines) {
        FOR_EACH (cell, line.cells) {
            fprintf(stream, cell_index == 0 ? "  %-*s |" : " %*s", widths[cell_index], cell);
        }
        if (line.wanted) {
            fprintf(stream, "  <- expected %s", line.wanted);
        }
        fputc('\n', stream);
    }
    size_t left_out = comparison->options.columns.count + 1 - lines.count;
    if (left_out > 0) {
        fprintf(stream, "  and %zu more columns\n", left_out);
    }
}
