// What sheen says on standard error, in colour if that is a terminal.
#include "cli/common/command.h"

#include "cli/common/output.h"

#include <errno.h>
#include <string.h>

void print_diagnostics(Diagnostics *diagnostics) {
    diagnostics_flush(diagnostics, stderr, takes_colour(stderr));
}

static void print_error(Arena *arena, const char *format, va_list arguments) {
    Diagnostics alone = {.arena = arena};
    report_failure(&alone, "%s", text_vformat(arena, format, arguments));
    print_diagnostics(&alone);
}

Status usage_error(const Invocation *invocation, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_error(invocation->arena, format, arguments);
    va_end(arguments);
    const Command *command = invocation->command;
    fprintf(stderr, "See `sheen %s%s--help`.\n", command ? command->name : "", command ? " " : "");
    return STATUS_USAGE;
}

Status refuse_usage(const Invocation *invocation, const char *complaint) {
    return complaint ? usage_error(invocation, "%s", complaint) : STATUS_DONE;
}

Status print_failure(const Invocation *invocation, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_error(invocation->arena, format, arguments);
    va_end(arguments);
    return STATUS_REFUSED;
}

Status write_failure(const Invocation *invocation, const char *path) {
    return print_failure(invocation, "cannot write `%s`: %s", path, strerror(errno));
}

Status finish_standard_output(const Invocation *invocation) {
    // An earlier write's errno is lost, so write one more byte to get the same error again.
    bool has_failed = ferror(stdout);
    if (has_failed) {
        putchar('\n');
    }
    if (fflush(stdout) == 0 && !has_failed) {
        return STATUS_DONE;
    }
    return print_failure(invocation, "cannot write to standard output: %s", strerror(errno));
}
