// From the statements of a schedule to instructions.
#pragma once

#include "llvm_backend/codegen/body.h"

// Builds one part of the schedule, where the builder stands.
void build_statements(Body *body, IrStatements statements);
