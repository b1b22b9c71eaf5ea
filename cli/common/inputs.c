// A trace is a file, a pipe, or a person at a terminal, who is asked for each input in turn.
#include "cli/common/inputs.h"

#include "cli/common/output.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool uses_console(const IrProgram *program, const char *prefix) {
    FOR_EACH (external, program->externals) {
        if (external->has_default && strncmp(external->name, prefix, strlen(prefix)) == 0) {
            return true;
        }
    }
    return false;
}

Status check_input_options(const Invocation *invocation, bool is_random) {
    const Options *options = &invocation->options;
    const char *of_random = options->has_seed ? "--seed" : NULL;
    of_random = options->ranges.count > 0 ? "--range" : of_random;
    of_random = options->random ? "--random" : of_random;
    if (options->input && of_random) {
        return usage_error(invocation, "`%s` is for random inputs, so it cannot go with `--input`",
                           of_random);
    }
    if (of_random && !is_random) {
        return usage_error(invocation, "`%s` needs `--random`", of_random);
    }
    return STATUS_DONE;
}

SimRandomOptions random_options(Invocation *invocation, const SimMonitor *monitor,
                                const SimRowLayout *layout) {
    return (SimRandomOptions){
        .monitor = monitor,
        .seed = invocation->options.seed,
        .ranges = invocation->options.ranges,
        .input_offset = layout->input_offset,
        .diagnostics = &invocation->driver.diagnostics,
        .breaks_assertions = invocation->command->bit == FOR_RUN,
    };
}

Status open_random_inputs(Invocation *invocation, SimRandomOptions options, Inputs *inputs) {
    const char *error = NULL;
    inputs->reader = sim_random_reader_create(&options, &error);
    return inputs->reader ? STATUS_DONE : usage_error(invocation, "%s", error);
}

Status open_trace(Invocation *invocation, const IrProgram *program, const SimRowLayout *layout,
                  Inputs *inputs) {
    const char *path = invocation->options.input;
    bool is_file = names_a_file(path);
    if (!is_file && uses_console(program, "read_")) {
        return usage_error(
            invocation, "`%s` reads lines from standard input, so give its trace with --input FILE",
            program->main->name);
    }
    inputs->descriptor = is_file ? open(path, O_RDONLY | O_CLOEXEC) : STDIN_FILENO;
    if (inputs->descriptor < 0) {
        return print_failure(invocation, "cannot read `%s`: %s", path, strerror(errno));
    }
    inputs->has_file = is_file;
    const Options *options = &invocation->options;
    SimTraceSource source = {
        .descriptor = inputs->descriptor,
        .path = is_file ? path : "<stdin>",
        .decimal_mark = options->decimal_mark,
        .expects_rif = options->format && options->format->is_rif,
    };
    // A RIF peer may wait for our header before it sends its own. But if the output would replace a
    // file, nothing is written until the input's header has been accepted.
    struct stat earlier;
    source.speaks_first =
        source.expects_rif && !(names_a_file(options->output) &&
                                stat(options->output, &earlier) == 0 && S_ISREG(earlier.st_mode));
    Diagnostics *diagnostics = &invocation->driver.diagnostics;
    inputs->reader = !path && isatty(source.descriptor)
                         ? sim_prompt_reader_create(source, stderr, layout->columns, diagnostics)
                         : sim_reader_create(source, layout->columns, diagnostics);
    return inputs->reader ? STATUS_DONE : STATUS_REFUSED;
}

void close_inputs(Inputs *inputs) {
    if (inputs->has_file) {
        close(inputs->descriptor);
    }
}

void check_step_count(Invocation *invocation, uint64_t step_count) {
    const Options *options = &invocation->options;
    if (options->has_steps && step_count < options->steps) {
        report_warning(&invocation->driver.diagnostics, DIAGNOSTIC_TRACE, NO_SPAN,
                       "the trace ends after %" PRIu64 " of the %" PRIu64 " steps asked for",
                       step_count, options->steps);
    }
}
