#include "cli/common/externals.h"

#include "cli/common/messages.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

bool is_emulated(const Options *options) {
    return chosen_target(options)->triple != NULL;
}

bool uses_console(const IrProgram *program, const char *prefix) {
    FOR_EACH (external, program->externals) {
        if (external->has_default && strncmp(external->name, prefix, strlen(prefix)) == 0) {
            return true;
        }
    }
    return false;
}

LinkOptions link_options(Invocation *invocation, FILE *console) {
    const Options *options = &invocation->options;
    LinkOptions link = {
        .files = options->links,
        .source = options->file,
        .board = is_emulated(options) ? options->target : NULL,
        .diagnostics = &invocation->diagnostics,
        .console = console,
    };
    FOR_EACH (directory, options->frontend.include_directories) {
        PUSH(invocation->arena, link.include_directories, directory);
    }
    return link;
}

Status link_program(Invocation *invocation, IrProgram *program, FILE *console, Linked *linked) {
    LinkOptions link = link_options(invocation, console);
    const char *error = NULL;
    bool is_linked = link_externals(program, &link, linked, &error);
    flush_diagnostics(invocation);
    if (is_linked) {
        return STATUS_DONE;
    }
    return error ? failure(invocation, "%s", error) : STATUS_REFUSED;
}

FILE *divert_standard_output(void) {
    int descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
    if (descriptor < 0 || dup2(STDERR_FILENO, STDOUT_FILENO) < 0) {
        return NULL;
    }
    setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
    return fdopen(descriptor, "w");
}
