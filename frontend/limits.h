// Past these, a program gets error[limit]. They are far above what people write, and keep the
// compiler's time, memory and stack bounded on any input. docs/reference/limits.md states them.
#pragma once

enum {
    LIMIT_TOKENS = 4000000, // in one file
    LIMIT_NESTING = 100000, // of expressions, types and blocks, counting a + b + c as two levels
    LIMIT_INCLUDE_DEPTH = 200,
    LIMIT_INSTANTIATION_DEPTH = 2000,
    LIMIT_INSTANTIATIONS = 50000,
    LIMIT_ALTERNATIVES = 256,     // of a guard, once its `&` are multiplied out
    LIMIT_CELLWISE = 65536,       // values in an array that is defined by t[i] = e
    LIMIT_EXPANSION_DEPTH = 5000, // of higher-order and recursive functions
    LIMIT_EXPANSIONS = 200000,
    LIMIT_SCALARS_IN_TYPE = 1 << 24,
    LIMIT_FIELDS = 1 << 17,       // in a value, with those of nested records and tuples
    LIMIT_INSTANCES = 1 << 24,    // of nodes, in the whole call tree below one node
    LIMIT_BILLIONS_OF_CALLS = 10, // in one step, with each turn of a loop as one
    LIMIT_STATE_MEGABYTES = 1000,
    LIMIT_STACK_MEGABYTES = 800, // a simulation runs on the stack that support/threads.c makes
    LIMIT_LEXICAL_ERRORS = 100,  // after which the rest of the file is passed over
};

// For the initialisation analysis of higher-order and recursive functions, which expands them.
// Past these, a program gets a warning and a less exact analysis.
enum {
    LIMIT_EXPANDED_FLOW_STEPS = 30000000, // for the whole program
    LIMIT_EXPANDED_FLOW_MEGABYTES = 100,  // for one definition
};

// The budget for checking a program. Lowering it gets as much again.
enum {
    LIMIT_STEPS_PER_TOKEN = 600,
    LIMIT_BYTES_PER_TOKEN = 2000,
    LIMIT_LEAST_TOKENS = 100000, // a shorter program is allowed as much as one of this length
    // Each branch has a copy of every variable that its construct defines. This many copies raise
    // the budget as if their equations `x = last x` were in the source; any more do not.
    LIMIT_COPIES = 500000,
};
