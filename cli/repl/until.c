// `:until` compiles its condition as a node of its own, whose inputs are the variables that it
// names. So the condition may be any expression. The nodes that it calls start afresh at each
// command.
#include "cli/repl/repl.h"

#include <ctype.h>
#include <inttypes.h>
#include <string.h>

enum {
    MOST_UNATTENDED_STEPS = 1000000 // from a pipe, where nobody may be there to press Ctrl-C
};

static bool is_in_name(char character) {
    return isalnum((unsigned char)character) || character == '_';
}

// Whether the text holds the name as a whole, or else followed by a field or an index.
static bool mentions(const char *text, const char *name) {
    for (const char *at = strstr(text, name); at; at = strstr(at + 1, name)) {
        if ((at == text || (!is_in_name(at[-1]) && at[-1] != '.')) &&
            !is_in_name(at[strlen(name)])) {
            return true;
        }
    }
    return false;
}

static bool is_shown(const View *view, const char *variable) {
    FOR_EACH (column, view->run.layout.columns) {
        if (ir_leaf_is_within(column.name, variable)) {
            return true;
        }
    }
    return false;
}

static bool watch_mentioned(Repl *repl, const char *condition) {
    Strings watches = current_watches(repl);
    FOR_EACH (variable, repl->view->accepted_names) {
        if (mentions(condition, variable) && !is_shown(repl->view, variable)) {
            PUSH(repl->call.arena, watches, variable);
        }
    }
    return watches.count == repl->view->watches.count || watch_only(repl, watches);
}

// The type to declare for an input of the condition. NULL leaves it to inference, which finds an
// enumeration from the constructor that it is compared with.
static const char *type_name(Repl *repl, const SimColumn *column) {
    const FrontendOptions *options = &repl->call.driver.options.frontend;
    unsigned bits = 8 * column->size;
    bool is_lustre = repl->model->prompt.language == LANGUAGE_LUSTRE;
    switch (column->kind) {
    case COLUMN_BOOL:
        return "bool";
    case COLUMN_SIGNED:
        return bits == options->int_bits ? "int" : text_format(repl->call.arena, "int%u", bits);
    case COLUMN_UNSIGNED:
        return text_format(repl->call.arena, "uint%u", bits);
    case COLUMN_REAL:
        if (bits == options->real_bits) {
            return is_lustre ? "real" : "float";
        }
        return text_format(repl->call.arena, "float%u", bits);
    case COLUMN_CHAR:
    case COLUMN_ENUM:
    case COLUMN_UNIT:
        break;
    }
    return NULL;
}

// Whether a column is named by a variable's path, and not by the text of an expression.
static bool is_path(const char *name) {
    for (const char *at = name; *at; at++) {
        if (!is_in_name(*at) && !strchr(".[]'", *at)) {
            return false;
        }
    }
    return !isdigit((unsigned char)*name);
}

static Model *compile_condition(Repl *repl, Request request) {
    FrontendPrompt prompt = prompt_showing(repl, expression_entry(repl, request));
    FOR_EACH (column, repl->view->run.layout.columns) {
        bool is_repeated = view_column(repl->view, column.name)->offset != column.offset;
        if (mentions(request.text, column.name) && !is_repeated && is_path(column.name)) {
            PUSH(repl->call.arena, prompt.inputs,
                 (FrontendPromptInput){column.name, type_name(repl, &column)});
        }
    }
    return model_compile(&repl->call.driver, &prompt, PRINT_NEW_WARNINGS);
}

// Steps the condition on the current values. If one is absent or nil, it takes no step and returns
// false.
static bool holds(Repl *repl, Player *checker, TextBuilder *buffer) {
    FOR_EACH (input, checker->view->run.layout.columns) {
        const SimColumn *column = input.is_input ? view_column(repl->view, input.name) : NULL;
        const char *value = column ? player_cell(repl->player, column, buffer) : NULL;
        if (value && (text_equal(value, ".") || !script_store_input(&input, value, checker->row))) {
            return false;
        }
    }
    player_step(checker, NULL);
    return text_equal(player_cell(checker, &LAST(checker->view->run.layout.columns), buffer),
                      "true");
}

static void step_until(Repl *repl, const View *condition, const char *text) {
    Player *checker = player_create(condition);
    TextBuilder buffer = {.arena = repl->call.arena};
    uint64_t most = console_is_terminal(repl->console) ? UINT64_MAX : MOST_UNATTENDED_STEPS;
    uint64_t count = 0;
    bool is_met = false;
    for (bool is_running = true; is_running && !is_met && count < most; count++) {
        is_running = take_step(repl);
        is_met = holds(repl, checker, &buffer);
    }
    player_destroy(checker);
    draw_recent(repl, count);
    if (is_met) {
        printf("`%s` holds at step %" PRIu64 ".\n", text, repl->player->step_count);
    } else if (count == most) {
        printf("`%s` has not held in %" PRIu64 " steps.\n", text, count);
    }
}

void command_until(Repl *repl, Request request) {
    Model *model = watch_mentioned(repl, request.text) ? compile_condition(repl, request) : NULL;
    const View *view = model ? model_view(model, PROMPT_NODE, (Strings){0}, PRINT_ERRORS) : NULL;
    const SimColumn *result =
        view && view->run.layout.columns.count > 0 ? &LAST(view->run.layout.columns) : NULL;
    if (result && result->kind == COLUMN_BOOL) {
        step_until(repl, view, request.text);
    } else if (view) {
        refuse_part(repl, request, request.text, strlen(request.text), DIAGNOSTIC_TYPE,
                    "a condition must be a bool");
    }
    model_destroy(model);
}
