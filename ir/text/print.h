// The IR as text, for people: `--emit ir` and `--dump-after`. Nothing reads it back.
#pragma once

#include "ir/ir.h"

#include <stdio.h>

const char *ir_kind_name(IrKind kind);
void ir_print_program(FILE *stream, const IrProgram *program);
