// Changes of the current model. A new version of the current node is played the script beside the
// old one, which is how the first difference is found.
#include "cli/repl/repl.h"

#include <inttypes.h>

enum {
    STEPS_BETWEEN_LOOKS = 64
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
    return repl->view && is_expression(repl->view) ? model_prompt(repl->call.arena, repl->model)
                                                   : prompt_without_expression(repl);
}

FrontendPrompt prompt_showing(Repl *repl, FrontendEntry entry) {
    FrontendPrompt prompt = prompt_without_expression(repl);
    prompt.language = entry.language;
    PUSH(repl->call.arena, prompt.entries, entry);
    return prompt;
}

static void take_over(Repl *repl, Model *model, View *view, Player *player) {
    player_destroy(repl->player);
    model_destroy(repl->model);
    repl->model = model;
    repl->view = view;
    repl->player = player;
}

void switch_to(Repl *repl, Model *model, View *view) {
    take_over(repl, model, view, view ? player_create(view) : NULL);
    script_destroy(repl->script);
    repl->script = script_create();
    repl->is_chosen = false;
}

bool is_interrupted(Repl *repl, const Player *player) {
    if (player->step_count % STEPS_BETWEEN_LOOKS != 0 || !console_take_interrupt()) {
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
    if (is_interrupted(repl, player)) {
        puts("Interrupted while replaying, so nothing has changed.");
        return false;
    }
    return true;
}

Player *replay(Repl *repl, const View *view, uint64_t steps) {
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

static void pair_outputs(Arena *arena, Comparison *comparison) {
    const View *before = comparison->before->view;
    const View *after = comparison->after->view;
    FOR_EACH (column, before->run.layout.columns) {
        const SimColumn *twin = view_column(after, column.name);
        if (is_output(before, &column) && is_output(after, twin)) {
            PUSH(arena, comparison->pairs,
                 (Pair){&before->run.layout.columns.items[column_index], twin});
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

static void note_lost_inputs(Repl *repl, Comparison *comparison) {
    const SimRowLayout *layout = &comparison->after->view->run.layout;
    SimRow row = {arena_allocate(repl->call.arena, sim_row_layout_size(layout), 1), NULL};
    PointerMap noted = {0};
    FOR_EACH (setting, repl->script->settings) {
        const SimColumn *old = view_column(comparison->before->view, setting.column);
        const SimColumn *column = view_column(comparison->after->view, setting.column);
        if (old && old->is_input && !pointer_map_get(&noted, old) &&
            !(column && column->is_input && store_input(column, setting.value, row))) {
            pointer_map_put(repl->call.arena, &noted, old, repl);
            text_append(&comparison->report,
                        "`%s = %s` no longer fits an input, and is left out.\n", setting.column,
                        setting.value);
        }
    }
}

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

// Like replay, and then says how the outputs differ from the current ones.
static Player *replay_beside(Repl *repl, const View *view, uint64_t steps) {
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
    bool goes_on = true;
    while (goes_on && comparison.after->step_count < steps) {
        goes_on = replay_step(repl, comparison.after);
        if (!differs) {
            player_step(comparison.before, repl->script);
            differs = note_difference(&comparison);
        }
    }
    player_destroy(comparison.before);
    if (!goes_on) {
        player_destroy(comparison.after);
        return NULL;
    }
    if (differs) {
        player_draw(comparison.after, USUAL_STEPS_SHOWN);
    }
    bool is_node = !is_expression(view); // an expression that is not affected needs no mention
    fputs(differs || is_node ? text_finish(&comparison.report) : "", stdout);
    if (!differs && is_node) {
        printf("No output changed in %" PRIu64 " step%s.\n", steps, text_plural(steps));
    }
    return comparison.after;
}

bool carry_on_with(Repl *repl, Model *model, View *view, bool reports_changes) {
    uint64_t steps = repl->player->step_count;
    Player *player = (reports_changes && steps > 0 ? replay_beside : replay)(repl, view, steps);
    if (!player) {
        model_destroy(model);
        return false;
    }
    take_over(repl, model, view, player);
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
