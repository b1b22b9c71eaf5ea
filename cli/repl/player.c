// Steps an interpreter, storing each of the script's settings when its step comes, and keeps the
// latest rows in a ring to draw them.
#include "cli/repl/player.h"

#include "cli/common/output.h"
#include "simulation/trace/row/cell.h"

#include <inttypes.h>
#include <string.h>

enum {
    MOST_RECENT_STEPS = 100,
    MOST_RECENT_BYTES = 1 << 24,
};

static SimRow row_create(Arena *arena, size_t size) {
    return (SimRow){arena_allocate(arena, size, 1), NEW_ARRAY(arena, bool, size)};
}

Player *player_create(const View *view) {
    Arena *arena = arena_create();
    Player *player = NEW(arena, Player);
    size_t size = sim_row_layout_size(&view->run.layout);
    *player = (Player){
        .arena = arena,
        .view = view,
        .diagnostics = {.arena = arena},
        .row = row_create(arena, size),
        .recent_count = size * MOST_RECENT_STEPS <= MOST_RECENT_BYTES
                            ? MOST_RECENT_STEPS
                            : MOST_RECENT_BYTES / size + 1,
    };
    player->recent = NEW_ARRAY(arena, SimRow, player->recent_count);
    for (size_t i = 0; i < player->recent_count; i++) {
        player->recent[i] = row_create(arena, size);
    }
    // An input starts at zero, or at the nearest value that its subrange allows.
    FOR_EACH (column, view->run.layout.columns) {
        if (column.is_input && column.has_range && (column.low > 0 || column.high < 0)) {
            sim_row_store(player->row, column.offset, column.size,
                          (uint64_t)(column.low > 0 ? column.low : column.high));
        }
    }
    player->engine = driver_interpreter(&view->run, &player->diagnostics);
    return player;
}

void player_destroy(Player *player) {
    if (player) {
        arena_destroy(player->arena);
    }
}

static void store_settings(Player *player, const Script *script) {
    for (; player->next_setting < script->settings.count; player->next_setting++) {
        Setting setting = script->settings.items[player->next_setting];
        if (setting.step > player->step_count) {
            return;
        }
        const SimColumn *column = view_column(player->view, setting.column);
        if (column && column->is_input) {
            script_store_input(column, setting.value, player->row);
        }
    }
}

SimStepOutcome player_step(Player *player, const Script *script) {
    if (script) {
        store_settings(player, script);
    }
    const SimRowLayout *layout = &player->view->run.layout;
    SimRow row = player->row;
    SimStepOutcome outcome =
        player->engine->step(player->engine, row.bytes + layout->input_offset, row.bytes);
    if (outcome.failure) {
        memset(row.is_nil, true, layout->output_size);
    } else {
        memcpy(row.is_nil, outcome.is_nil, layout->output_size);
    }
    SimRow copy = player->recent[player->step_count++ % player->recent_count];
    memcpy(copy.bytes, row.bytes, sim_row_layout_size(layout));
    memcpy(copy.is_nil, row.is_nil, layout->output_size);
    return outcome;
}

void player_draw(const Player *player, uint64_t count) {
    count = count < player->step_count ? count : player->step_count;
    count = count < player->recent_count ? count : player->recent_count;
    Arena *scratch = arena_create();
    SimTraceOutput output = trace_output_to(stdout, NULL);
    output.steps_before = player->step_count - count;
    SimWriter *writer = sim_table_writer_create(scratch, player->view->run.layout.columns, output);
    for (uint64_t step = output.steps_before; step < player->step_count; step++) {
        writer->write(writer, player->recent[step % player->recent_count]);
    }
    sim_writer_finish(writer);
    arena_destroy(scratch);
}

const char *player_cell(const Player *player, const SimColumn *column, TextBuilder *buffer) {
    while (buffer->length <= sim_cell_longest(column)) {
        text_append_bytes(buffer, " ", 1);
    }
    buffer->characters[sim_cell_print(column, player->row, buffer->characters)] = '\0';
    return buffer->characters;
}

// Sample inputs are easy to follow by eye, and differ from one column to the next.
static const char *sample_value(Arena *arena, const SimColumn *column, size_t index, size_t step) {
    // Two steps low, then three high, so that both edges and levels show.
    bool is_high = (step + 2 * index) % 5 >= 2;
    switch (column->kind) {
    case COLUMN_BOOL:
        return is_high ? "true" : "false";
    case COLUMN_SIGNED:
    case COLUMN_UNSIGNED:
    case COLUMN_REAL:
        return text_format(arena, "%zu", index % 2 == 0 ? step + 1 : USUAL_STEPS_SHOWN - step);
    case COLUMN_CHAR:
        return text_format(arena, "'%c'", (char)('a' + step));
    case COLUMN_ENUM:
        return column->constructors[(step / 2 + index) % column->constructor_count];
    case COLUMN_UNIT:
        break;
    }
    return is_high ? "()" : ".";
}

void player_preview(const View *view) {
    Player *player = player_create(view);
    SimStepOutcome outcome = {0};
    for (size_t step = 0; step < USUAL_STEPS_SHOWN && !outcome.failure; step++) {
        FOR_EACH (column, view->run.layout.columns) {
            if (column.is_input) { // a value outside a subrange leaves the one before
                script_store_input(
                    &column, sample_value(player->arena, &column, column_index, step), player->row);
            }
        }
        outcome = player_step(player, NULL);
    }
    if (view->run.layout.has_inputs) {
        puts("On sample inputs:");
    }
    player_draw(player, USUAL_STEPS_SHOWN);
    player_destroy(player);
}
