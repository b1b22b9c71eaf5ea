// What Tab offers, by the command that the line starts with.
#include "cli/repl/repl.h"

#include "support/files.h"

#include <ctype.h>
#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

// Leaves out the names that cannot be typed, such as those of operators and expressions.
static void add_identifiers(Arena *arena, Strings *words, Strings names) {
    FOR_EACH (name, names) {
        if (isalpha((unsigned char)*name) && !strchr(name, ' ')) {
            PUSH(arena, *words, name);
        }
    }
}

static void add_files(Arena *arena, Strings *words, const char *typed) {
    const char *stem = path_name(typed);
    const char *folder = text_copy(arena, typed, (size_t)(stem - typed));
    DIR *listing = opendir(*folder ? folder : ".");
    if (!listing) {
        return;
    }
    for (const struct dirent *file = readdir(listing); file; file = readdir(listing)) {
        if (text_starts_with(file->d_name, stem) && (file->d_name[0] != '.' || *stem)) {
            const char *path = text_format(arena, "%s%s", folder, file->d_name);
            struct stat status;
            bool is_folder = stat(path, &status) == 0 && S_ISDIR(status.st_mode);
            PUSH(arena, *words, is_folder ? text_format(arena, "%s/", path) : path);
        }
    }
    closedir(listing);
}

// The names of the inputs, and the constructors that they take.
static void add_inputs(Arena *arena, Strings *words, const View *view) {
    FOR_EACH (column, view->run.layout.columns) {
        if (column.is_input) {
            PUSH(arena, *words, column.name);
        }
        for (size_t i = 0; column.is_input && i < column.constructor_count; i++) {
            PUSH(arena, *words, column.constructors[i]);
        }
    }
}

static Strings words_for(const Repl *repl, Arena *arena, ArgumentKind kind, const char *typed) {
    Strings variables = repl->view ? repl->view->variables : (Strings){0};
    Strings words = {0};
    switch (kind) {
    case TAKES_NOTHING:
    case TAKES_WORDS:
        break;
    case TAKES_FILE:
        add_files(arena, &words, typed);
        break;
    case TAKES_NODE:
        add_identifiers(arena, &words, model_nodes(arena, repl->model));
        break;
    case TAKES_NAME:
        FOR_EACH (entry, repl->model->prompt.entries) {
            add_identifiers(arena, &words, entry.defined);
        }
        add_identifiers(arena, &words, variables);
        break;
    case TAKES_VARIABLE:
        add_identifiers(arena, &words, variables);
        break;
    case TAKES_INPUT:
        if (repl->view) {
            add_inputs(arena, &words, repl->view);
        }
        break;
    case TAKES_TARGET:
        words = driver_target_names(arena, NULL);
        break;
    }
    return words;
}

static size_t start_of_name(const char *line) {
    size_t start = strlen(line);
    while (start > 0 &&
           (isalnum((unsigned char)line[start - 1]) || strchr("_.", line[start - 1]))) {
        start--;
    }
    return start;
}

Candidates offer_completions(void *repl, Arena *arena, const char *line) {
    Candidates candidates = {0};
    size_t first_word = strcspn(line, " ");
    if (line[0] == ':' && line[first_word] == '\0') {
        for (size_t i = 0; repl_command_at(i); i++) {
            PUSH(arena, candidates.words, text_format(arena, ":%s", repl_command_at(i)->name));
        }
        return candidates;
    }
    const ReplCommand *command =
        line[0] == ':' ? repl_command_find(text_copy(arena, line + 1, first_word - 1)) : NULL;
    ArgumentKind kind = command ? command->takes : TAKES_NAME;
    candidates.start = kind == TAKES_FILE || kind == TAKES_TARGET
                           ? first_word + strspn(line + first_word, " ")
                           : start_of_name(line);
    candidates.words = words_for(repl, arena, kind, line + candidates.start);
    return candidates;
}
