// The variables of a node, by their names. Once its instances are expanded, those include paths
// such as `pid.integral`.
#pragma once

#include "ir/ir.h"

IrNames variable_names(Arena *arena, const IrNode *node);

// Adds a local under each former name that no variable has now.
void add_former_names(IrNode *node);

// Whether `name` is `path`, or a part of it: a variable of that instance, a field or a cell.
bool is_within(const char *name, const char *path);

// Leaves as the node's locals only those within the wanted paths, in their order.
void keep_locals(IrNode *node, IrNames wanted);
