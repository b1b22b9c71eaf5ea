// What the files of the REPL share. Each command either does all its work or changes nothing.
#pragma once

#include "cli/repl/console.h"
#include "cli/repl/player.h"

#include <limits.h>

typedef struct {
    Invocation call; // of the entry or the command at hand, with an arena that lasts as long
    Console *console;
    Model *model;
    View *view;     // of the current node; NULL if there is none
    Player *player; // likewise
    Script *script;
    bool is_chosen; // by `:load` or `:node`, rather than by being typed
    bool has_quit;
    char refused_path[PATH_MAX]; // of the last `:load` if it failed, for `:reload` to try again
} Repl;

// A line that starts with a colon.
typedef struct {
    const Source *source;
    uint32_t start;   // of the argument
    const char *text; // the argument, without blanks around it
} Request;

typedef enum {
    TAKES_NOTHING,
    TAKES_WORDS,
    TAKES_FILE,
    TAKES_NODE,
    TAKES_NAME, // of a definition or a variable
    TAKES_VARIABLE,
    TAKES_INPUT,
    TAKES_TARGET,
} ArgumentKind;

typedef struct {
    const char *name;
    const char *argument; // in brackets if it may be left out
    ArgumentKind takes;
    bool needs_node;
    const char *help;
    void (*run)(Repl *repl, Request request);
} ReplCommand;

// commands.c
const ReplCommand *repl_command_at(size_t index); // NULL past the end
// The command that the name is, or is the start of; else NULL.
const ReplCommand *repl_command_find(const char *name);
void run_request(Repl *repl, const Source *line);
// An error at a part of the argument.
Diagnostic *refuse_part(Repl *repl, Request request, const char *part, size_t length,
                        DiagnosticKind kind, const char *message);
void refuse_name(Repl *repl, Request request, const char *name, size_t length, const char *what,
                 Strings known);
// The argument as a path, which may be in quotes, or start with `~/`.
const char *request_path(Repl *repl, Request request);
FrontendEntry expression_entry(const Repl *repl, Request request);

// completion.c
Candidates offer_completions(void *repl, Arena *arena, const char *line);

// current.c
// A prompt to add to. It shows the current expression, if that is what is being stepped.
FrontendPrompt current_prompt(Repl *repl);
// The same, with an expression to show in place of that one.
FrontendPrompt prompt_showing(Repl *repl, FrontendEntry entry);
// The next two take the model over. This one starts the view, which may be NULL, from its
// beginning.
void switch_to(Repl *repl, Model *model, View *view);
// This one brings the view to the current step. It returns false if Ctrl-C made it give up.
bool carry_on_with(Repl *repl, Model *model, View *view, bool reports_changes);
// A player after that many steps of the script, or NULL after Ctrl-C.
Player *replay(Repl *repl, const View *view, uint64_t steps);
// Whether Ctrl-C has been pressed. It only looks now and then.
bool is_interrupted(Repl *repl, const Player *player);
void draw_recent(const Repl *repl, uint64_t steps_taken);

// definitions.c
void enter(Repl *repl, FrontendEntry entry, FrontendTextForm form);
// Returns NULL if it is refused. A current expression that no longer fits is dropped, and is no
// reason to refuse; `keeps_current` says whether there is still something to go on with.
Model *compile_change(Repl *repl, FrontendPrompt prompt, Verbosity verbosity, bool *keeps_current);
// Goes on with the current node, if the model still has it.
void adopt_change(Repl *repl, Model *model, bool keeps_current);
void choose_node(Repl *repl, Model *model, View *view);
void command_node(Repl *repl, Request request);
void command_forget(Repl *repl, Request request);
void command_syntax(Repl *repl, Request request);

// load.c
// `node` may be NULL, for the file's main node.
void load_file(Repl *repl, const char *path, const char *node);
void command_load(Repl *repl, Request request);
void command_reload(Repl *repl, Request request);

// preview.c
void preview(const View *view);

// set.c
void command_set(Repl *repl, Request request);

// stepping.c
enum {
    USUAL_STEPS_SHOWN = 10
};
// Returns false if it reported a reason to stop.
bool take_step(Repl *repl);
void take_steps(Repl *repl, uint64_t count);
void command_step(Repl *repl, Request request);
void command_back(Repl *repl, Request request);
void command_reset(Repl *repl, Request request);
void command_save(Repl *repl, Request request);

// watch.c
// Returns false if nothing has changed, since it failed.
bool watch_only(Repl *repl, Strings watches);
Strings current_watches(Repl *repl);
void command_watch(Repl *repl, Request request);
void command_unwatch(Repl *repl, Request request);

// until.c
void command_until(Repl *repl, Request request);

// inspect.c
// The lines of the definition's type and clock, or an empty text.
const char *signature_lines(Arena *arena, const Model *model, const char *name, bool with_clock);
// As a program would write it.
const char *type_spelling(Arena *arena, const Model *model, const IrType *type);
void command_type(Repl *repl, Request request);
void command_ir(Repl *repl, Request request);
void command_asm(Repl *repl, Request request);
void command_timing(Repl *repl, Request request);
