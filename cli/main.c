// Finds the command, and runs it on a thread with a very large stack: the front end recurses over
// expressions, which generated programs nest far deeper than the usual 8 MB allow.
#include "cli/usage/usage.h"
#include "support/suggestion.h"
#include "support/threads.h"

#include <signal.h>
#include <string.h>

static const Command *const commands[] = {&check_command, &run_command,    &build_command,
                                          &bench_command, &timing_command, &automaton_command,
                                          &repl_command};

static Status find_command(Invocation *invocation, const char *name) {
    Suggestion suggestion = {.written = name};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (text_equal(commands[i]->name, name)) {
            invocation->command = commands[i];
            return STATUS_DONE;
        }
        suggestion_offer(&suggestion, commands[i]->name);
    }
    Arena *arena = invocation->arena;
    bool is_path = strchr(name, '.') != NULL;
    const char *meant = is_path ? text_format(arena, "sheen run %s", name) : suggestion.best;
    return usage_error(invocation, "there is no command `%s`%s", name, choices_hint(arena, meant));
}

static Status run_words(Invocation *invocation, char *const *words) {
    if (!words[0]) {
        return usage_error(invocation, "a command is needed, as in `sheen run FILE`");
    }
    if (text_equal(words[0], "--version")) {
        print_version();
        return STATUS_DONE;
    }
    Commands all = {commands, COUNT_OF(commands)};
    if (text_equal(words[0], "--complete")) {
        print_completions(invocation->arena, all, words + 1);
        return STATUS_DONE;
    }
    if (text_equal(words[0], "--roff")) {
        print_roff(invocation->arena, all);
        return STATUS_DONE;
    }
    if (text_equal(words[0], "--help") || text_equal(words[0], "-h") ||
        text_equal(words[0], "help")) {
        if (!words[1]) {
            print_overview(all);
            return STATUS_DONE;
        }
        invocation->options.wants_help = true;
        words++;
    }
    if (find_command(invocation, words[0]) != STATUS_DONE ||
        parse_arguments(invocation, words + 1) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    if (invocation->options.wants_help) {
        print_command_help(invocation->arena, invocation->command);
        return STATUS_DONE;
    }
    return invocation->command->run(invocation);
}

typedef struct {
    char *const *words;
    Status status;
} Job;

static void run_job(void *context) {
    Job *job = context;
    Arena *arena = arena_create();
    Invocation invocation = {arena, .options = default_options(), .driver = driver_create(arena)};
    invocation.driver.end_stage = print_diagnostics;
    invocation.driver.log = stderr;
    job->status = run_words(&invocation, job->words);
    print_diagnostics(&invocation.driver.diagnostics);
    if (job->status == STATUS_DONE) {
        job->status = finish_standard_output(&invocation);
    }
    arena_destroy(arena);
}

int main(int count, char **arguments) {
    // A file that grows past its quota, or a closed pipe, then gives an error to report, and
    // nothing is left behind.
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGPIPE, SIG_IGN);

    Job job = {.words = arguments + (count > 0)};
    ThreadsOutcome outcome = threads_run_on_large_stack(run_job, &job);
    // Without such a thread, most programs still fit on this one's stack.
    bool is_done = outcome == THREADS_NO_STACK ? arena_try(run_job, &job) : outcome == THREADS_DONE;
    if (!is_done) {
        fputs("sheen: error: out of memory\n", stderr);
        return STATUS_REFUSED;
    }
    return (int)job.status;
}
