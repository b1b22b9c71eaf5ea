// `sheen timing` bounds a step, and holds the bound against a deadline in cycles or in time.
#include "cli/common/timing_report.h"
#include "support/quantity.h"

// A target that has no bound at all is the first thing to complain of.
static Status check_usage(const Invocation *invocation) {
    const Options *options = &invocation->options;
    const Driver *driver = &invocation->driver;
    if (backend_can_bound(driver_target(driver)) && options->period_nanoseconds) {
        if (options->deadline) {
            return usage_error(invocation,
                               "`--deadline` and `--period` say the same thing: give one");
        }
        if (!options->clock_hertz) {
            return usage_error(invocation, "`--period` needs the processor's frequency, as in "
                                           "`--clock 48MHz`");
        }
    }
    return refuse_usage(
        invocation, driver_check_timed_target(driver, options->deadline || options->clock_hertz));
}

static Status bound_step(Invocation *invocation) {
    const Options *options = &invocation->options;
    if (check_usage(invocation) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    Driver *driver = &invocation->driver;
    IrProgram *program = driver_check_file(driver) ? driver_lower(driver) : NULL;
    BackendTiming timing;
    if (!program || !driver_bound(driver, program, &timing)) {
        return STATUS_REFUSED;
    }
    TimingReport report = {
        .node = program->main->name,
        .target = driver->options.target,
        .timing = timing,
        .takes_assumptions = true,
        .wait_states = driver->options.wait_states,
        .clock_hertz = options->clock_hertz,
        .has_deadline = options->deadline || options->period_nanoseconds,
        .deadline = options->deadline
                        ? options->deadline
                        : quantity_cycles_in(options->shortest_period, options->clock_hertz),
    };
    if (options->json) {
        result_print(timing_as_json(invocation, &report), stdout);
    } else {
        timing_print(invocation->arena, &report, stdout);
    }
    return report.has_deadline && !timing_meets_deadline(&report) ? STATUS_ASSERTION_FAILED
                                                                  : STATUS_DONE;
}

const Command timing_command = {
    .name = "timing",
    .bit = FOR_TIMING,
    .summary = "bound the time and the stack of a step, for any input",
    .description = "Finds the longest path through the machine code that `sheen build` makes with\n"
                   "the same options. The exit status is 3 unless a given deadline is guaranteed.",
    .example = "sheen timing thermostat.lus --target cortex-m4f --real 32 --deadline 4800",
    .run = bound_step,
};
