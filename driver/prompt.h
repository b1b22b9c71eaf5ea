// The stages as the REPL needs them. Its program is a list of entries, and it names variables by
// their paths, such as `pid.integral`.
#pragma once

#include "driver/run.h"
#include "frontend/prompt/prompt.h"
#include "ir/leaves.h"

// Checks the entries, and records in each what it defines. The main node may be chosen afterwards.
bool driver_check_prompt(Driver *driver, FrontendPrompt *prompt);
// The node that `sheen run` would take from a file, or NULL. Nothing is reported.
const char *driver_main_node(const Driver *driver, const Source *source);

// Inlines the instances of a node, so that their variables become its locals, and returns the names
// of all its variables. A variable that has a former name is then added again under that name,
// unless another has it.
Strings driver_expand_instances(IrNode *node);
Strings driver_variable_names(const IrNode *node);

// Drops the node's locals, except those within the wanted paths, which it puts in that order.
void driver_keep_locals(IrNode *node, Strings wanted);
// The same for the main node. The locals then become outputs, so that the passes keep them.
void driver_output_locals(IrProgram *program, Strings wanted);
