// What `sheen automaton` shares with verdict.c, which does its `--always`.
#pragma once

#include "cli/common/command.h"
#include "driver/analysis.h"

typedef struct {
    Invocation *invocation;
    DriverAnalysis node;
    size_t budget; // in nodes of decision diagrams
} Analysis;

// Proves or refutes each bool that --always names.
Status judge_always(const Analysis *analysis);
