// Replaces the current model. The new version of the current node replays the script side by side
// with the old one, to find the first step at which their outputs differ.
#include "cli/repl/repl.h"

#include <inttypes.h>

enum {
    STEPS_BETWEEN_POLLS = 64
};

static FrontendPrompt prompt_without_expression(Repl *repl) {
    FrontendPrompt all = model_prompt(repl->call.arena, repl->model);
    FrontendPrompt prompt = {.language = all.language};
    FOR_EACH (entry, all.entries) {
        entry.is_shown = false;
        if (entry.is_needed) {
            PUSH(repl->call.arena, prompt.entries, entry);
        }
    }
    return prompt;
}

FrontendPrompt current_prompt(Repl *repl) {
    return repl->view && view_is_expression(repl->view)
               ? model_prompt(repl->call.arena, repl->model)
               : prompt_without_expression(repl);
}

FrontendPrompt prompt_showing(Repl *repl, FrontendEntry entry) {
    FrontendPrompt prompt = prompt_without_expression(repl);
    prompt.language = entry.language;
    PUSH(repl->call.arena, prompt.entries, entry);
    return prompt;
}

Model *repl_recompile(Repl *repl) {
    FrontendPrompt prompt = current_prompt(repl);
    return model_compile(&repl->call.driver, &prompt, PRINT_ERRORS);
}

static void replace_current(Repl *repl, Model *model, View *view, Player *player) {
    player_destroy(repl->player);
    model_destroy(repl->model);
    repl->model = model;
    repl->view = view;
    repl->player = player;
}

void repl_switch_to(Repl *repl, Model *model, View *view) {
    replace_current(repl, model, view, view ? player_create(view) : NULL);
    script_destroy(repl->script);
    repl->script = script_create();
    repl->is_chosen = false;
}

bool repl_is_interrupted(Repl *repl, const Player *player) {
    if (player->step_count % STEPS_BETWEEN_POLLS != 0 || !console_take_interrupt()) {
        return false;
    }
    if (console_is_terminal(repl->console)) {
        putchar('\n'); // after the terminal's own ^C
    }
    return true;
}

static bool replay_step(Repl *repl, Player *player) {
    player_step(player, repl->script);
    player->diagnostics.reported.count = 0; // they were printed when the step was first taken
    if (repl_is_interrupted(repl, player)) {
        puts("Interrupted while replaying, so nothing has changed.");
        return false;
    }
    return true;
}

Player *repl_replay(Repl *repl, const View *view, uint64_t steps) {
    Player *player = player_create(view);
    while (player->step_count < steps) {
        if (!replay_step(repl, player)) {
            player_destroy(player);
            return NULL;
        }
    }
    return player;
}

typedef struct {
    const SimColumn *before;
    const SimColumn *after;
} Pair;

typedef struct {
    Player *before;
    Player *after;
    VECTOR(Pair) pairs;
    TextBuilder cells[2];
    TextBuilder report;
} Comparison;

static bool is_output(const View *view, const SimColumn *column) {
    return column && !column->is_input && column->offset < view->watched_offset;
}

// Pairs the outputs that both versions have, by name, and notes those that only one has.
static void pair_outputs(Arena *arena, Comparison *comparison) {
    const View *before = comparison->before->view;
    const View *after = comparison->after->view;
    FOR_EACH (column, before->run.layout.columns) {
        const SimColumn *counterpart = view_column(after, column.name);
        if (is_output(before, &column) && is_output(after, counterpart)) {
            PUSH(arena, comparison->pairs,
                 (Pair){&before->run.layout.columns.items[column_index], counterpart});
        } else if (is_output(before, &column)) {
            text_append(&comparison->report, "`%s` is no longer an output.\n", column.name);
        }
    }
    FOR_EACH (column, after->run.layout.columns) {
        if (is_output(after, &column) && !is_output(before, view_column(before, column.name))) {
            text_append(&comparison->report, "`%s` is a new output.\n", column.name);
        }
    }
}

// Notes, once for each input, a setting that the new version cannot take.
static void note_lost_inputs(Repl *repl, Comparison *comparison) {
    const SimRowLayout *layout = &comparison->after->view->run.layout;
    SimRow row = {arena_allocate(repl->call.arena, sim_row_layout_size(layout), 1), NULL};
    PointerMap noted = {0};
    FOR_EACH (setting, repl->script->settings) {
        const SimColumn *old = view_column(comparison->before->view, setting.column);
        const SimColumn *column = view_column(comparison->after->view, setting.column);
        if (old && old->is_input && !pointer_map_get(&noted, old) &&
            !(column && column->is_input && script_store_input(column, setting.value, row))) {
            pointer_map_put(repl->call.arena, &noted, old, repl);
            text_append(&comparison->report,
                        "`%s = %s` no longer fits an input, and is left out.\n", setting.column,
                        setting.value);
        }
    }
}

// Notes each output that differs at the latest step. Returns whether any does.
static bool note_difference(Comparison *comparison) {
    bool differs = false;
    FOR_EACH (pair, comparison->pairs) {
        const char *before = player_cell(comparison->before, pair.before, &comparison->cells[0]);
        const char *after = player_cell(comparison->after, pair.after, &comparison->cells[1]);
        if (text_equal(before, after)) {
            continue;
        }
        if (!differs) {
            text_append(&comparison->report, "The first change is at step %" PRIu64 ":\n",
                        comparison->after->step_count);
        }
        text_append(&comparison->report, "  `%s` was %s, and is now %s\n", pair.after->name, before,
                    after);
        differs = true;
    }
    return differs;
}

// Like repl_replay, but it also prints how the outputs differ from the current ones.
static Player *replay_and_compare(Repl *repl, const View *view, uint64_t steps) {
    Arena *arena = repl->call.arena;
    Comparison comparison = {
        .before = player_create(repl->view),
        .after = player_create(view),
        .cells = {{.arena = arena}, {.arena = arena}},
        .report = {.arena = arena},
    };
    pair_outputs(arena, &comparison);
    note_lost_inputs(repl, &comparison);
    bool differs = false;
    bool is_running = true;
    while (is_running && comparison.after->step_count < steps) {
        is_running = replay_step(repl, comparison.after);
        if (!differs) {
            player_step(comparison.before, repl->script);
            differs = note_difference(&comparison);
        }
    }
    player_destroy(comparison.before);
    if (!is_running) {
        player_destroy(comparison.after);
        return NULL;
    }
    if (differs) {
        player_draw(comparison.after, USUAL_STEPS_SHOWN);
    }
    bool is_node = !view_is_expression(view); // an expression that is not affected needs no mention
    fputs(differs || is_node ? text_finish(&comparison.report) : "", stdout);
    if (!differs && is_node) {
        printf("No output changed in %" PRIu64 " step%s.\n", steps, text_plural(steps));
    }
    return comparison.after;
}

bool repl_resume(Repl *repl, Model *model, View *view, bool reports_changes) {
    uint64_t steps = repl->player->step_count;
    Player *player =
        (reports_changes && steps > 0 ? replay_and_compare : repl_replay)(repl, view, steps);
    if (!player) {
        model_destroy(model);
        return false;
    }
    replace_current(repl, model, view, player);
    return true;
}

void draw_recent(const Repl *repl, uint64_t steps_taken) {
    bool is_too_many = steps_taken > repl->player->recent_count;
    if (repl->player->step_count == 0) {
        puts("At the start: no step has been taken.");
    } else {
        player_draw(repl->player, is_too_many || steps_taken < USUAL_STEPS_SHOWN ? USUAL_STEPS_SHOWN
                                                                                 : steps_taken);
    }
}
