// The IR as text: what `--emit ir` and `--dump-after` show, and what the tests of the passes are
// written in. docs/internals/ir.md has the grammar, and says what the text leaves out.
#pragma once

#include "ir/ir.h"
#include "support/diagnostic.h"

void ir_print_program(FILE *stream, const IrProgram *program);

// Reads and verifies a program, whose spans point into the text. Returns NULL once it has reported
// the first mistake. Cycles are only for ir_remove_false_cycles.
IrProgram *ir_read_program(Arena *arena, const Source *source, bool may_have_cycles,
                           Diagnostics *diagnostics);
