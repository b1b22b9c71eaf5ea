// From the checked tree to the IR. lowerer.h says how.
#pragma once

#include "frontend/check/checker.h"

// Lowers `definition` as the main node, under `name`, with all that it calls. Returns NULL if it
// reported an error.
IrProgram *lower_program(Checker *checker, Definition *definition, const char *name);

// Lowers the definitions that only lowering can judge: those whose causality depends on the cells
// of arrays and records, and those that unroll a recursion, which may not end.
void lower_to_check(Checker *checker);
