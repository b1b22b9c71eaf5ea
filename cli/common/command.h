// The commands, their exit statuses, and the messages that they share.
#pragma once

#include "cli/common/options.h"

typedef enum {
    STATUS_DONE = 0,
    STATUS_REFUSED = 1, // the program or the trace; or a file or a tool failed; or no answer
    STATUS_USAGE = 2,
    STATUS_ASSERTION_FAILED = 3,
    STATUS_INTERRUPTED = 130, // as a shell reports Ctrl-C
} Status;

// One run of a command.
typedef struct Invocation {
    Arena *arena;
    const struct Command *command; // NULL until it is known
    Options options;
    Driver driver; // it has the options that say how to compile, and the diagnostics
} Invocation;

typedef struct Command {
    const char *name;
    CommandSet bit; // in the table of options
    const char *summary;
    const char *description;
    const char *example;
    bool is_file_optional;
    Status (*run)(Invocation *invocation);
} Command;

typedef struct {
    const Command *const *items;
    size_t count;
} Commands;

extern const Command check_command;
extern const Command run_command;
extern const Command build_command;
extern const Command bench_command;
extern const Command timing_command;
extern const Command automaton_command;
extern const Command repl_command;

// messages.c

// Prints the diagnostics reported so far, on standard error like all messages.
void print_diagnostics(Diagnostics *diagnostics);

// Each prints a message that has no place in a source, and returns the status that goes with it.
Status usage_error(const Invocation *invocation, const char *format, ...) PRINTF_LIKE(2);
Status print_failure(const Invocation *invocation, const char *format, ...) PRINTF_LIKE(2);
// A usage error with that text, or STATUS_DONE if it is NULL.
Status refuse_usage(const Invocation *invocation, const char *complaint);
// The failure to write a file, for the reason in errno.
Status write_failure(const Invocation *invocation, const char *path);

// Flushes it, and reports if anything that was written to it has been lost.
Status finish_standard_output(const Invocation *invocation);
