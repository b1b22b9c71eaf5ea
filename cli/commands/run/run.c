// `sheen run` joins a reader and a writer to the engine that the driver starts. It opens its output
// last, so that a program or a header that is refused leaves an earlier trace as it was.
#include "cli/commands/run/run.h"

#include "cli/common/output.h"
#include "support/suggestion.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

enum {
    USUAL_RANDOM_STEPS = 100
};

// What one run has opened.
typedef struct {
    DriverRun run;
    Inputs inputs;
    Expectation expectation;
    FILE *results; // where the trace goes, unless --output names a file
} Resources;

static Status check_options(const Invocation *invocation) {
    const Options *options = &invocation->options;
    const DriverOptions *compile = &invocation->driver.options;
    const BackendTarget *target = driver_target(&invocation->driver);
    if (target->triple && !target->qemu_board) {
        return usage_error(invocation, "sheen can build for %s, but has no board to run it on",
                           target->name);
    }
    if (options->engine == ENGINE_INTERPRETER && target->triple) {
        return usage_error(invocation, "the interpreter runs on this machine, not on %s",
                           target->name);
    }
    if (options->engine == ENGINE_INTERPRETER && (compile->dump_after || compile->time_passes)) {
        return usage_error(invocation, "the interpreter runs no passes to dump or to time");
    }
    if (options->quiet && options->format && !names_a_file(options->output)) {
        return usage_error(invocation, "`--quiet` prints no trace, so `--format` needs `--output`");
    }
    if (check_input_options(invocation, options->random) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    return names_a_file(options->output) ? check_output_path(invocation, options->output)
                                         : STATUS_DONE;
}

static Status conclude(Invocation *invocation, SimulationResult result) {
    if (result.end == SIMULATION_DONE) {
        check_step_count(invocation, result.step_count);
    }
    print_diagnostics(&invocation->driver.diagnostics);
    switch (result.end) {
    case SIMULATION_DONE:
        return STATUS_DONE;
    case SIMULATION_ASSERTION_FAILED:
        return STATUS_ASSERTION_FAILED;
    case SIMULATION_ENGINE_FAILED:
        return print_failure(invocation, "at step %" PRIu64 ", %s", result.step_count + 1,
                             result.reason);
    case SIMULATION_WRITE_FAILED:
        return print_failure(invocation, "cannot write the trace: %s", result.reason);
    case SIMULATION_INTERRUPTED:
        fprintf(stderr, "%ssheen: interrupted after step %" PRIu64 "\n",
                isatty(STDERR_FILENO) ? "\n" : "", result.step_count); // past the echo of ^C
        return STATUS_INTERRUPTED;
    case SIMULATION_BAD_TRACE:
        break;
    }
    return STATUS_REFUSED;
}

// Prints the summary and the pace of the steps that were completed, however the run ended.
static SimulationResult report_run(Arena *arena, const Simulation *simulation,
                                   SimulationResult result, FILE *results) {
    if (simulation->summary) {
        print_summary(arena, simulation->summary, result.step_count, results);
        if (fflush(results) != 0 && result.end == SIMULATION_DONE) {
            result =
                (SimulationResult){SIMULATION_WRITE_FAILED, result.step_count, strerror(errno)};
        }
    }
    if (simulation->pace) {
        print_pace(arena, simulation->pace, stderr);
    }
    return result;
}

static Status run_with_output(Invocation *invocation, Simulation *simulation,
                              Resources *resources) {
    const Options *options = &invocation->options;
    FILE *file = NULL;
    if (names_a_file(options->output)) {
        file = fopen(options->output, "w");
        if (!file) {
            return write_failure(invocation, options->output);
        }
    }
    FILE *stream = file ? file : resources->results;
    SimTraceOutput output = trace_output_to(stream, simulation->program->main->name);
    simulation->writer =
        options->quiet && !file
            ? sim_silent_writer_create(invocation->arena, output)
            : choose_format(options, stream)
                  ->create_writer(invocation->arena, simulation->layout->columns, output);
    if (resources->expectation.comparison) {
        simulation->writer =
            sim_comparison_writer(resources->expectation.comparison, simulation->writer);
    }
    SimulationResult result = simulate_interactively(options, &resources->inputs, *simulation);
    if (file && fclose(file) != 0 && result.end != SIMULATION_WRITE_FAILED) {
        result = (SimulationResult){SIMULATION_WRITE_FAILED, result.step_count, strerror(errno)};
    }
    result = report_run(invocation->arena, simulation, result, resources->results);
    Status status =
        expectation_conclude(invocation, &resources->expectation, conclude(invocation, result));
    if (options->random && result.end == SIMULATION_ASSERTION_FAILED) {
        save_counterexample(invocation, &resources->run, result.step_count);
    }
    if (resources->run.coverage) {
        const char *totals =
            sim_coverage_report(resources->run.coverage, &invocation->driver.diagnostics);
        print_diagnostics(&invocation->driver.diagnostics);
        fprintf(stderr, "%s\n", totals);
    }
    return status;
}

// A batch only keeps the summary, so it cannot serve an option that needs each step's values.
static bool wants_batches(const Options *options, const Simulation *simulation) {
    return sim_can_run_in_batches(simulation) && !names_a_file(options->output) &&
           !options->expected && !options->coverage && !uses_console(simulation->program, "read_");
}

static bool start_engine(Invocation *invocation, DriverRun *run, Simulation *simulation) {
    const Options *options = &invocation->options;
    Driver *driver = &invocation->driver;
    const BackendBatchPlan *batch =
        wants_batches(options, simulation) ? &simulation->summary->plan : NULL;
    bool has_started = options->engine == ENGINE_INTERPRETER ? driver_start_interpreter(driver, run)
                                                             : driver_start(driver, run, batch);
    simulation->engine = run->engine;
    return has_started;
}

static Status open_inputs(Invocation *invocation, const Simulation *simulation,
                          Resources *resources) {
    const Options *options = &invocation->options;
    Inputs *inputs = &resources->inputs;
    if (options->random) {
        SimRandomOptions random =
            random_options(invocation, &resources->run.monitor, simulation->layout);
        return open_random_inputs(invocation, random, inputs);
    }
    if (simulation->layout->has_inputs || options->input) {
        return open_trace(invocation, simulation->program, simulation->layout, inputs);
    }
    if (!options->has_steps && !options->expected) {
        return usage_error(invocation, "`%s` has no inputs, so say how long to run it: --steps N",
                           simulation->program->main->name);
    }
    return STATUS_DONE;
}

static Status refuse_property(const Invocation *invocation, const IrProgram *program,
                              const char *name) {
    const IrNode *node = program->main;
    Suggestion suggestion = {.written = name};
    FOR_EACH (output, node->outputs) {
        if (output.value->type->kind == IR_TYPE_BOOL) {
            suggestion_offer(&suggestion, output.name);
        }
    }
    return usage_error(invocation, "`%s` has no bool output or local `%s`%s", node->name,
                       suggestion.written, choices_hint(invocation->arena, suggestion.best));
}

static DriverLocals shown_locals(const Options *options, FILE *results) {
    if (!options->locals) {
        return DRIVER_NO_LOCALS;
    }
    return choose_format(options, results)->has_scopes ? DRIVER_ALL_LOCALS : DRIVER_MAIN_LOCALS;
}

static Status run_linked(Invocation *invocation, Resources *resources) {
    const Options *options = &invocation->options;
    DriverRun *run = &resources->run;
    const IrProgram *program = run->program;
    const char *unknown = driver_add_claims(run, options->always);
    if (unknown) {
        return refuse_property(invocation, program, unknown);
    }
    if (!driver_observe(&invocation->driver, run, shown_locals(options, resources->results))) {
        return STATUS_REFUSED;
    }
    uint64_t usual_steps = options->random ? USUAL_RANDOM_STEPS : UINT64_MAX;
    SimPace pace = {.period = options->period_nanoseconds};
    Simulation simulation = {
        .program = program,
        .layout = &run->layout,
        .most_steps = options->has_steps ? options->steps : usual_steps,
        .diagnostics = &invocation->driver.diagnostics,
        .summary =
            options->quiet ? sim_summary_create(invocation->arena, run->layout.columns) : NULL,
        .console = uses_console(program, "print_") ? stdout : NULL,
        .pace = pace.period > 0 ? &pace : NULL,
    };
    Status status = open_inputs(invocation, &simulation, resources);
    simulation.reader = resources->inputs.reader;
    if (status == STATUS_DONE) {
        status = expectation_open(invocation, &simulation, &resources->expectation);
    }
    if (status != STATUS_DONE) {
        return status;
    }
    return start_engine(invocation, run, &simulation)
               ? run_with_output(invocation, &simulation, resources)
               : STATUS_REFUSED;
}

static Status link_and_run(Invocation *invocation, IrProgram *program, FILE *results,
                           FILE *console) {
    Driver *driver = &invocation->driver;
    Resources resources = {.run.program = program, .results = results};
    bool is_linked =
        (!invocation->options.random || driver_prepare_monitor(driver, &resources.run, true)) &&
        driver_link(driver, &resources.run, console);
    Status status = is_linked ? run_linked(invocation, &resources) : STATUS_REFUSED;
    close_inputs(&resources.inputs);
    expectation_close(&resources.expectation);
    driver_run_dispose(&resources.run);
    return status;
}

// A program that prints text gets standard output, if no trace is to go there.
static Status run_for_text(Invocation *invocation, IrProgram *program) {
    FILE *nowhere = fopen("/dev/null", "w");
    if (!nowhere) {
        return print_failure(invocation, "cannot open /dev/null: %s", strerror(errno));
    }
    Status status = link_and_run(invocation, program, nowhere, stdout);
    fclose(nowhere);
    return status;
}

static Status run(Invocation *invocation) {
    const Options *options = &invocation->options;
    if (check_options(invocation) != STATUS_DONE) {
        return STATUS_USAGE;
    }
    Driver *driver = &invocation->driver;
    driver->options.frontend.marks_coverage = options->coverage;
    IrProgram *program = driver_check_file(driver) ? driver_lower(driver) : NULL;
    if (!program || (driver_is_cross(driver) && !driver_check_firmware(driver, program))) {
        return STATUS_REFUSED;
    }
    bool prints = uses_console(program, "print_");
    bool has_columns = program->main->outputs.count > 0 || options->locals;
    if (prints && (!has_columns || (names_a_file(options->output) && !options->quiet))) {
        return run_for_text(invocation, program);
    }
    if (!prints && driver->options.links.count == 0) {
        return link_and_run(invocation, program, stdout, stderr);
    }
    FILE *results = divert_standard_output();
    if (!results) {
        return print_failure(invocation, "cannot write to standard output: %s", strerror(errno));
    }
    Status status = link_and_run(invocation, program, results, stderr);
    fclose(results); // the simulation has flushed it, and reported a failure
    return status;
}

const Command run_command = {
    .name = "run",
    .bit = FOR_RUN,
    .summary = "simulate a node on a trace, here or on an emulated board",
    .description = "Steps the main node once for each step of a trace, from standard input or\n"
                   "--input, or on random inputs, and prints its outputs. With a Cortex-M target,\n"
                   "the steps run under QEMU. A failed assertion ends it.",
    .example = "sheen run thermostat.lus --input thermostat.in.csv --target cortex-m3",
    .run = run,
};
