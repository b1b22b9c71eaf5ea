// `run --expect` makes a run a regression test, by putting a comparison around its reader and
// writer.
#include "cli/commands/run/run.h"

#include "cli/common/output.h"
#include "support/files.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static Status check_options(const Invocation *invocation) {
    const Options *options = &invocation->options;
    if (options->has_tolerance && !options->expected) {
        return usage_error(invocation, "`--tolerance` needs `--expect`");
    }
    if (options->expected && names_a_file(options->output) &&
        files_are_same(options->output, options->expected)) {
        return usage_error(invocation, "the output `%s` would replace the expected trace",
                           options->output);
    }
    return STATUS_DONE;
}

Status expectation_open(Invocation *invocation, Simulation *simulation, Expectation *expectation) {
    const Options *options = &invocation->options;
    Status status = check_options(invocation);
    if (status != STATUS_DONE || !options->expected) {
        return status;
    }
    expectation->descriptor = open(options->expected, O_RDONLY | O_CLOEXEC);
    if (expectation->descriptor < 0) {
        return print_failure(invocation, "cannot read `%s`: %s", options->expected,
                             strerror(errno));
    }
    expectation->has_file = true;
    const SimRowLayout *layout = simulation->layout;
    SimTraceSource source = {.descriptor = expectation->descriptor,
                             .path = options->expected,
                             .decimal_mark = options->decimal_mark};
    SimComparisonOptions comparison = {
        .expected = sim_expected_open(source, layout->columns, &invocation->driver.diagnostics),
        .columns = layout->columns,
        .row_size = sim_row_layout_size(layout),
        .tolerance = options->tolerance,
        .sets_length = !options->has_steps && (options->random || !simulation->reader),
        .diagnostics = &invocation->driver.diagnostics,
    };
    if (!comparison.expected) {
        return STATUS_REFUSED;
    }
    if (comparison.sets_length) {
        simulation->most_steps = UINT64_MAX;
    }
    expectation->comparison = sim_comparison_create(comparison);
    simulation->reader = sim_comparison_reader(expectation->comparison, simulation->reader);
    return STATUS_DONE;
}

Status expectation_conclude(Invocation *invocation, const Expectation *expectation, Status status) {
    if (!expectation->comparison) {
        return status;
    }
    SimComparisonVerdict verdict =
        sim_comparison_conclude(expectation->comparison, status == STATUS_DONE);
    print_diagnostics(&invocation->driver.diagnostics);
    sim_comparison_print_context(expectation->comparison, stderr);
    switch (verdict) {
    case COMPARISON_DIFFERENT:
        return STATUS_ASSERTION_FAILED;
    case COMPARISON_UNREADABLE:
        return STATUS_REFUSED;
    case COMPARISON_SAME:
        break;
    }
    return status;
}

void expectation_close(const Expectation *expectation) {
    if (expectation->has_file) {
        close(expectation->descriptor);
    }
}
