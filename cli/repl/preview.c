// The first steps of a node that has just been typed, on inputs that are easy to follow by eye.
#include "cli/repl/repl.h"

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

void preview(const View *view) {
    Player *player = player_create(view);
    SimStepOutcome outcome = {0};
    for (size_t step = 0; step < USUAL_STEPS_SHOWN && !outcome.failure; step++) {
        FOR_EACH (column, view->run.layout.columns) {
            if (column.is_input) { // a value outside a subrange leaves the one before
                store_input(&column, sample_value(player->arena, &column, column_index, step),
                            player->row);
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
