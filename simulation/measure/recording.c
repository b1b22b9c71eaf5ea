// Reads each step, runs the input filter on it to learn which inputs are present and whether the
// assertions hold, and appends its bytes to the recording.
#include "simulation/measure/recording.h"

#include "simulation/trace/row/cell.h"
#include "support/numbers.h"

#include <string.h>

#define LARGEST_RECORDING ((size_t)1 << 29)

enum {
    MOST_STEPS = 20 * 1000 * 1000
};

static Row blank_row(Arena *arena, const RowLayout *layout) {
    return (Row){.bytes = arena_allocate(arena, row_layout_size(layout), 1)};
}

// `count` steps have come before it.
static RecordingEnd try_row(const Trial *trial, void *state, TraceReader *reader, Row row,
                            size_t count, Diagnostics *diagnostics) {
    if (reader->is_after_reset && count > 0) {
        report_error(diagnostics, DIAGNOSTIC_TRACE, NO_SPAN,
                     "a benchmark measures one run, but the trace has `#reset` after step %zu; "
                     "stop there with --steps",
                     count);
        return RECORDING_REFUSED;
    }
    uint32_t failed = trial_step(trial, state, row, false).failed_assertion;
    if (!reader->confirm(reader, row)) {
        return RECORDING_REFUSED;
    }
    if (failed != 0) {
        report_error(diagnostics, DIAGNOSTIC_TRACE, trial->program->assertions.items[failed - 1],
                     "this assertion failed at step %zu", count + 1);
        return RECORDING_ASSERTION_FAILED;
    }
    return RECORDING_DONE;
}

RecordingEnd record_inputs(const Trial *trial, TraceReader *reader, uint64_t most_steps,
                           Diagnostics *diagnostics, Recording *recording) {
    Arena *arena = diagnostics->arena;
    const RowLayout *layout = &trial->layout;
    Row row = blank_row(arena, layout);
    void *state = arena_allocate(arena, trial->state_size, 1);
    trial_reset(trial, state);
    TextBuilder inputs = {.arena = arena};
    TextBuilder presence = {.arena = arena};
    size_t count = 0;
    for (; count < most_steps; count++) {
        memset(row.bytes + layout->input_offset, 0, layout->input_size);
        ReadStatus status = reader->read(reader, row);
        if (status == READ_END) {
            break;
        }
        if (status == READ_REFUSED) {
            return RECORDING_REFUSED;
        }
        RecordingEnd end = try_row(trial, state, reader, row, count, diagnostics);
        if (end != RECORDING_DONE) {
            return end;
        }
        if (count == MOST_STEPS || inputs.length > LARGEST_RECORDING) {
            report_error(
                diagnostics, DIAGNOSTIC_LIMIT, NO_SPAN,
                "a benchmark holds only %zu steps of this node; ask for fewer with --steps", count);
            return RECORDING_REFUSED;
        }
        text_append_bytes(&inputs, (char *)row.bytes + layout->input_offset, layout->input_size);
        text_append_bytes(&presence, (char *)row.bytes, layout->output_size);
    }
    *recording = (Recording){layout, count, text_finish(&inputs), text_finish(&presence)};
    return RECORDING_DONE;
}

const void *recorded_inputs(const Recording *recording, size_t index) {
    return recording->inputs + (index * recording->layout->input_size);
}

static void fill_row(Row row, const Recording *recording, size_t index) {
    const RowLayout *layout = recording->layout;
    memcpy(row.bytes, recording->presence + (index * layout->output_size), layout->output_size);
    memcpy(row.bytes + layout->input_offset, recorded_inputs(recording, index), layout->input_size);
}

Row recorded_row(Arena *arena, const Recording *recording, size_t index) {
    Row row = blank_row(arena, recording->layout);
    fill_row(row, recording, index);
    return row;
}

static uint64_t hash_line(uint64_t hash, const char *text, size_t length) {
    return fnv_append(fnv_append(hash, text, length), "\n", 1);
}

// Stored results hold this number, so its definition may never change: the sum, over the columns,
// of the FNV-1a of the name and the cells as a trace spells them, each followed by a newline.
uint64_t recording_digest(Arena *arena, const Recording *recording) {
    Columns columns = recording->layout->columns;
    uint64_t *hashes = NEW_ARRAY(arena, uint64_t, columns.count);
    size_t longest = 0;
    FOR_EACH (column, columns) {
        hashes[column_index] = hash_line(FNV_BASIS, column.name, strlen(column.name));
        longest = cell_longest(&column) > longest ? cell_longest(&column) : longest;
    }
    char *cell = arena_allocate(arena, longest, 1);
    Row row = blank_row(arena, recording->layout);
    for (size_t step = 0; step < recording->step_count; step++) {
        fill_row(row, recording, step);
        FOR_EACH (column, columns) {
            hashes[column_index] =
                hash_line(hashes[column_index], cell, cell_print(&column, row, cell));
        }
    }
    uint64_t sum = 0;
    for (size_t i = 0; i < columns.count; i++) {
        sum += hashes[i];
    }
    return sum;
}
