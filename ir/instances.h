// The paths of instances, as the REPL and a VCD show them: `pid`, `pid_2`, `pid.clamp`,
// `cell[3].pid`.
#pragma once

#include "ir/ir.h"

// The paths that are taken in one node. Start with `(IrPaths){.arena = arena}`.
typedef struct {
    Arena *arena;
    BytesMap uses;
} IrPaths;

// Marks as taken each dotted prefix of the name and, if it is an instance's, the name itself.
void ir_reserve_paths(IrPaths *paths, const char *name, bool is_instance);
// `prefix` and `name`, with `_2` or a later number if that is taken.
const char *ir_claim_path(IrPaths *paths, const char *prefix, const char *name);

// Gives an `instance` to each call and loop of the node that has a body and no path yet, in their
// order. It is done before any is expanded, so a path does not depend on which are, or when.
void ir_name_instances(const IrNode *node);
