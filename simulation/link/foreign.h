// Calls to externals for the interpreter, which has no generated code to make them.
#pragma once

#include "ir/interpreter/interpreter.h"
#include "simulation/link/link.h"

typedef struct Foreign Foreign;

// NULL if the external is not defined.
Foreign *foreign_create(const Linked *linked, const IrNode *external);
void foreign_call(Foreign *foreign, const ExternalCall *call);
