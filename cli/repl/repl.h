// What the files of the REPL share. Each command either does all its work or changes nothing.
//
// The session is a list of entries, each a loaded file or something typed; the front end calls that
// list a prompt. A Model is one compilation of a prompt. A View is one node of a model, linked and
// ready to run. A Player steps a view, on the inputs that the Script records. The current node is
// the one that `:step` steps. It may be an expression, which is compiled as the node PROMPT_NODE.
#pragma once

#include "cli/repl/console.h"
#include "cli/repl/player.h"

#include <limits.h>

typedef struct {
    Invocation call; // its arena and diagnostics are renewed for each entry or command
    Console *console;
    Model *model;
    View *view;     // of the current node; NULL if there is none
    Player *player; // of that view, or NULL
    Script *script;
    bool is_chosen; // the current node was chosen by `:load` or `:node`, and not just typed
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
// The first command whose name starts so, or NULL.
const ReplCommand *repl_command_find(const char *name);
void run_request(Repl *repl, const Source *line);
// Reports an error that points at `part`, which lies within the request's text.
Diagnostic *refuse_part(Repl *repl, Request request, const char *part, size_t length,
                        DiagnosticKind kind, const char *message);
// Reports that there is no `what` of that name, and suggests one of the known names.
void refuse_name(Repl *repl, Request request, const char *name, size_t length, const char *what,
                 Strings known);
// The argument as a path, which may be in quotes, or start with `~/`.
const char *request_path(Repl *repl, Request request);
FrontendEntry expression_entry(const Repl *repl, Request request);

// completion.c
Candidates offer_completions(void *repl, Arena *arena, const char *line);

// current.c
// The entries of the current model, for the caller to add to. If the current node is an expression,
// they include it.
FrontendPrompt current_prompt(Repl *repl);
// The same entries, with this expression in place of any current one.
FrontendPrompt prompt_showing(Repl *repl, FrontendEntry entry);
// A new model of the current entries, which the caller destroys; or NULL.
Model *repl_recompile(Repl *repl);
// Makes the model and the view current, with no steps taken and no inputs set. It takes ownership
// of the model. The view may be NULL.
void repl_switch_to(Repl *repl, Model *model, View *view);
// The same, but it replays the script up to the current step. After Ctrl-C it destroys the new
// model instead, and returns false.
bool repl_resume(Repl *repl, Model *model, View *view, bool reports_changes);
// A player after that many steps of the script, or NULL after Ctrl-C.
Player *repl_replay(Repl *repl, const View *view, uint64_t steps);
// Whether Ctrl-C has been pressed. To be cheap, it asks the system only every few steps.
bool repl_is_interrupted(Repl *repl, const Player *player);
// Draws the steps that a command has just taken, and at least USUAL_STEPS_SHOWN.
void draw_recent(const Repl *repl, uint64_t steps_taken);

// definitions.c
void repl_enter(Repl *repl, FrontendEntry entry, FrontendTextForm form);
// Compiles changed entries, or returns NULL if they are refused. If the change breaks only the
// current expression, that expression is dropped and the change is accepted. `keeps_current` says
// whether the current node can be resumed.
Model *compile_change(Repl *repl, FrontendPrompt prompt, Verbosity verbosity, bool *keeps_current);
// Makes that model current, and resumes the current node if the model still has it.
void adopt_change(Repl *repl, Model *model, bool keeps_current);
// Switches to a node that the user asked for, and prints its heading.
void choose_node(Repl *repl, Model *model, View *view);
void command_node(Repl *repl, Request request);
void command_forget(Repl *repl, Request request);
void command_syntax(Repl *repl, Request request);

// load.c
// `node` may be NULL, for the file's main node.
void load_file(Repl *repl, const char *path, const char *node);
void command_load(Repl *repl, Request request);
void command_reload(Repl *repl, Request request);

// set.c
void command_set(Repl *repl, Request request);

// stepping.c
// Returns false if it reported a reason to stop.
bool take_step(Repl *repl);
void take_steps(Repl *repl, uint64_t count);
void command_step(Repl *repl, Request request);
void command_back(Repl *repl, Request request);
void command_reset(Repl *repl, Request request);
void command_save(Repl *repl, Request request);

// watch.c
// Replaces the list of watched variables. If that fails, it changes nothing and returns false.
bool watch_only(Repl *repl, Strings watches);
Strings current_watches(Repl *repl);
void command_watch(Repl *repl, Request request);
void command_unwatch(Repl *repl, Request request);

// until.c
void command_until(Repl *repl, Request request);

// inspect.c
// The `val` line of a definition's type, and perhaps that of its clock. It is empty if there is no
// such definition.
const char *signature_lines(Arena *arena, const Model *model, const char *name, bool with_clock);
// The type in the source language, such as `real^3`.
const char *type_spelling(Arena *arena, const Model *model, const IrType *type);
void command_type(Repl *repl, Request request);
void command_ir(Repl *repl, Request request);
void command_asm(Repl *repl, Request request);
void command_timing(Repl *repl, Request request);
