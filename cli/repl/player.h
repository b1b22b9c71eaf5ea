// A run of a view in the interpreter. No state is ever saved: to go back is to play the script
// again from the start, which is exact because a node is deterministic.
#pragma once

#include "cli/repl/model.h"
#include "cli/repl/script.h"

enum {
    USUAL_STEPS_SHOWN = 10
};

typedef struct {
    Arena *arena;
    const View *view;
    SimEngine *engine;
    Diagnostics diagnostics;
    uint64_t step_count;
    size_t next_setting; // those before it have been stored in `row`
    SimRow row;          // of the latest step
    SimRow *recent;      // a ring of copies
    size_t recent_count;
} Player;

Player *player_create(const View *view);
void player_destroy(Player *player); // takes NULL too

// `script` may be NULL, and may have changed since the last call, but not for steps that are past.
SimStepOutcome player_step(Player *player, const Script *script);

// Draws the latest steps: `count` of them, if it still has that many.
void player_draw(const Player *player, uint64_t count);
// The latest value of a column, as a trace spells it. It lasts until `buffer` is used again.
const char *player_cell(const Player *player, const SimColumn *column, TextBuilder *buffer);

// Draws the first steps of a view on sample inputs, with a player of its own.
void player_preview(const View *view);
