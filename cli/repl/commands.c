// One table of commands serves dispatch, completion and `:help`.
#include "cli/repl/repl.h"
#include "support/suggestion.h"

#include <string.h>

static void command_help(Repl *repl, Request request) {
    const ReplCommand *only =
        *request.text ? repl_command_find(request.text + (*request.text == ':')) : NULL;
    if (!only) {
        puts("Type Lustre or Lucid Synchrone, over several lines if need be:\n"
             "  n = 0 -> pre n + 1                       an equation, which is kept\n"
             "  n * n                                    an expression\n"
             "  node up(x: int) returns (y: int); ...    a declaration, in place of any older one\n"
             "  let node up x = ...                      the same in the other syntax\n"
             "\nCommands, which may be shortened:");
    }
    for (size_t i = 0; repl_command_at(i); i++) {
        const ReplCommand *command = repl_command_at(i);
        if (!only || command == only) {
            printf("  :%-20s%s\n",
                   text_format(repl->call.arena, "%s %s", command->name, command->argument),
                   command->help);
        }
    }
    if (!only) {
        puts("\nTab completes. Ctrl-C drops what is being typed, or stops a long run.");
    }
}

static void command_quit(Repl *repl, Request request) {
    (void)request;
    repl->has_quit = true;
}

// A shortened name means the first command that starts so.
// clang-format off
static const ReplCommand table[] = {
    {"load", "FILE", TAKES_FILE, false, "read a file, and make its main node current", command_load},
    {"reload", "", TAKES_NOTHING, false, "read the files again, replay, and show what changed", command_reload},
    {"node", "[NAME]", TAKES_NODE, false, "choose the node to step, or list them", command_node},
    {"step", "[N]", TAKES_WORDS, true, "take one step, or N", command_step},
    {"set", "[X = VALUE...]", TAKES_INPUT, true, "hold an input; several values are for a step each", command_set},
    {"until", "CONDITION", TAKES_VARIABLE, true, "step until it is true", command_until},
    {"back", "[N]", TAKES_WORDS, true, "undo one step, or N", command_back},
    {"reset", "", TAKES_NOTHING, true, "go back to the start, with the inputs as they are", command_reset},
    {"watch", "[NAME...]", TAKES_VARIABLE, true, "show a local, an instance, or `pid.integral` in one", command_watch},
    {"unwatch", "[NAME...]", TAKES_VARIABLE, true, "stop showing those, or all", command_unwatch},
    {"save", "TRACE", TAKES_FILE, true, "write the steps so far, in the extension's format", command_save},
    {"type", "EXPRESSION", TAKES_NAME, false, "give its type, or that of a node or a variable", command_type},
    {"ir", "[NODE]", TAKES_NODE, false, "print the optimised dataflow IR", command_ir},
    {"asm", "[TARGET]", TAKES_TARGET, true, "print the assembly code", command_asm},
    {"timing", "[TARGET]", TAKES_TARGET, true, "bound a step on a microcontroller", command_timing},
    {"forget", "NAME", TAKES_NAME, false, "drop the entry or the file that defines it", command_forget},
    {"syntax", "[lustre|lucid]", TAKES_WORDS, false, "choose the language", command_syntax},
    {"help", "[COMMAND]", TAKES_WORDS, false, "print this", command_help},
    {"quit", "", TAKES_NOTHING, false, "leave, as Ctrl-D does", command_quit},
};
// clang-format on

const ReplCommand *repl_command_at(size_t index) {
    return index < COUNT_OF(table) ? &table[index] : NULL;
}

const ReplCommand *repl_command_find(const char *name) {
    name = *name == '\0' || text_equal(name, "?") ? "help" : name;
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        if (text_starts_with(table[i].name, name)) {
            return &table[i];
        }
    }
    return NULL;
}

Diagnostic *refuse_part(Repl *repl, Request request, const char *part, size_t length,
                        DiagnosticKind kind, const char *message) {
    uint32_t start = request.start + (uint32_t)(part - request.text);
    return report_error(&repl->call.driver.diagnostics, kind,
                        (Span){request.source, start, start + (uint32_t)length}, "%s", message);
}

static void refuse_command(Repl *repl, const char *name) {
    Suggestion suggestion = {.written = name};
    for (size_t i = 0; i < COUNT_OF(table); i++) {
        suggestion_offer(&suggestion, table[i].name);
    }
    Arena *arena = repl->call.arena;
    print_failure(&repl->call, "there is no command `:%s`%s", name,
                  suggestion.best ? choices_hint(arena, text_format(arena, ":%s", suggestion.best))
                                  : "; `:help` lists them");
}

void run_request(Repl *repl, const Source *line) {
    Arena *arena = repl->call.arena;
    const char *word = strchr(line->text, ':') + 1;
    const char *name = text_copy(arena, word, strcspn(word, " \t"));
    const char *argument = word + strlen(name);
    argument += strspn(argument, " \t");
    size_t length = strlen(argument);
    while (length > 0 && strchr(" \t", argument[length - 1])) {
        length--;
    }
    const ReplCommand *command = repl_command_find(name);
    if (!command) {
        refuse_command(repl, name);
    } else if (command->takes == TAKES_NOTHING && length > 0) {
        print_failure(&repl->call, "`:%s` takes no argument", command->name);
    } else if (length == 0 && command->takes != TAKES_NOTHING && command->argument[0] != '[') {
        print_failure(&repl->call, "`:%s` needs more: `:%s %s`", command->name, command->name,
                      command->argument);
    } else if (command->needs_node && !repl->view) {
        print_failure(&repl->call, "`:%s` needs a node: type one, or use `:load` or `:node`",
                      command->name);
    } else {
        command->run(repl, (Request){line, (uint32_t)(argument - line->text),
                                     text_copy(arena, argument, length)});
    }
}

void refuse_name(Repl *repl, Request request, const char *name, size_t length, const char *what,
                 Strings known) {
    Arena *arena = repl->call.arena;
    Suggestion suggestion = {.written = text_copy(arena, name, length)};
    FOR_EACH (candidate, known) {
        suggestion_offer(&suggestion, candidate);
    }
    const char *message =
        text_format(arena, "there is no %s called `%s`", what, suggestion.written);
    diagnostic_suggest(refuse_part(repl, request, name, length, DIAGNOSTIC_NAME, message),
                       &suggestion);
}

const char *request_path(Repl *repl, Request request) {
    const char *path = request.text;
    size_t length = strlen(path);
    if (length > 2 && strchr("\"'", path[0]) && path[length - 1] == path[0]) {
        path = text_copy(repl->call.arena, path + 1, length - 2);
    }
    const char *home = getenv("HOME");
    return home && text_starts_with(path, "~/")
               ? text_format(repl->call.arena, "%s%s", home, path + 1)
               : path;
}

FrontendEntry expression_entry(const Repl *repl, Request request) {
    return (FrontendEntry){
        .kind = ENTRY_EXPRESSION,
        .language = repl->model->prompt.language,
        .source = request.source,
        .start = request.start,
        .is_shown = true,
    };
}
