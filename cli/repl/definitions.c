// The typed entries and the commands that change the program. Each compiles a new model and keeps
// the old one until that succeeds, so a change that is refused loses nothing.
#include "cli/repl/repl.h"

#include <string.h>

static const char *language_name(FrontendLanguage language) {
    return language == LANGUAGE_LUSTRE ? "Lustre" : "Lucid Synchrone";
}

static const char *language_word(FrontendLanguage language) {
    return language == LANGUAGE_LUSTRE ? "lustre" : "lucid";
}

static bool changes_language(const Repl *repl, const Model *model) {
    return model->prompt.language != repl->model->prompt.language;
}

// Mentions a change of language, if it hides definitions that were made in the other.
static void announce_language(const Repl *repl, const Model *model) {
    FrontendLanguage before = repl->model->prompt.language;
    FOR_EACH (entry, model->prompt.entries) {
        if (changes_language(repl, model) && entry.language == before) {
            printf("Now in %s; `:syntax %s` goes back to the other definitions.\n",
                   language_name(model->prompt.language), language_word(before));
            return;
        }
    }
}

Model *compile_change(Repl *repl, FrontendPrompt prompt, Verbosity verbosity, bool *keeps_current) {
    const Driver *driver = &repl->call.driver;
    *keeps_current = repl->view && prompt.language == repl->model->prompt.language;
    if (*keeps_current && view_is_expression(repl->view)) {
        Model *trial = model_compile(driver, &prompt, PRINT_NOTHING);
        *keeps_current = trial && trial->prompt.shown.count > 0;
        model_destroy(trial);
    }
    for (size_t i = 0; !*keeps_current && i < prompt.entries.count; i++) {
        prompt.entries.items[i].is_shown = false;
    }
    return model_compile(driver, &prompt, verbosity);
}

void adopt_change(Repl *repl, Model *model, bool keeps_current) {
    if (keeps_current && !view_is_expression(repl->view) &&
        !model_definer(model, repl->view->node)) {
        printf("`%s` is gone; `:node` chooses another.\n", repl->view->node);
        keeps_current = false;
    }
    View *view = keeps_current
                     ? model_view(model, repl->view->node, repl->view->watches, PRINT_ERRORS)
                     : NULL;
    if (view) {
        repl_resume(repl, model, view, true);
    } else {
        repl_switch_to(repl, model, NULL);
    }
}

// Whether the current node has steps or inputs that the user would lose by a switch.
static bool has_progress(const Repl *repl) {
    return repl->view && !view_is_expression(repl->view) &&
           (repl->player->step_count > 0 || repl->script->settings.count > 0);
}

// If the entry is just the name of a variable of the current node, watches it and returns true.
static bool shows_variable(Repl *repl, const Source *source) {
    const char *name = span_excerpt(repl->call.arena, (Span){source, 0, source->length});
    if (!repl->view || view_is_expression(repl->view) || !view_has_variable(repl->view, name) ||
        model_definer(repl->model, name)) {
        return false;
    }
    Strings watches = current_watches(repl);
    PUSH(repl->call.arena, watches, name);
    if (view_column(repl->view, name) || watch_only(repl, watches)) {
        draw_recent(repl, 0);
    }
    return true;
}

// An equation or an expression becomes the current node, unless the user is working on another.
// Then it is only previewed, and kept if it defines something.
static void enter_streams(Repl *repl, FrontendEntry entry) {
    if (shows_variable(repl, entry.source)) {
        return;
    }
    entry.is_shown = true;
    FrontendPrompt prompt = prompt_showing(repl, entry);
    Model *model = model_compile(&repl->call.driver, &prompt, PRINT_NEW_WARNINGS);
    View *view = model ? model_view(model, PROMPT_NODE, (Strings){0}, PRINT_NEW_WARNINGS) : NULL;
    if (!view) {
        model_destroy(model);
        return;
    }
    if (view->run.layout.columns.count == 0) {
        puts("There is nothing in that to draw.");
        view = NULL;
    }
    if (changes_language(repl, model) || !(repl->is_chosen || has_progress(repl))) {
        announce_language(repl, model);
        repl_switch_to(repl, model, view);
        if (view) {
            take_steps(repl, USUAL_STEPS_SHOWN);
        }
        return;
    }
    if (view) {
        player_preview(view);
    }
    View *current = LAST(model->prompt.entries).is_needed
                        ? model_view(model, repl->view->node, repl->view->watches, PRINT_ERRORS)
                        : NULL;
    if (current) {
        repl_resume(repl, model, current, false);
    } else {
        model_destroy(model);
    }
}

