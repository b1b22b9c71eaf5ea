// `:watch` and `:unwatch`. A watched variable is one more output of the node, so the node is
// compiled again and the run is replayed. That also shows the variable's past values.
#include "cli/repl/repl.h"

#include <string.h>

#define SEPARATORS " \t,"

bool watch_only(Repl *repl, Strings watches) {
    Model *model = repl_recompile(repl);
    View *view = model ? model_view(model, repl->view->node, watches, PRINT_ERRORS) : NULL;
    if (!view) {
        model_destroy(model);
        return false;
    }
    return repl_resume(repl, model, view, false);
}

Strings current_watches(Repl *repl) {
    Strings watches = repl->view->watches;
    MOVE_TO(repl->call.arena, watches);
    return watches;
}

static bool has_any_within(Strings names, const char *path) {
    FOR_EACH (name, names) {
        if (ir_leaf_is_within(name, path)) {
            return true;
        }
    }
    return false;
}

// Returns false if it reported a word that leads to none of the known names.
static bool read_names(Repl *repl, Request request, Strings known, const char *what,
                       Strings *names) {
    for (const char *word = request.text; *word; word += strspn(word, SEPARATORS)) {
        const char *name = text_copy(repl->call.arena, word, strcspn(word, SEPARATORS));
        if (!has_any_within(known, name)) {
            refuse_name(repl, request, word, strlen(name), what, known);
            return false;
        }
        PUSH(repl->call.arena, *names, name);
        word += strlen(name);
    }
    return true;
}

static void change_watches(Repl *repl, Strings watches) {
    if (watch_only(repl, watches) && repl->player->step_count > 0) {
        draw_recent(repl, 0);
    }
}

void command_watch(Repl *repl, Request request) {
    if (!*request.text) {
        FOR_EACH (name, repl->view->variables) {
            printf("%c %s\n", view_column(repl->view, name) ? '*' : ' ', name);
        }
        return;
    }
    Strings watches = current_watches(repl);
    if (read_names(repl, request, repl->view->accepted_names, "variable or instance", &watches)) {
        change_watches(repl, watches);
    }
}

void command_unwatch(Repl *repl, Request request) {
    Strings dropped = {0};
    if (!read_names(repl, request, repl->view->watches, "watch", &dropped)) {
        return;
    }
    Strings watches = {0};
    FOR_EACH (watch, repl->view->watches) {
        bool is_dropped = dropped.count == 0;
        FOR_EACH (name, dropped) {
            is_dropped |= ir_leaf_is_within(watch, name);
        }
        if (!is_dropped) {
            PUSH(repl->call.arena, watches, watch);
        }
    }
    change_watches(repl, watches);
}
