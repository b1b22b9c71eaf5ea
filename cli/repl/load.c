// `:load` and `:reload`. A model keeps the text that it read, so an edit counts only from the next
// `:reload`.
#include "cli/repl/repl.h"
#include "support/files.h"

#include <errno.h>
#include <string.h>

static bool is_file_at(const FrontendEntry *entry, const char *path) {
    return entry->kind == ENTRY_FILE && files_are_same(entry->source->path, path);
}

static bool is_loaded(const Repl *repl, const char *path) {
    FOR_EACH (entry, repl->model->prompt.entries) {
        if (is_file_at(&entry, path)) {
            return true;
        }
    }
    return false;
}

// Puts the file at the end of the prompt, so that it replaces what has been typed.
static bool add_file(Repl *repl, FrontendPrompt *prompt, const char *path) {
    const Source *source = source_read(repl->call.arena, path);
    if (!source) {
        print_failure(&repl->call, "cannot read `%s`: %s", path, strerror(errno));
        return false;
    }
    size_t kept = 0;
    FOR_EACH (entry, prompt->entries) {
        if (!is_file_at(&entry, path)) {
            prompt->entries.items[kept++] = entry;
        }
    }
    prompt->entries.count = kept;
    PUSH(repl->call.arena, prompt->entries,
         (FrontendEntry){
             .kind = ENTRY_FILE, .language = frontend_file_language(source), .source = source});
    return true;
}

static void mention_replaced(const Repl *repl, const Model *model) {
    FOR_EACH (entry, repl->model->prompt.entries) {
        for (size_t i = 0; entry.kind == ENTRY_TYPED && i < entry.defined.count; i++) {
            const char *name = entry.defined.items[i];
            const FrontendEntry *now = model_definer(model, name);
            if (now && now->kind == ENTRY_FILE &&
                model_definer(repl->model, name)->source == entry.source) {
                printf("The file's `%s` replaces the one that was typed.\n", name);
            }
        }
    }
}

void load_file(Repl *repl, const char *path, const char *node) {
    FrontendPrompt prompt = current_prompt(repl);
    if (!add_file(repl, &prompt, path)) {
        return;
    }
    prompt.language = LAST(prompt.entries).language;
    bool keeps_current = false;
    Model *model = compile_change(repl, prompt, PRINT_NEW_WARNINGS, &keeps_current);
    bool is_to_retry = !model && !is_loaded(repl, path);
    snprintf(repl->refused_path, sizeof repl->refused_path, "%s", is_to_retry ? path : "");
    if (model) {
        printf("Loaded `%s`.\n", path);
        mention_replaced(repl, model);
        node = node ? node : driver_main_node(&repl->call.driver, LAST(prompt.entries).source);
        choose_node(repl, model, node ? model_view(model, node, (Strings){0}, PRINT_ERRORS) : NULL);
    }
}

void command_load(Repl *repl, Request request) {
    load_file(repl, request_path(repl, request), NULL);
}

void command_reload(Repl *repl, Request request) {
    (void)request;
    if (*repl->refused_path) {
        load_file(repl, text_duplicate(repl->call.arena, repl->refused_path),
                  repl->view ? NULL : repl->call.driver.options.frontend.main_node);
        return;
    }
    FrontendPrompt prompt = current_prompt(repl);
    Strings paths = {0};
    FOR_EACH (entry, repl->model->prompt.entries) {
        if (entry.kind == ENTRY_FILE && entry.language == prompt.language) {
            PUSH(repl->call.arena, paths, text_duplicate(repl->call.arena, entry.source->path));
            if (!add_file(repl, &prompt, LAST(paths))) {
                return;
            }
        }
    }
    if (paths.count == 0) {
        print_failure(&repl->call, "there is no file to read again; `:load FILE` reads one");
        return;
    }
    bool keeps_current = false;
    Model *model = compile_change(repl, prompt, PRINT_NEW_WARNINGS, &keeps_current);
    if (!model) {
        fputs("The definitions stay as they were.\n", stderr);
        return;
    }
    FOR_EACH (path, paths) {
        printf("Loaded `%s` again.\n", path);
    }
    mention_replaced(repl, model);
    adopt_change(repl, model, keeps_current);
}
