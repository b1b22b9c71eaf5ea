#include "cli/common/messages.h"
#include "cli/common/quantity.h"
#include "cli/common/stages.h"
#include "cli/common/timing_report.h"

static const char *targets_where(Arena *arena, bool (*holds)(const Target *)) {
    return list_of_choices(arena, target_names(arena, holds));
}

static Status check_usage(const Invocation *invocation) {
    const Options *options = &invocation->options;
    if (!options->target || !timing_knows_target(options->target)) {
        return usage_error(invocation, "a bound needs `--target` with a microcontroller: %s",
                           targets_where(invocation->arena, timing_knows_target));
    }
    if (options->deadline && options->period_nanoseconds) {
        return usage_error(invocation, "`--deadline` and `--period` say the same thing: give one");
    }
    if (options->period_nanoseconds && !options->clock_hertz) {
        return usage_error(invocation, "`--period` needs the processor's frequency, as in "
                                       "`--clock 48MHz`");
    }
    if ((options->deadline || options->clock_hertz || options->wait_states) &&
        !timing_counts_cycles(options->target)) {
        return usage_error(invocation,
                           "only instructions are counted on %s; a deadline, a clock or wait "
                           "states need the cycles of %s",
                           options->target->name,
                           targets_where(invocation->arena, timing_counts_cycles));
    }
    return STATUS_DONE;
}

static Status bound_step(Invocation *invocation) {
    const Options *options = &invocation->options;
    if (check_usage(invocation) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    IrProgram *program = lower_for_firmware(invocation);
    if (!program) {
        return STATUS_REFUSED;
    }
    optimise(invocation, program, options->target, false);
    TimingOptions timing = {options->target, options->level, options->wait_states,
                            options->assumptions};
    TimingReport report = {
        .node = program->main->name,
        .target = options->target,
        .timing = timing_analyse(program, &timing),
        .takes_assumptions = true,
        .wait_states = options->wait_states,
        .clock_hertz = options->clock_hertz,
        .has_deadline = options->deadline || options->period_nanoseconds,
        .deadline = options->deadline ? options->deadline
                                      : cycles_in(options->shortest_period, options->clock_hertz),
    };
    if (report.timing.error) {
        return failure(invocation, "%s", report.timing.error);
    }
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
