// `sheen bench` first records all the inputs, using a monitor: the slice of the program that
// computes its assertions and clocks. It then compiles the program exactly as `build` would, and
// measures it on them.
#include "cli/commands/bench/bench.h"

#include "cli/common/inputs.h"
#include "cli/common/output.h"

#include <errno.h>
#include <string.h>

enum {
    USUAL_STEPS = 1000
};

// What one benchmark has opened.
typedef struct {
    Invocation *invocation;
    DriverRun run;
    FILE *results;
    json_t *baseline; // that of --compare, or NULL
    Inputs inputs;
    SimRecording recording;
} Benchmark;

static Status check_options(const Invocation *invocation) {
    const Options *options = &invocation->options;
    const BackendTarget *target = driver_target(&invocation->driver);
    if (target->triple && !target->qemu_board) {
        return usage_error(invocation, "sheen can build for %s, but has no board to measure it on",
                           target->name);
    }
    if (options->firmware && !target->triple) {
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
    Driver *driver = &invocation->driver;
    const SimMonitor *monitor = &benchmark->run.monitor;
    // Code that relies on an assertion may do anything on a trace that breaks it.
    bool judges_assertions = !options->input || driver->options.assumes_assertions;
    if (!driver_prepare_monitor(driver, &benchmark->run, judges_assertions)) {
        return STATUS_REFUSED;
    }
    Status status =
        options->input
            ? open_trace(invocation, benchmark->run.program, &monitor->layout, inputs)
            : open_random_inputs(invocation, random_options(invocation, monitor, &monitor->layout),
                                 inputs);
    if (status != STATUS_DONE) {
        return status;
    }
    uint64_t usual_steps = options->input ? UINT64_MAX : USUAL_STEPS;
    switch (sim_record_inputs(monitor, inputs->reader,
                              options->has_steps ? options->steps : usual_steps,
                              &invocation->driver.diagnostics, &benchmark->recording)) {
    case RECORDING_DONE:
        break;
    case RECORDING_REFUSED:
        return STATUS_REFUSED;
    case RECORDING_ASSERTION_FAILED:
        return STATUS_ASSERTION_FAILED;
    }
    if (benchmark->recording.step_count == 0) {
        return print_failure(invocation, "the trace has no step to measure");
    }
    check_step_count(invocation, benchmark->recording.step_count);
    return STATUS_DONE;
}

static Status emit_firmware(Benchmark *benchmark) {
    Invocation *invocation = benchmark->invocation;
    if (!driver_write_firmware(&invocation->driver, &benchmark->run, &benchmark->recording,
                               invocation->options.firmware)) {
        return STATUS_REFUSED;
    }
    fputs("The firmware is written. Describe your chip in its memory.ld, then run make there.\n",
          stderr);
    return STATUS_DONE;
}

static Status measure(Benchmark *benchmark) {
    Invocation *invocation = benchmark->invocation;
    const Options *options = &invocation->options;
    BenchReport report = {
        .node = benchmark->run.program->main->name,
        .target = driver_target(&invocation->driver),
        .recording = &benchmark->recording,
    };
    if (!driver_measure(&invocation->driver, &benchmark->run, report.recording,
                        &report.measurement)) {
        return STATUS_REFUSED;
    }
    report.summary =
        sim_statistics_of(invocation->arena, report.measurement.costs, report.recording->step_count,
                          report.target->triple ? 1 : 0.1);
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
    Status status = record(benchmark);
    if (status != STATUS_DONE) {
        return status;
    }
    if (!driver_link(&invocation->driver, &benchmark->run, stderr)) {
        return STATUS_REFUSED;
    }
    return invocation->options.firmware ? emit_firmware(benchmark) : measure(benchmark);
}

static Status run_with_results(Benchmark *benchmark) {
    benchmark->results = divert_standard_output();
    Status status = benchmark->results ? run_benchmark(benchmark) : STATUS_REFUSED;
    driver_run_dispose(&benchmark->run);
    close_inputs(&benchmark->inputs);
    if (!benchmark->results || (ferror(benchmark->results) | fclose(benchmark->results)) != 0) {
        return print_failure(benchmark->invocation, "cannot write to standard output: %s",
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
        Driver *driver = &invocation->driver;
        benchmark.run.program = driver_check_file(driver) ? driver_lower(driver) : NULL;
        bool is_fit = benchmark.run.program && driver_check_firmware(driver, benchmark.run.program);
        status = is_fit ? run_with_results(&benchmark) : STATUS_REFUSED;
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
