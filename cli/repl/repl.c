// The loop: it gathers lines until they make a command or a whole entry, and hands that on.
#include "cli/repl/repl.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

static size_t indentation(const char *line) {
    return strspn(line, " \t");
}

// A line that starts with `: ` or `::` continues a type or a clock annotation.
static bool is_command(const char *line) {
    line += indentation(line);
    return line[0] == ':' && line[1] != ' ' && line[1] != ':';
}

static const Source *typed_source(Arena *arena, const TextBuilder *text, uint32_t first_line) {
    Source *source = arena_copy(
        arena, source_from_text(arena, "<repl>", text_finish(text), text->length), sizeof *source);
    source->lines_before = first_line - 1;
    return source;
}

static const char *main_prompt(const Repl *repl) {
    if (!repl->view) {
        return "sheen> ";
    }
    const char *name = view_is_expression(repl->view) ? "sheen" : repl->view->node;
    uint64_t step = repl->player->step_count;
    return step == 0 ? text_format(repl->call.arena, "%s> ", name)
                     : text_format(repl->call.arena, "%s@%" PRIu64 "> ", name, step);
}

// Whether a line continues an entry that is already whole: it is indented further, or starts with a
// word that cannot start an entry.
static bool continues_entry(const char *entry, const char *line, FrontendLanguage language) {
    static const char *const lustre[] = {"var", "let", "tel", "returns", "--", "(*", NULL};
    static const char *const lucid[] = {"and", "where", "in", "end", "then", "else", "|", NULL};
    const char *word = line + indentation(line);
    if (*word == '\0' || indentation(line) > indentation(entry)) {
        return *word != '\0';
    }
    for (const char *const *opener = language == LANGUAGE_LUSTRE ? lustre : lucid; *opener;
         opener++) {
        if (text_starts_with(word, *opener) &&
            (**opener < 'a' || **opener > 'z' || strchr(" \t(;", word[strlen(*opener)]))) {
            return true;
        }
    }
    return false;
}

// Whether to read another line before running an entry that looks finished. Lucid Synchrone has no
// terminator but the optional `;;`, and in either language a syntax error hides where the entry
// ends.
static bool may_continue(const Repl *repl, const FrontendEntry *entry, FrontendTextForm form) {
    const Source *source = entry->source;
    bool is_lucid = entry->language == LANGUAGE_LUCID;
    if (form == TEXT_EMPTY || (is_lucid && text_ends_with(source->text, ";;"))) {
        return false;
    }
    if (form == TEXT_HEADING || (is_lucid && form != TEXT_FAULTY && source->line_count > 1)) {
        return true;
    }
    return (is_lucid || form == TEXT_FAULTY) && console_has_more(repl->console);
}

static FrontendEntry entry_of(Repl *repl, const TextBuilder *text, uint32_t first_line) {
    FrontendEntry entry = {
        .kind = ENTRY_TYPED,
        .language = repl->model->prompt.language,
        .source = typed_source(repl->call.arena, text, first_line),
    };
    entry.language = frontend_entry_language(&entry, repl->call.driver.options.frontend.dialect);
    return entry;
}

// Adds lines to `text` until the entry ends, and then runs it. Ctrl-C drops it.
static void read_entry(Repl *repl, TextBuilder *text, size_t prompt_width) {
    uint32_t first_line = console_line_number(repl->console);
    const char *prompt = text_format(repl->call.arena, "%*s", (int)prompt_width, "... ");
    for (;;) {
        FrontendEntry entry = entry_of(repl, text, first_line);
        FrontendTextForm form =
            frontend_entry_form(&entry, repl->call.driver.options.frontend.dialect);
        const char *line = NULL;
        ConsoleStatus status = form == TEXT_UNFINISHED || may_continue(repl, &entry, form)
                                   ? console_read(repl->console, prompt, &line)
                                   : CONSOLE_END;
        if (status == CONSOLE_INTERRUPTED) {
            return;
        }
        if (status == CONSOLE_LINE && !is_command(line) &&
            (form == TEXT_UNFINISHED ||
             continues_entry(entry.source->text, line, entry.language))) {
            text_append(text, "\n%s", line);
            continue;
        }
        if (status == CONSOLE_LINE) {
            console_put_back(repl->console);
        }
        repl_enter(repl, entry, form);
        return;
    }
}

static void read_and_run(Repl *repl) {
    const char *prompt = main_prompt(repl);
    const char *line = NULL;
    ConsoleStatus status = console_read(repl->console, prompt, &line);
    repl->has_quit = status == CONSOLE_END;
    if (status != CONSOLE_LINE) {
        return;
    }
    TextBuilder text = {.arena = repl->call.arena};
    text_append(&text, "%s", line);
    if (is_command(line)) {
        run_request(repl, typed_source(text.arena, &text, console_line_number(repl->console)));
    } else {
        read_entry(repl, &text, strlen(prompt));
    }
}

static void start(Repl *repl) {
    const DriverOptions *options = &repl->call.driver.options;
    if (console_is_terminal(repl->console)) {
        puts("sheen " SHEEN_VERSION
             ". Type a node, an equation or an expression; :help says more.");
    }
    if (options->file) {
        load_file(repl, options->file, options->frontend.main_node);
    }
}

static void run_in_new_arena(Repl *repl, void (*work)(Repl *repl)) {
    Arena *arena = arena_create();
    repl->call.arena = arena;
    repl->call.driver.arena = arena;
    Diagnostics *diagnostics = &repl->call.driver.diagnostics;
    *diagnostics = (Diagnostics){.arena = arena, .strict = diagnostics->strict};
    work(repl);
    print_diagnostics(diagnostics);
    arena_destroy(arena);
}

static Status run_repl(Invocation *invocation) {
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ); // keeps results and messages in order
    Repl repl = {.call = *invocation};
    repl.console = console_open(invocation->arena, (Completer){offer_completions, &repl});
    if (!repl.console) {
        return print_failure(invocation, "cannot watch for Ctrl-C: %s", strerror(errno));
    }
    repl.script = script_create();
    repl.model = model_compile(&invocation->driver, &(FrontendPrompt){0}, PRINT_NOTHING);
    run_in_new_arena(&repl, start);
    while (!repl.has_quit && !ferror(stdout)) {
        run_in_new_arena(&repl, read_and_run);
    }
    player_destroy(repl.player);
    model_destroy(repl.model);
    script_destroy(repl.script);
    console_close(repl.console);
    return STATUS_DONE;
}

const Command repl_command = {
    .name = "repl",
    .bit = FOR_REPL,
    .summary = "type nodes and expressions, and step through them",
    .description = "Reads declarations, equations, expressions and commands, from a terminal or\n"
                   "a pipe, and draws what they do. `:help` lists the commands.",
    .example = "sheen repl thermostat.lus",
    .is_file_optional = true,
    .run = run_repl,
};
