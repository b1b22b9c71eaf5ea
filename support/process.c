// Starts programs with posix_spawn, which is safe in a process that has other threads.
#include "support/process.h"

#include "support/text.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

static char **environment_of(Arena *arena, const ProcessOptions *options) {
    VECTOR(char *) variables = {0};
    PUSH(arena, variables, text_format(arena, "TMPDIR=%s", options->folders.temporary));
    for (char **variable = environ; *variable; variable++) {
        if (!text_starts_with(*variable, "TMPDIR=")) {
            PUSH(arena, variables, *variable);
        }
    }
    PUSH(arena, variables, NULL);
    return variables.items;
}

pid_t process_start(Arena *arena, const ProcessOptions *options) {
    char **arguments = NEW_ARRAY(arena, char *, options->arguments.count + 1);
    FOR_EACH (argument, options->arguments) {
        arguments[argument_index] = (char *)argument;
    }

    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, options->folders.working);
    posix_spawn_file_actions_adddup2(&actions, options->input, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, options->output, STDOUT_FILENO);
    posix_spawn_file_actions_adddup2(&actions, options->errors, STDERR_FILENO);

    // The child must hear Ctrl-C even while this process puts it off.
    sigset_t none;
    sigemptyset(&none);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    // This process may ignore SIGPIPE, and a child would inherit that.
    sigset_t ignored_here;
    sigemptyset(&ignored_here);
    sigaddset(&ignored_here, SIGPIPE);
    posix_spawnattr_setsigdefault(&attributes, &ignored_here);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);

    pid_t process = -1;
    int error = arguments[0] ? posix_spawnp(&process, arguments[0], &actions, &attributes,
                                            arguments, environment_of(arena, options))
                             : EINVAL;
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&actions);
    errno = error;
    return error == 0 ? process : -1;
}

bool process_wait(pid_t process) {
    int status = 0;
    while (waitpid(process, &status, 0) < 0) {
        if (errno != EINTR) {
            return false;
        }
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

void process_stop(pid_t process) {
    kill(process, SIGKILL);
    process_wait(process);
}
