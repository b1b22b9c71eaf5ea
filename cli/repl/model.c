// The driver checks the whole prompt again for each model. Its diagnostics are filtered before they
// are printed, so that a warning is not repeated at every change.
#include "cli/repl/model.h"

#include <string.h>

static FrontendPrompt copy_prompt(Arena *arena, const FrontendPrompt *prompt) {
    FrontendPrompt copy = {.language = prompt->language, .inputs = prompt->inputs};
    FOR_EACH (entry, prompt->entries) {
        const Source *original = entry.source;
        Source *source = arena_copy(
            arena, source_from_text(arena, original->path, original->text, original->length),
            sizeof *source);
        source->lines_before = original->lines_before;
        entry.source = source;
        PUSH(arena, copy.entries, entry);
    }
    return copy;
}

// Whether the warning is about the last entry. One in an included file belongs to no entry, so it
// counts as new whenever the last entry is a file.
static bool is_new_warning(const Model *model, const Diagnostic *warning) {
    const Source *source = warning->span.source;
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.source == source) {
            return entry_index + 1 == model->prompt.entries.count;
        }
    }
    return LAST(model->prompt.entries).kind == ENTRY_FILE;
}

static void print_filtered(Model *model, Verbosity verbosity) {
    Diagnostics *diagnostics = &model->driver.diagnostics;
    size_t kept = 0;
    FOR_EACH (diagnostic, diagnostics->reported) {
        if (diagnostic->is_error
                ? verbosity != PRINT_NOTHING
                : verbosity == PRINT_NEW_WARNINGS && is_new_warning(model, diagnostic)) {
            diagnostics->reported.items[kept++] = diagnostic;
        }
    }
    diagnostics->reported.count = kept;
    print_diagnostics(diagnostics);
}

Model *model_compile(const Driver *parent, const FrontendPrompt *prompt, Verbosity verbosity) {
    Arena *arena = arena_create();
    Model *model = MAKE(arena, Model, .driver = driver_derive(arena, parent),
                        .prompt = copy_prompt(arena, prompt));
    // It steps on this machine, so --link is for this machine too. --target is for `:asm` and the
    // like.
    model->driver.options.target = NULL;
    // The C files of --link find a header that is named after the last file loaded.
    model->driver.options.file = "repl";
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.kind == ENTRY_FILE) {
            model->driver.options.file = entry.source->path;
        }
    }
    bool is_accepted = driver_check_prompt(&model->driver, &model->prompt);
    print_filtered(model, verbosity);
    if (!is_accepted) {
        model_destroy(model);
        return NULL;
    }
    return model;
}

void model_destroy(Model *model) {
    if (!model) {
        return;
    }
    FOR_EACH (view, model->views) {
        driver_run_dispose(&view->run);
    }
    arena_destroy(model->driver.arena);
}

FrontendPrompt model_prompt(Arena *arena, const Model *model) {
    FrontendPrompt prompt = {.language = model->prompt.language};
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.is_needed || entry.is_shown) {
            PUSH(arena, prompt.entries, entry);
        }
    }
    return prompt;
}

const FrontendEntry *model_definer(const Model *model, const char *name) {
    for (size_t i = model->prompt.entries.count; i-- > 0;) {
        const FrontendEntry *entry = &model->prompt.entries.items[i];
        FOR_EACH (defined, entry->defined) {
            if (text_equal(defined, name)) {
                return entry;
            }
        }
    }
    return NULL;
}

Strings model_nodes(Arena *arena, const Model *model) {
    Strings nodes = {0};
    BytesMap seen = {0};
    FOR_EACH (entry, model->prompt.entries) {
        FOR_EACH (node, entry.nodes) {
            if (!text_map_get(&seen, node)) {
                text_map_put(arena, &seen, node, arena);
                PUSH(arena, nodes, node);
            }
        }
    }
    return nodes;
}

IrProgram *model_lower(Model *model, const char *node, Verbosity verbosity) {
    model->driver.options.frontend.main_node = text_duplicate(model->driver.arena, node);
    IrProgram *program = driver_lower(&model->driver);
    print_filtered(model, verbosity);
    return program;
}

// Lays out the view's row: its ports, the results of an expression, and the watched variables.
static bool observe(Model *model, View *view) {
    Arena *arena = model->driver.arena;
    Strings wanted = {0};
    if (view_is_expression(view)) {
        PUSH_ALL(arena, wanted, model->prompt.shown);
    }
    PUSH_ALL(arena, wanted, view->watches);
    driver_keep_locals(view->run.program->main, wanted);
    bool is_observed = driver_observe(&model->driver, &view->run, DRIVER_MAIN_LOCALS);
    view->watched_offset = SIZE_MAX;
    FOR_EACH (variable, view->run.observation.variables) {
        if (variable.role == IR_ROLE_LOCAL && !view_is_expression(view)) {
            view->watched_offset = variable.offset;
            break;
        }
    }
    return is_observed;
}

// It makes a trial interpreter, which reports any missing external, so that player_create cannot
// fail.
static bool link_view(Driver *driver, DriverRun *run) {
    return driver_link(driver, run, stderr) &&
           (run->program->externals.count == 0 || driver_interpreter(run, &driver->diagnostics));
}

View *model_view(Model *model, const char *node, Strings watches, Verbosity verbosity) {
    Arena *arena = model->driver.arena;
    IrProgram *program = model_lower(model, node, verbosity);
    if (!program) {
        return NULL;
    }
    View *view = MAKE(arena, View, .node = text_duplicate(arena, node), .run.program = program);
    view->variables = driver_expand_instances(program->main);
    view->accepted_names = driver_variable_names(program->main);
    view->outputs = program->main->outputs;
    PUSH(arena, model->views, view);
    FOR_EACH (watch, watches) {
        PUSH(arena, view->watches, text_duplicate(arena, watch));
    }
    bool is_ready = link_view(&model->driver, &view->run) && observe(model, view);
    print_filtered(model, verbosity);
    return is_ready ? view : NULL;
}

bool view_is_expression(const View *view) {
    return text_equal(view->node, PROMPT_NODE);
}

bool view_has_variable(const View *view, const char *name) {
    FOR_EACH (variable, view->accepted_names) {
        if (text_equal(variable, name)) {
            return true;
        }
    }
    return false;
}

const SimColumn *view_column(const View *view, const char *name) {
    for (size_t i = 0; i < view->run.layout.columns.count; i++) {
        if (text_equal(view->run.layout.columns.items[i].name, name)) {
            return &view->run.layout.columns.items[i];
        }
    }
    return NULL;
}
