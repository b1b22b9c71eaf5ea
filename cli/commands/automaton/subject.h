// What the two uses of `sheen automaton` share.
#pragma once

#include "cli/common/command.h"
#include "proof/model/model.h"
#include "simulation/trace/layout.h"

// The main node, ready to be analysed.
typedef struct {
    Invocation *invocation;
    const char *name;
    RowLayout layout;
    ProofModel *model;
    size_t budget;
} Subject;

// states.c
// Counts the control states, and draws them.
Status describe_states(const Subject *subject);

// verdict.c
// Proves or refutes each bool that --always names.
Status judge_always(const Subject *subject);
