// The choices that change what a source file means.
#pragma once

#include "support/vector.h"

#include <stdbool.h>

typedef enum {
    DIALECT_VERIMAG,
    DIALECT_KIND,
    DIALECT_VELUS,
    DIALECT_HEPTAGON,
    DIALECT_BY_FILE, // Heptagon's in a .ept file, and Verimag's in any other
} FrontendDialect;

typedef struct {
    FrontendDialect dialect;
    unsigned int_bits;     // 16, 32 or 64
    unsigned real_bits;    // 32 or 64
    bool is_unbounded;     // allows recursion that has no static bound
    bool marks_coverage;   // lowering marks where each state and transition is reached
    bool is_at_prompt;     // in the REPL
    const char *main_node; // NULL leaves the choice to the file
    Strings include_directories;
} FrontendOptions;

// How the user chooses the main node, for messages.
static inline const char *frontend_main_node_option(const FrontendOptions *options) {
    return options->is_at_prompt ? "`:node`" : "--node";
}
