// What a run leaves once it has ended: a summary of its outputs, how well it kept its pace, and the
// trace that made it fail.
#include "cli/commands/run/run.h"

#include "simulation/trace/row/cell.h"
#include "support/files.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

// The summary

// One output's line.
typedef struct {
    Arena *arena;
    FILE *stream;
    SimColumn column;
    uint64_t step_count;
    const char *separator;
} Line;

static void print_item(Line *line, const char *name, const char *text) {
    fprintf(line->stream, "%s%s %s", line->separator, name, text);
    line->separator = ", ";
}

static void print_count(Line *line, const char *name, uint64_t count) {
    double percent = 100 * (double)count / (double)line->step_count;
    print_item(line, name, text_format(line->arena, "%" PRIu64 " (%.1f%%)", count, percent));
}

static void print_count_if_any(Line *line, const char *name, uint64_t count) {
    if (count > 0) {
        print_count(line, name, count);
    }
}

// As a trace would spell it.
static void print_value(Line *line, const char *name, BackendTallyValue value) {
    SimColumn column = line->column;
    column.offset = 0;
    column.guard = NULL;
    if (column.kind == COLUMN_REAL && column.size == sizeof(float)) {
        memcpy(&value, &(float){(float)value.real}, sizeof(float));
    }
    print_item(line, name,
               sim_cell_spelling(line->arena, &column, (SimRow){.bytes = (unsigned char *)&value}));
}

static void print_extremes(Line *line, const BackendTally *tally) {
    bool is_all_nan = line->column.kind == COLUMN_REAL && tally->least.real > tally->greatest.real;
    print_value(line, "min", is_all_nan ? tally->last : tally->least);
    print_value(line, "max", is_all_nan ? tally->last : tally->greatest);
}

static void print_mean(Line *line, double sum, uint64_t count) {
    double mean = sum / (double)count;
    bool is_long = fabs(mean) >= 1e5 && fabs(mean) < 1e15; // but easier read without an exponent
    print_item(line, "mean",
               isnan(mean) ? "nan" : text_format(line->arena, is_long ? "%.1f" : "%.6g", mean));
}

static void print_present(Line *line, const BackendTally *tally) {
    const SimColumn *column = &line->column;
    switch (column->kind) {
    case COLUMN_BOOL:
        print_count(line, "true", (uint64_t)tally->sum.integer);
        print_count(line, "false", tally->count - (uint64_t)tally->sum.integer);
        break;
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
        print_extremes(line, tally);
        print_mean(line, (double)tally->sum.integer, tally->count);
        break;
    case COLUMN_REAL:
        print_extremes(line, tally);
        print_mean(line, tally->sum.real, tally->count);
        break;
    case COLUMN_CHAR:
        print_extremes(line, tally);
        break;
    case COLUMN_ENUM:
        for (size_t i = 0; i < column->constructor_count; i++) {
            print_count(line, column->constructors[i], tally->occurrences[i]);
        }
        print_count_if_any(line, "out of range", tally->occurrences[column->constructor_count]);
        break;
    case COLUMN_UNIT:
        print_count(line, "present", tally->count);
        return;
    }
    print_value(line, "last", tally->last);
}

void print_summary(Arena *arena, const SimSummary *summary, uint64_t step_count, FILE *stream) {
    fprintf(stream, "%" PRIu64 " step%s\n", step_count, text_plural(step_count));
    if (step_count == 0) {
        return;
    }
    size_t width = 0;
    FOR_EACH (column, summary->columns) {
        width = strlen(column.name) > width ? strlen(column.name) : width;
    }
    FOR_EACH (column, summary->columns) {
        const BackendTally *tally = &summary->tallies[column_index];
        uint64_t nil_count = summary->nil_counts[column_index];
        Line line = {arena, stream, column, step_count, "  "};
        fprintf(stream, "%-*s", (int)width, column.name);
        if (tally->count > 0) {
            print_present(&line, tally);
        }
        print_count_if_any(&line, "nil", nil_count);
        print_count_if_any(&line, "absent", step_count - tally->count - nil_count);
        fputc('\n', stream);
    }
}