static void enter_declarations(Repl *repl, FrontendEntry entry) {
    FrontendPrompt prompt = current_prompt(repl);
    prompt.language = entry.language;
    PUSH(repl->call.arena, prompt.entries, entry);
    bool keeps_current = false;
    Model *model = compile_change(repl, prompt, PRINT_NEW_WARNINGS, &keeps_current);
    if (!model) {
        if (repl->model->prompt.entries.count > 0) {
            fputs("The definitions stay as they were.\n", stderr);
        }
        return;
    }
    announce_language(repl, model);
    entry = LAST(model->prompt.entries);
    FOR_EACH (name, entry.defined) {
        fputs(signature_lines(repl->call.arena, model, name, false), stdout);
    }
    const char *node = entry.nodes.count > 0 ? LAST(entry.nodes) : NULL;
    bool is_new = node && !model_definer(repl->model, node);
    bool is_current = node && keeps_current && text_equal(node, repl->view->node);
    bool has_steps = keeps_current && repl->player->step_count > 0;
    View *view = node && (is_new || !has_steps)
                     ? model_view(model, node, (Strings){0}, PRINT_NOTHING)
                     : NULL;
    if (view) {
        player_preview(view);
    }
    // A new node becomes current, unless the user chose the current one and has made progress with
    // it. For a redefinition, either of those is enough to stay.
    bool stays = keeps_current && (is_new ? repl->is_chosen && has_progress(repl)
                                          : is_current || repl->is_chosen || has_progress(repl));
    if (view && !stays) {
        repl_switch_to(repl, model, view);
    } else {
        adopt_change(repl, model, keeps_current);
    }
}

void repl_enter(Repl *repl, FrontendEntry entry, FrontendTextForm form) {
    switch (form) {
    case TEXT_EMPTY:
        break;
    case TEXT_UNFINISHED:
    case TEXT_FAULTY:
    case TEXT_STREAMS:
        enter_streams(repl, entry);
        break;
    case TEXT_HEADING:
    case TEXT_DECLARATIONS:
        enter_declarations(repl, entry);
        break;
    }
}

void choose_node(Repl *repl, Model *model, View *view) {
    announce_language(repl, model);
    repl_switch_to(repl, model, view);
    repl->is_chosen = view != NULL;
    repl->refused_path[0] = '\0';
    if (view) {
        const IrVariables groups[] = {view->run.program->main->inputs, view->outputs};
        printf("node %s", view->node);
        for (size_t i = 0; i < COUNT_OF(groups); i++) {
            fputs(i == 0 ? "(" : ") returns (", stdout);
            FOR_EACH (port, groups[i]) {
                printf("%s%s: %s", port_index > 0 ? "; " : "", port.name,
                       type_spelling(repl->call.arena, model, port.value->type));
            }
        }
        puts(")");
    }
}

void command_node(Repl *repl, Request request) {
    Strings nodes = model_nodes(repl->call.arena, repl->model);
    if (!*request.text) {
        FOR_EACH (node, nodes) {
            printf("%c %s\n", repl->view && text_equal(node, repl->view->node) ? '*' : ' ', node);
        }
        fputs(nodes.count == 0 ? "There is no node yet.\n" : "", stdout);
        return;
    }
    // The members of packages and libraries are in no entry's list, so only lowering can tell.
    Model *model = repl_recompile(repl);
    bool is_known = model && model_definer(model, request.text);
    View *view = model ? model_view(model, request.text, (Strings){0},
                                    is_known ? PRINT_ERRORS : PRINT_NOTHING)
                       : NULL;
    if (view) {
        choose_node(repl, model, view);
        return;
    }
    if (model && !is_known) {
        refuse_name(repl, request, request.text, strlen(request.text), "node", nodes);
    }
    model_destroy(model);
}

void command_forget(Repl *repl, Request request) {
    const FrontendEntry *definer = model_definer(repl->model, request.text);
    if (!definer) {
        refuse_name(repl, request, request.text, strlen(request.text), "definition",
                    model_nodes(repl->call.arena, repl->model));
        return;
    }
    FrontendPrompt all = current_prompt(repl);
    FrontendPrompt prompt = {.language = all.language};
    FOR_EACH (entry, all.entries) {
        if (entry.source != definer->source) {
            PUSH(repl->call.arena, prompt.entries, entry);
        }
    }
    bool keeps_current = false;
    Model *model = compile_change(repl, prompt, PRINT_ERRORS, &keeps_current);
    if (model) {
        printf("Forgot `%s`.\n",
               definer->kind == ENTRY_FILE ? definer->source->path : request.text);
        adopt_change(repl, model, keeps_current);
    } else {
        fputs("The definitions stay as they were.\n", stderr);
    }
}

void command_syntax(Repl *repl, Request request) {
    FrontendPrompt prompt = current_prompt(repl);
    if (text_equal(request.text, "lustre") || text_equal(request.text, "lucid")) {
        prompt.language = text_equal(request.text, "lustre") ? LANGUAGE_LUSTRE : LANGUAGE_LUCID;
    } else if (*request.text) {
        print_failure(&repl->call, "`:syntax` takes lustre or lucid, not `%s`", request.text);
        return;
    }
    if (prompt.language != repl->model->prompt.language) {
        bool keeps_current = false;
        Model *model = compile_change(repl, prompt, PRINT_ERRORS, &keeps_current);
        if (!model) {
            return;
        }
        repl_switch_to(repl, model, NULL);
    }
    printf("The syntax is that of %s.\n", language_name(prompt.language));
}
