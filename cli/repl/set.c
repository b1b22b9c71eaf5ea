// `:set x = 1 2 3, a = [0, 1]`. Values are spelt as in a trace, and brackets and commas are only
// separators. The values fill the input's scalars in order; once each has one, further values are
// for the next step.
#include "cli/repl/repl.h"
#include "simulation/trace/row/cell.h"

#include <string.h>

#define SEPARATORS " \t,;[]{}"

typedef struct {
    Repl *repl;
    Request request;
    const char *next; // in the request's text
    SimRow row;       // to try values in
    VECTOR(Setting) settings;
} Assignments;

static size_t name_length(const char *text) {
    return strcspn(text, " \t,;=");
}

static bool at_assignment(const char *text) {
    text += name_length(text);
    return text[strspn(text, " \t")] == '=';
}

static size_t value_length(const char *text) {
    const char *closing = text[0] == '\'' && text[1] ? strchr(text + 2, '\'') : NULL;
    return closing ? (size_t)(closing + 1 - text) : strcspn(text, SEPARATORS);
}

// Reads `name =`. Returns the columns of that input, or none after reporting an error.
static SimColumns read_target(Assignments *assignments) {
    Repl *repl = assignments->repl;
    Arena *arena = repl->call.arena;
    const char *name = text_copy(arena, assignments->next, name_length(assignments->next));
    SimColumns leaves = {0};
    Strings inputs = {0};
    FOR_EACH (column, repl->view->run.layout.columns) {
        if (column.is_input) {
            PUSH(arena, inputs, column.name);
        }
        if (column.is_input && ir_leaf_is_within(column.name, name)) {
            PUSH(arena, leaves, column);
        }
    }
    if (leaves.count == 0) {
        refuse_name(repl, assignments->request, assignments->next, strlen(name), "input", inputs);
    }
    assignments->next += strlen(name);
    assignments->next += strspn(assignments->next, " \t");
    assignments->next += *assignments->next == '=';
    return leaves;
}

static bool read_value(Assignments *assignments, const SimColumn *column, uint64_t delay) {
    Repl *repl = assignments->repl;
    Arena *arena = repl->call.arena;
    size_t length = value_length(assignments->next);
    const char *value = text_copy(arena, assignments->next, length);
    if (!script_store_input(column, value, assignments->row)) {
        refuse_part(
            repl, assignments->request, assignments->next, length, DIAGNOSTIC_TYPE,
            text_format(arena, "`%s` takes %s", column->name, sim_cell_expectation(arena, column)));
        return false;
    }
    PUSH(arena, assignments->settings,
         (Setting){repl->player->step_count + delay, column->name, value});
    assignments->next += length;
    return true;
}

static bool read_assignment(Assignments *assignments) {
    SimColumns leaves = read_target(assignments);
    if (leaves.count == 0) {
        return false;
    }
    for (size_t count = 0;; count++) {
        assignments->next += strspn(assignments->next, SEPARATORS);
        bool is_whole = count > 0 && count % leaves.count == 0;
        if (is_whole && (!*assignments->next || at_assignment(assignments->next))) {
            return true;
        }
        if (!read_value(assignments, &leaves.items[count % leaves.count], count / leaves.count)) {
            return false;
        }
    }
}

// Prints the value that each input will have at the next step.
static void list_inputs(Repl *repl) {
    Player *blank = player_create(repl->view);
    TextBuilder buffer = {.arena = repl->call.arena};
    FOR_EACH (column, repl->view->run.layout.columns) {
        if (!column.is_input) {
            continue;
        }
        const char *value = player_cell(blank, &column, &buffer);
        FOR_EACH (setting, repl->script->settings) {
            if (setting.step <= repl->player->step_count &&
                text_equal(setting.column, column.name)) {
                value = setting.value;
            }
        }
        printf("%s = %s\n", column.name, value);
    }
    player_destroy(blank);
}

void command_set(Repl *repl, Request request) {
    const SimRowLayout *layout = &repl->view->run.layout;
    if (!layout->has_inputs) {
        print_failure(&repl->call, "what is being stepped has no inputs");
        return;
    }
    if (!*request.text) {
        list_inputs(repl);
    }
    Assignments assignments = {
        .repl = repl,
        .request = request,
        .next = request.text,
        .row = {arena_allocate(repl->call.arena, sim_row_layout_size(layout), 1), NULL},
    };
    while (*assignments.next) {
        if (!read_assignment(&assignments)) {
            return;
        }
    }
    FOR_EACH (setting, assignments.settings) {
        script_set(repl->script, setting);
    }
}
