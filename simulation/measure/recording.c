// Reads each step, runs the monitor on it to learn which inputs are present and whether the
// assertions hold, and appends its bytes to the recording.
#include "simulation/measure/recording.h"

#include "simulation/trace/row/cell.h"
#include "support/numbers.h"

#include <string.h>
#include <sys/param.h>

#define LARGEST_RECORDING ((size_t)1 << 29)

enum {
    MOST_STEPS = 20 * 1000 * 1000
};

static SimRow blank_row(Arena *arena, const SimRowLayout *layout) {
    return (SimRow){.bytes = arena_allocate(arena, sim_row_layout_size(layout), 1)};
}

// Checks a row that has just been read, after `count` others, and sets its flags of presence.
static SimRecordingEnd try_row(const SimMonitor *monitor, void *state, SimReader *reader,
                               SimRow row, size_t count, Diagnostics *diagnostics) {
    if (reader->is_after_reset && count > 0) {
        report_error(diagnostics, DIAGNOSTIC_TRACE, NO_SPAN,
                     "a benchmark measures one run, but the trace has `#reset` after step %zu; "
                     "stop there with --steps",
                     count);
        return RECORDING_REFUSED;
    }
    uint32_t failed = monitor_step(monitor, state, row, false).failed_assertion;
    if (!reader->confirm(reader, row)) {
        return RECORDING_REFUSED;
    }
    if (failed != 0) {
        report_error(diagnostics, DIAGNOSTIC_TRACE, monitor->program->assertions.items[failed - 1],
                     "this assertion failed at step %zu", count + 1);
        return RECORDING_ASSERTION_FAILED;
    }
    return RECORDING_DONE;
}

SimRecordingEnd sim_record_inputs(const SimMonitor *monitor, SimReader *reader, uint64_t most_steps,
                                  Diagnostics *diagnostics, SimRecording *recording) {
    Arena *arena = diagnostics->arena;
    const SimRowLayout *layout = &monitor->layout;
    SimRow row = blank_row(arena, layout);
    void *state = arena_allocate(arena, monitor->state_size, 1);
    monitor_reset(monitor, state);
    TextBuilder inputs = {.arena = arena};
    TextBuilder presence = {.arena = arena};
    size_t count = 0;
    for (; count < most_steps; count++) {
        memset(row.bytes + layout->input_offset, 0, layout->input_size);
        SimReadStatus status = reader->read(reader, row);
        if (status == READ_END) {
            break;
        }
        if (status == READ_REFUSED) {
            return RECORDING_REFUSED;
        }
        SimRecordingEnd end = try_row(monitor, state, reader, row, count, diagnostics);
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
    *recording = (SimRecording){layout, count, text_finish(&inputs), text_finish(&presence)};
    return RECORDING_DONE;
}

const void *recorded_inputs(const SimRecording *recording, size_t index) {
    return recording->inputs + (index * recording->layout->input_size);
}

static void fill_row(SimRow row, const SimRecording *recording, size_t index) {
    const SimRowLayout *layout = recording->layout;
    memcpy(row.bytes, recording->presence + (index * layout->output_size), layout->output_size);
    memcpy(row.bytes + layout->input_offset, recorded_inputs(recording, index), layout->input_size);
}

SimRow sim_recorded_row(Arena *arena, const SimRecording *recording, size_t index) {
    SimRow row = blank_row(arena, recording->layout);
    fill_row(row, recording, index);
    return row;
}

static uint64_t hash_line(uint64_t hash, const char *text, size_t length) {
    return fnv_append(fnv_append(hash, text, length), "\n", 1);
}

// Stored results hold this number, so its definition may never change: the sum, over the columns,
// of the FNV-1a of the name and the cells as a trace spells them, each followed by a newline.
uint64_t sim_recording_digest(Arena *arena, const SimRecording *recording) {
    SimColumns columns = recording->layout->columns;
    uint64_t *hashes = NEW_ARRAY(arena, uint64_t, columns.count);
    size_t longest = 0;
    FOR_EACH (column, columns) {
        hashes[column_index] = hash_line(FNV_BASIS, column.name, strlen(column.name));
        longest = MAX(longest, sim_cell_longest(&column));
    }
    char *cell = arena_allocate(arena, longest, 1);
    SimRow row = blank_row(arena, recording->layout);
    for (size_t step = 0; step < recording->step_count; step++) {
        fill_row(row, recording, step);
        FOR_EACH (column, columns) {
            hashes[column_index] =
                hash_line(hashes[column_index], cell, sim_cell_print(&column, row, cell));
        }
    }
    uint64_t sum = 0;
    for (size_t i = 0; i < columns.count; i++) {
        sum += hashes[i];
    }
    return sum;
}
