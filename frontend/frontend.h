// From source text to IR.
#pragma once

#include "frontend/options.h"
#include "ir/ir.h"
#include "support/diagnostic.h"

typedef struct FrontendProgram FrontendProgram;

// Parses and checks a file and all that it includes. Returns NULL if it reported an error.
FrontendProgram *frontend_check(const Source *source, const FrontendOptions *options,
                                Diagnostics *diagnostics);

// The same for what has been loaded and typed at a prompt: see prompt/prompt.h. It reads the
// options again when it is lowered, so the main node may be chosen in between.
struct FrontendPrompt;
FrontendProgram *frontend_check_prompt(struct FrontendPrompt *prompt,
                                       const FrontendOptions *options, Diagnostics *diagnostics);

// The paths of the files that were read, each once, starting with the one that was checked.
Strings frontend_files(const FrontendProgram *program);

// The `val` lines that give the type and the clock of each definition.
const char *frontend_signatures(const FrontendProgram *program);

// The main node as a picture, in dot. Returns NULL if it reported an error.
const char *frontend_diagram(FrontendProgram *program);

// The main node and all that it calls, unoptimised. Returns NULL if it reported an error.
IrProgram *frontend_lower(FrontendProgram *program);
