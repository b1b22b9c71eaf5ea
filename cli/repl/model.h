// One compilation of all that has been loaded and typed. It owns copies of its sources, so a change
// makes a new model, which takes the place of the old only if all goes well.
#pragma once

#include "cli/common/command.h"
#include "driver/prompt.h"

// A node of a model, ready to be run.
typedef struct {
    const char *node; // PROMPT_NODE for an expression
    Strings watches;
    Strings variables;      // the names that `:watch` lists
    Strings accepted_names; // those, and the former names that are also accepted
    IrVariables outputs;    // as declared, before locals are added to them
    DriverRun run;
    size_t watched_offset; // where the watched variables start in a row, after the outputs
} View;

typedef struct {
    Driver driver; // its arena holds the whole model
    FrontendPrompt prompt;
    VECTOR(View *) views;
} Model;

typedef enum {
    PRINT_NOTHING,
    PRINT_ERRORS,
    PRINT_NEW_WARNINGS, // errors, and the warnings about the last entry
} Verbosity;

// Returns NULL if the program is refused.
Model *model_compile(const Driver *parent, const FrontendPrompt *prompt, Verbosity verbosity);
void model_destroy(Model *model); // takes NULL too

// The model's entries, without those that later ones have replaced. They borrow its sources.
FrontendPrompt model_prompt(Arena *arena, const Model *model);
// The latest entry that defines the name, or NULL.
const FrontendEntry *model_definer(const Model *model, const char *name);
Strings model_nodes(Arena *arena, const Model *model);

// Each returns NULL if that node cannot be run.
IrProgram *model_lower(Model *model, const char *node, Verbosity verbosity);
View *model_view(Model *model, const char *node, Strings watches, Verbosity verbosity);

bool view_is_expression(const View *view);
bool view_has_variable(const View *view, const char *name);
// NULL if there is none.
const SimColumn *view_column(const View *view, const char *name);
