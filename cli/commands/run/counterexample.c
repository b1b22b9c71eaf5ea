#include "cli/commands/run/counterexample.h"

#include "cli/common/externals.h"
#include "cli/common/messages.h"
#include "cli/common/stages.h"
#include "ir/instrument/instrument.h"
#include "simulation/inputs/random_reader.h"
#include "simulation/inputs/shrink.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

enum {
    MOST_BYTES = 256 << 20
};

// A trial that judges --always too. There is none if that depends on what cannot be undone.
static bool create_judge(Invocation *invocation, Diagnostics *unheard, Trial *judge) {
    TrialOptions options = {
        .program = lower_again(invocation),
        .whole = lower_again(invocation),
        .judges_assertions = true,
        .link = link_options(invocation, stderr),
    };
    options.link.diagnostics = unheard;
    const char *error = NULL;
    return options.program && options.whole &&
           !ir_assert_properties(options.program, invocation->options.always) &&
           trial_create(&options, judge, &error);
}

// The run kept none of them, so that its memory did not grow.
static Rows draw_again(Invocation *invocation, const Trial *source, const Trial *judge,
                       uint64_t step_count) {
    Diagnostics unheard = {.arena = invocation->arena};
    RandomOptions options = {
        .trial = source,
        .seed = invocation->options.seed,
        .ranges = invocation->options.ranges,
        .input_offset = judge->layout.input_offset,
        .diagnostics = &unheard,
        .breaks_assertions = true,
    };
    const char *error = NULL;
    TraceReader *reader = random_reader_create(&options, &error);
    size_t size = trial_row_size(judge);
    Rows rows = {.bytes = arena_allocate(invocation->arena, step_count, size)};
    while (reader && rows.count < step_count &&
           reader->read(reader, (Row){.bytes = rows.bytes + (rows.count * size)}) == READ_STEP) {
        rows.count++;
    }
    return rows;
}

static FILE *create_new_file(const Invocation *invocation, const char **path) {
    Arena *arena = invocation->arena;
    const char *stem = path_without_extension(arena, path_name(invocation->options.file));
    *path = text_format(arena, "%s.failure.csv", stem);
    for (unsigned number = 2;; number++) {
        FILE *file = fopen(*path, "wx");
        if (file || errno != EEXIST) {
            return file;
        }
        *path = text_format(arena, "%s.failure-%u.csv", stem, number);
    }
}

static bool write_rows(Arena *arena, const Trial *trial, Rows rows, FILE *file) {
    Columns columns = {0};
    FOR_EACH (column, trial->layout.columns) {
        column.is_input = false; // or the writer would leave it out
        PUSH(arena, columns, column);
    }
    TraceWriter *writer = csv_writer_create(arena, columns, (TraceOutput){.stream = file});
    for (size_t i = 0; i < rows.count; i++) {
        writer->write(writer, (Row){.bytes = rows.bytes + (i * trial_row_size(trial))});
    }
    bool is_written = trace_writer_flush(writer);
    return fclose(file) == 0 && is_written;
}

static void save(Invocation *invocation, const Trial *judge, Rows rows, uint64_t step_count) {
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

void save_counterexample(Invocation *invocation, const Inputs *inputs, uint64_t step_count) {
    const Trial *source = &inputs->trial;
    if (!source->layout.has_inputs) {
        return;
    }
    if (step_count > MOST_BYTES / trial_row_size(source)) {
        fputs("The run is too long to save; the same --seed repeats it.\n", stderr);
        return;
    }
    Diagnostics unheard = {.arena = invocation->arena};
    Trial own = {0};
    const Trial *judge =
        invocation->options.always.count > 0 && create_judge(invocation, &unheard, &own) ? &own
                                                                                         : source;
    Rows rows = draw_again(invocation, source, judge, step_count);
    shrink_rows(judge, &rows);
    save(invocation, judge, rows, step_count);
    trial_dispose(&own);
}
