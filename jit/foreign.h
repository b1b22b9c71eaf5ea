// Calls to externals for the interpreter, which has no generated code to make them.
#pragma once

#include "ir/interpreter/interpreter.h"
#include "jit/externals.h"

typedef struct JitForeign JitForeign;

// NULL if the external is not defined.
JitForeign *jit_foreign_create(const JitExternals *externals, const IrNode *external);
void jit_foreign_call(JitForeign *foreign, const IrExternalCall *call);
