#include "cli/repl/model.h"

#include "cli/common/externals.h"
#include "cli/common/messages.h"
#include "cli/repl/variables.h"
#include "ir/expand.h"
#include "llvm_backend/c_interface/names.h"
#include "simulation/engines/engine.h"

#include <string.h>

static const char *copy_of(Arena *arena, const char *text) {
    return text_copy(arena, text, strlen(text));
}

static Prompt copy_prompt(Arena *arena, const Prompt *prompt) {
    Prompt copy = {.language = prompt->language, .inputs = prompt->inputs};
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

// Every entry is checked again at each change, but a warning is worth reading only once.
static bool is_news(const Model *model, const Diagnostic *warning) {
    const Source *source = warning->span.source;
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.source == source) {
            return entry_index + 1 == model->prompt.entries.count;
        }
    }
    return LAST(model->prompt.entries).kind == ENTRY_FILE;
}

static void say(Model *model, Verbosity verbosity) {
    Diagnostics *diagnostics = &model->invocation.diagnostics;
    size_t kept = 0;
    FOR_EACH (diagnostic, diagnostics->reported) {
        if (diagnostic->is_error ? verbosity != SAY_NOTHING
                                 : verbosity == SAY_NEWS && is_news(model, diagnostic)) {
            diagnostics->reported.items[kept++] = diagnostic;
        }
    }
    diagnostics->reported.count = kept;
    flush_diagnostics(&model->invocation);
}

Model *model_compile(const Options *options, const Prompt *prompt, Verbosity verbosity) {
    Arena *arena = arena_create();
    Model *model = NEW(arena, Model);
    Invocation *invocation = &model->invocation;
    *invocation = (Invocation){
        .arena = arena,
        .options = *options,
        .diagnostics = {.arena = arena, .strict = options->strict},
    };
    model->prompt = copy_prompt(arena, prompt);
    invocation->options.file = "repl";
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.kind == ENTRY_FILE) {
            invocation->options.file = entry.source->path;
        }
    }
    invocation->options.frontend.main_node = NULL;
    invocation->options.frontend.is_at_prompt = true;
    invocation->checked = frontend_check_prompt(&model->prompt, &invocation->options.frontend,
                                                &invocation->diagnostics);
    say(model, verbosity);
    if (!invocation->checked) {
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
        linked_dispose(&view->linked);
    }
    arena_destroy(model->invocation.arena);
}

Prompt model_prompt(Arena *arena, const Model *model) {
    Prompt prompt = {.language = model->prompt.language};
    FOR_EACH (entry, model->prompt.entries) {
        if (entry.is_needed || entry.is_shown) {
            PUSH(arena, prompt.entries, entry);
        }
    }
    return prompt;
}

const Entry *model_definer(const Model *model, const char *name) {
    for (size_t i = model->prompt.entries.count; i-- > 0;) {
        const Entry *entry = &model->prompt.entries.items[i];
        FOR_EACH (defined, entry->defined) {
            if (text_equal(defined, name)) {
                return entry;
            }
        }
    }
    return NULL;
}

IrNames model_nodes(Arena *arena, const Model *model) {
    IrNames nodes = {0};
    BytesMap seen = {0};
    FOR_EACH (entry, model->prompt.entries) {
        FOR_EACH (node, entry.nodes) {
            if (!bytes_map_get(&seen, node, strlen(node))) {
                bytes_map_put(arena, &seen, node, strlen(node), arena);
                PUSH(arena, nodes, node);
            }
        }
    }
    return nodes;
}

IrProgram *model_lower(Model *model, const char *node, Verbosity verbosity) {
    Invocation *invocation = &model->invocation;
    invocation->options.frontend.main_node = copy_of(invocation->arena, node);
    IrProgram *program = frontend_lower(invocation->checked);
    if (program && !c_check_externals(program, &invocation->diagnostics)) {
        program = NULL;
    }
    say(model, verbosity);
    return program;
}

static bool observe(Model *model, View *view) {
    Arena *arena = model->invocation.arena;
    IrNames wanted = {0};
    for (size_t i = 0; is_expression(view) && i < model->prompt.shown.count; i++) {
        PUSH(arena, wanted, model->prompt.shown.items[i]);
    }
    FOR_EACH (watch, view->watches) {
        PUSH(arena, wanted, watch);
    }
    keep_locals(view->program->main, wanted);
    IrObservation observation = ir_observe(view->program, true);
    view->watched_offset = SIZE_MAX;
    FOR_EACH (variable, observation.variables) {
        if (variable.role == IR_ROLE_LOCAL && !is_expression(view)) {
            view->watched_offset = variable.offset;
            break;
        }
    }
    return row_layout(&observation, &model->invocation.diagnostics, &view->layout);
}

// It succeeds only if an engine can then be made, which is when no external is missing.
static bool link_view(Model *model, View *view, Verbosity verbosity) {
    Invocation *invocation = &model->invocation;
    LinkOptions link = link_options(invocation, stderr);
    const char *error = NULL;
    bool is_linked = link_externals(view->program, &link, &view->linked, &error);
    if (is_linked) {
        EngineOptions engine = {.program = view->program,
                                .diagnostics = &invocation->diagnostics,
                                .linked = view->linked};
        is_linked =
            view->program->externals.count == 0 || interpreter_engine_create(&engine, &error);
    }
    if (error && verbosity != SAY_NOTHING) {
        failure(invocation, "%s", error);
    }
    return is_linked;
}

View *model_view(Model *model, const char *node, IrNames watches, Verbosity verbosity) {
    Arena *arena = model->invocation.arena;
    IrProgram *program = model_lower(model, node, verbosity);
    if (!program) {
        return NULL;
    }
    ir_expand_instances(program->main);
    View *view = NEW(arena, View);
    *view = (View){.node = copy_of(arena, node),
                   .outputs = program->main->outputs,
                   .program = program,
                   .variables = variable_names(arena, program->main)};
    add_former_names(program->main);
    view->spellings = variable_names(arena, program->main);
    PUSH(arena, model->views, view);
    FOR_EACH (watch, watches) {
        PUSH(arena, view->watches, copy_of(arena, watch));
    }
    bool is_ready = link_view(model, view, verbosity) && observe(model, view);
    say(model, verbosity);
    return is_ready ? view : NULL;
}

bool is_expression(const View *view) {
    return text_equal(view->node, PROMPT_NODE);
}

bool has_variable(const View *view, const char *name) {
    FOR_EACH (variable, view->spellings) {
        if (text_equal(variable, name)) {
            return true;
        }
    }
    return false;
}

const Column *view_column(const View *view, const char *name) {
    for (size_t i = 0; i < view->layout.columns.count; i++) {
        if (text_equal(view->layout.columns.items[i].name, name)) {
            return &view->layout.columns.items[i];
        }
    }
    return NULL;
}
