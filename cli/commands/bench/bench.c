// The inputs are all recorded first, with a trial copy of the program. The program itself is then
// compiled exactly as `build` would, and measured on them.
#include "cli/commands/bench/compare.h"
#include "cli/commands/bench/report.h"
#include "cli/common/externals.h"
#include "cli/common/inputs.h"
#include "cli/common/messages.h"
#include "cli/common/stages.h"
#include "simulation/board/firmware.h"
#include "simulation/engines/board_image.h"

#include <errno.h>
#include <string.h>

enum {
    USUAL_STEPS = 1000
};

// What one benchmark has opened.
typedef struct {
    Invocation *invocation;
    IrProgram *program;
    FILE *results;
    json_t *baseline; // that of --compare, or NULL
    Inputs inputs;
    Linked linked;
    Recording recording;
} Benchmark;

static Status check_options(const Invocation *invocation) {
    const Options *options = &invocation->options;
    if (is_emulated(options) &&
        !(options->target->qemu_board && board_find(options->target->qemu_board))) {
        return usage_error(invocation, "sheen can build for %s, but has no board to measure it on",
                           options->target->name);
    }
    if (options->firmware && !is_emulated(options)) {
        return usage_error(invocation, "`--emit-firmware` needs a Cortex-M `--target`");
    }
    if (options->firmware && (options->json || options->baseline)) {
        return usage_error(invocation,
                           "`--emit-firmware` measures nothing yet, so `%s` cannot go with it",
                           options->json ? "--json" : "--compare");
    }
    if (options->has_threshold && !options->baseline) {
        return usage_error(invocation, "`--threshold` needs `--compare`");
    }
    if (options->has_steps && options->steps == 0) {
        return usage_error(invocation, "a benchmark needs at least one step");
    }
    return check_input_options(invocation, true);
}

static Status record(Benchmark *benchmark) {
    Invocation *invocation = benchmark->invocation;
    const Options *options = &invocation->options;
    Inputs *inputs = &benchmark->inputs;
    const RowLayout *layout = &inputs->trial.layout;
    // Code that relies on an assertion may do anything on a trace that breaks it.
    bool judges_assertions = !options->input || options->assumes_assertions;
    Status status = prepare_trial(invocation, benchmark->program, judges_assertions, inputs);
    if (status == STATUS_DONE) {
        status = options->input ? open_trace(invocation, benchmark->program, layout, inputs)
                                : open_random_inputs(invocation, layout, inputs);
    }
    if (status != STATUS_DONE) {
        return status;
    }
    uint64_t usual_steps = options->input ? UINT64_MAX : USUAL_STEPS;
    switch (record_inputs(&inputs->trial, inputs->reader,
                          options->has_steps ? options->steps : usual_steps,
                          &invocation->diagnostics, &benchmark->recording)) {
    case RECORDING_DONE:
        break;
    case RECORDING_REFUSED:
        return STATUS_REFUSED;
    case RECORDING_ASSERTION_FAILED:
        return STATUS_ASSERTION_FAILED;
    }
    if (benchmark->recording.step_count == 0) {
        return failure(invocation, "the trace has no step to measure");
    }
    check_step_count(invocation, benchmark->recording.step_count);
    return STATUS_DONE;
}

static Status emit_firmware(const Benchmark *benchmark, const EngineOptions *shipped) {
    const Invocation *invocation = benchmark->invocation;
    const char *folder = invocation->options.firmware;
    ImageOptions image;
    const char *error = compile_for_board(shipped, false, &image);
    if (!error) {
        error = firmware_write(invocation->arena, &image, benchmark->recording.inputs,
                               benchmark->recording.step_count, folder);
    }
    if (error) {
        return failure(invocation, "%s", error);
    }
    fputs("The firmware is written. Describe your chip in its memory.ld, then run make there.\n",
          stderr);
    return STATUS_DONE;
}

static Status measure(const Benchmark *benchmark, const EngineOptions *shipped) {
    Invocation *invocation = benchmark->invocation;
    const Options *options = &invocation->options;
    BenchReport report = {
        .node = benchmark->program->main->name,
        .target = shipped->target,
        .recording = &benchmark->recording,
    };
    const char *error = NULL;
    if (!(is_emulated(options) ? measure_on_board : measure_on_host)(shipped, report.recording,
                                                                     &report.measurement, &error)) {
        return error ? failure(invocation, "%s", error) : STATUS_REFUSED;
    }
    report.summary = statistics_of(invocation->arena, report.measurement.costs,
                                   report.recording->step_count, is_emulated(options) ? 1 : 0.1);
    json_t *result = report_as_json(invocation, &report);
    if (options->json) {
        result_print(json_incref(result), benchmark->results);
    } else {
        print_report(invocation, &report, benchmark->results);
    }
    Status status = STATUS_DONE;
    if (benchmark->baseline) {
        fflush(benchmark->results);
        status = compare_results(invocation, benchmark->baseline, result,
                                 options->json ? stderr : benchmark->results);
    }
    json_decref(result);
    return status;
}

static Status run_benchmark(Benchmark *benchmark) {
    Invocation *invocation = benchmark->invocation;
    const Options *options = &invocation->options;
    IrProgram *program = benchmark->program;
    Status status = record(benchmark);
    if (status == STATUS_DONE) {
        status = link_program(invocation, program, stderr, &benchmark->linked);
    }
    if (status != STATUS_DONE) {
        return status;
    }
    FOR_EACH (external, program->externals) {
        external->is_replaced = false; // `build` does not look at the files of --link
    }
    const Target *target = chosen_target(options);
    optimise(invocation, program, target, false);
    EngineOptions shipped = {
        .program = program,
        .level = options->level,
        .target = target,
        .diagnostics = &invocation->diagnostics,
        .linked = benchmark->linked,
    };
    return options->firmware ? emit_firmware(benchmark, &shipped) : measure(benchmark, &shipped);
}

static Status run_with_results(Benchmark *benchmark) {
    benchmark->results = divert_standard_output();
    Status status = benchmark->results ? run_benchmark(benchmark) : STATUS_REFUSED;
    linked_dispose(&benchmark->linked);
    close_inputs(&benchmark->inputs);
    if (!benchmark->results || (ferror(benchmark->results) | fclose(benchmark->results)) != 0) {
        return failure(benchmark->invocation, "cannot write to standard output: %s",
                       strerror(errno));
    }
    return status;
}

static Status bench(Invocation *invocation) {
    Benchmark benchmark = {.invocation = invocation};
    Status status = check_options(invocation);
    if (status == STATUS_DONE && invocation->options.baseline) {
        status = read_baseline(invocation, &benchmark.baseline);
    }
    if (status == STATUS_DONE) {
        benchmark.program = lower_for_firmware(invocation);
        status = benchmark.program ? run_with_results(&benchmark) : STATUS_REFUSED;
    }
    json_decref(benchmark.baseline);
    return status;
}

const Command bench_command = {
    .name = "bench",
    .bit = FOR_BENCH,
    .summary = "measure a node's reactions, here or on an emulated board",
    .description =
        "Measures each step of the code that `build` ships, on a trace or on random inputs:\n"
        "in nanoseconds here, and in instructions under QEMU for a Cortex-M target.",
    .example = "sheen bench thermostat.lus --target cortex-m4f --real 32",
    .run = bench,
};
