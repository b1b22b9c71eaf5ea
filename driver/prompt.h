// The stages as the REPL needs them. Its program is a list of entries, and it names variables by
// their paths, such as `pid.integral`.
#pragma once

#include "driver/run.h"
#include "frontend/prompt/prompt.h"

// Fills in what the prompt says of its entries. The main node may be chosen afterwards.
bool driver_check_prompt(Driver *driver, FrontendPrompt *prompt);
// The node that `sheen run` would take from a file, or NULL. Nothing is reported.
const char *driver_main_node(const Driver *driver, const Source *source);

// Inlines the instances of a node, so that their variables become its locals. Returns the names of
// all its variables. It also adds a local under each former name that no variable has.
Strings driver_expand_instances(IrNode *node);
Strings driver_variable_names(const IrNode *node);

// Whether `name` is `path`, or a part of it: a variable of that instance, a field or a cell.
bool driver_is_within(const char *name, const char *path);
// Leaves as the node's locals only those within the wanted paths, in their order.
void driver_keep_locals(IrNode *node, Strings wanted);
// The same for the main node, whose outputs they then become, so that the passes keep them.
void driver_output_locals(IrProgram *program, Strings wanted);
