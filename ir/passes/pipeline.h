// The passes that run between lowering and scheduling.
#pragma once

#include "ir/ir.h"
#include "ir/options.h"

// Rewrites the program in place; the main node keeps its ports. Afterwards every node is reachable
// from the main one, every summary (see dependencies.h) is current, and a kept assertion holds
// whenever its condition would have been nil, so compiled code can judge it at every tick.
void ir_optimise(IrProgram *program, const IrPipelineOptions *options);

// Runs one pass, whether or not the options call for it. Returns false if none has that name.
bool ir_run_pass(IrProgram *program, const char *name, const IrPipelineOptions *options);

// The names that `dump_after` accepts, each once, in the order in which they first run.
Strings ir_pass_names(Arena *arena);