// The pace

static const char *duration(Arena *arena, double nanoseconds) {
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double amount = nanoseconds;
    size_t unit = 0;
    for (; amount >= 1000 && unit + 1 < COUNT_OF(units); unit++) {
        amount /= 1000;
    }
    return text_format(arena, "%.4g %s", amount, units[unit]);
}

void print_pace(Arena *arena, const SimPace *pace, FILE *stream) {
    if (pace->step_count == 0) {
        return;
    }
    fprintf(stream, "sheen: %" PRIu64 " step%s at a period of %s: %" PRIu64 " overrun%s",
            pace->step_count, text_plural(pace->step_count), duration(arena, (double)pace->period),
            pace->overrun_count, text_plural(pace->overrun_count));
    if (pace->overrun_count > 0) {
        fprintf(stream, " (the first at step %" PRIu64 ", the worst by %s)", pace->first_overrun,
                duration(arena, (double)pace->longest_overrun));
    }
    fprintf(stream, "; jitter %s on average, %s at most\n",
            duration(arena, pace->total_delay / (double)pace->step_count),
            duration(arena, (double)pace->longest_delay));
}

// The trace of a failure

enum {
    LARGEST_COUNTEREXAMPLE = 256 << 20 // in bytes
};

static FILE *create_new_file(const Invocation *invocation, const char **path) {
    Arena *arena = invocation->arena;
    const char *stem = path_without_extension(arena, path_name(invocation->driver.options.file));
    *path = text_format(arena, "%s.failure.csv", stem);
    for (unsigned number = 2;; number++) {
        FILE *file = fopen(*path, "wx");
        if (file || errno != EEXIST) {
            return file;
        }
        *path = text_format(arena, "%s.failure-%u.csv", stem, number);
    }
}

static bool write_rows(Arena *arena, const SimMonitor *monitor, SimRows rows, FILE *file) {
    SimColumns columns = {0};
    FOR_EACH (column, monitor->layout.columns) {
        column.is_input = false; // or the writer would leave it out
        PUSH(arena, columns, column);
    }
    SimWriter *writer = sim_csv_writer_create(arena, columns, (SimTraceOutput){.stream = file});
    for (size_t i = 0; i < rows.count; i++) {
        writer->write(writer, (SimRow){.bytes = rows.bytes + (i * sim_monitor_row_size(monitor))});
    }
    bool is_written = sim_writer_flush(writer);
    return fclose(file) == 0 && is_written;
}

static void save(Invocation *invocation, const SimMonitor *judge, SimRows rows,
                 uint64_t step_count) {
    const char *path = NULL;
    FILE *file = create_new_file(invocation, &path);
    if (!file || !write_rows(invocation->arena, judge, rows, file)) {
        write_failure(invocation, path);
        if (file) {
            remove(path);
        }
        return;
    }
    fprintf(stderr, "Saved %s, which fails at step %zu", path, rows.count);
    if (rows.count < step_count) {
        fprintf(stderr, " instead of %" PRIu64, step_count);
    }
    fputs("; replay it with --input.\n", stderr);
}

void save_counterexample(Invocation *invocation, DriverRun *run, uint64_t step_count) {
    if (!run->monitor.layout.has_inputs) {
        return;
    }
    if (step_count > LARGEST_COUNTEREXAMPLE / sim_monitor_row_size(&run->monitor)) {
        fputs("The run is too long to save; the same --seed repeats it.\n", stderr);
        return;
    }
    SimRandomOptions random = random_options(invocation, &run->monitor, &run->layout);
    SimRows rows;
    const SimMonitor *judge =
        driver_shrink_failure(&invocation->driver, run, random, step_count, &rows);
    save(invocation, judge, rows, step_count);
}
