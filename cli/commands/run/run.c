// A run opens its output last, so that a program or a header that is refused leaves an earlier
// trace as it was.
#include "cli/commands/run/attend.h"
#include "cli/commands/run/counterexample.h"
#include "cli/commands/run/coverage.h"
#include "cli/commands/run/expect.h"
#include "cli/commands/run/report.h"
#include "cli/common/command.h"
#include "cli/common/destination.h"
#include "cli/common/externals.h"
#include "cli/common/inputs.h"
#include "cli/common/messages.h"
#include "cli/common/stages.h"
#include "cli/common/terminal.h"
#include "ir/instrument/instrument.h"
#include "simulation/run/simulation.h"
#include "support/files.h"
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
    Linked linked;
    Inputs inputs;
    Expectation expectation;
    Coverage *coverage; // NULL unless it is asked for
    FILE *results;      // where the trace goes, unless --output names a file
} Resources;

static Status check_options(const Invocation *invocation) {
    const Options *options = &invocation->options;
    if (is_emulated(options) && !options->target->qemu_board) {
        return usage_error(invocation, "sheen can build for %s, but has no board to run it on",
                           options->target->name);
    }
    if (options->engine == ENGINE_INTERPRETER && is_emulated(options)) {
        return usage_error(invocation, "the interpreter runs on this machine, not on %s",
                           options->target->name);
    }
    if (options->engine == ENGINE_INTERPRETER && (options->dump_after || options->time_passes)) {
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
    flush_diagnostics(invocation);
    switch (result.end) {
    case SIMULATION_DONE:
        return STATUS_DONE;
    case SIMULATION_ASSERTION_FAILED:
        return STATUS_ASSERTION_FAILED;
    case SIMULATION_ENGINE_FAILED:
        return failure(invocation, "at step %" PRIu64 ", %s", result.step_count + 1, result.reason);
    case SIMULATION_WRITE_FAILED:
        return failure(invocation, "cannot write the trace: %s", result.reason);
    case SIMULATION_INTERRUPTED:
        fprintf(stderr, "%ssheen: interrupted after step %" PRIu64 "\n",
                isatty(STDERR_FILENO) ? "\n" : "", result.step_count); // past the echo of ^C
        return STATUS_INTERRUPTED;
    case SIMULATION_BAD_TRACE:
        break;
    }
    return STATUS_REFUSED;
}

// Of the steps that were completed, however the run ended.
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
                              const Resources *resources) {
    const Options *options = &invocation->options;
    FILE *file = NULL;
    if (names_a_file(options->output)) {
        file = fopen(options->output, "w");
        if (!file) {
            return write_failure(invocation, options->output);
        }
    }
    FILE *stream = file ? file : resources->results;
    TraceOutput output = trace_output_to(stream, simulation->program->main->name);
    simulation->writer =
        options->quiet && !file
            ? silent_writer_create(invocation->arena, output)
            : choose_format(options, stream)
                  ->create_writer(invocation->arena, simulation->layout->columns, output);
    if (resources->expectation.comparison) {
        simulation->writer =
            comparison_writer(resources->expectation.comparison, simulation->writer);
    }
    SimulationResult result = simulate_attended(options, &resources->inputs, *simulation);
    if (file && fclose(file) != 0 && result.end != SIMULATION_WRITE_FAILED) {
        result = (SimulationResult){SIMULATION_WRITE_FAILED, result.step_count, strerror(errno)};
    }
    result = report_run(invocation->arena, simulation, result, resources->results);
    Status status =
        expectation_conclude(invocation, &resources->expectation, conclude(invocation, result));
    if (options->random && result.end == SIMULATION_ASSERTION_FAILED) {
        save_counterexample(invocation, &resources->inputs, result.step_count);
    }
    if (resources->coverage) {
        coverage_report(invocation, resources->coverage);
    }
    return status;
}

// Whatever else looks at each step needs the plain loop.
static bool wants_batches(const Options *options, const Simulation *simulation) {
    return can_run_in_batches(simulation) && !names_a_file(options->output) && !options->expected &&
           !options->frontend.marks_coverage && !uses_console(simulation->program, "read_");
}

static Engine *create_engine(Invocation *invocation, IrProgram *program,
                             const Simulation *simulation, Linked linked, const char **error) {
    const Options *options = &invocation->options;
    EngineOptions engine = {
        .program = program,
        .level = options->level,
        .target = options->target,
        .diagnostics = &invocation->diagnostics,
        .linked = linked,
        .batch = wants_batches(options, simulation) ? &simulation->summary->plan : NULL,
    };
    if (options->engine == ENGINE_INTERPRETER) {
        return interpreter_engine_create(&engine, error);
    }
    optimise(invocation, program, chosen_target(options), true);
    return is_emulated(options) ? emulator_engine_create(&engine, error)
                                : jit_engine_create(&engine, error);
}

static Status run_with_engine(Invocation *invocation, IrProgram *program, Simulation *simulation,
                              const Resources *resources) {
    const char *error = NULL;
    Engine *engine = create_engine(invocation, program, simulation, resources->linked, &error);
    if (!engine) {
        return error ? failure(invocation, "%s", error) : STATUS_REFUSED;
    }
    simulation->engine = resources->coverage ? coverage_watch(resources->coverage, engine) : engine;
    Status status = run_with_output(invocation, simulation, resources);
    if (engine->dispose) {
        engine->dispose(engine);
    }
    return status;
}

static Status open_inputs(Invocation *invocation, const Simulation *simulation, Inputs *inputs) {
    const Options *options = &invocation->options;
    if (options->random) {
        return open_random_inputs(invocation, simulation->layout, inputs);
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

static void open_instances(Invocation *invocation, IrProgram *program) {
    size_t closed_count = ir_open_instances(program);
    if (closed_count > 0) {
        report_warning(
            &invocation->diagnostics, DIAGNOSTIC_LIMIT, program->main->span,
            "`%s` is too large to show in full: the trace leaves out %zu of its instances",
            program->main->name, closed_count);
    }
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
                       suggestion.written, did_you_mean(invocation->arena, suggestion.best));
}

static Status run_linked(Invocation *invocation, IrProgram *program, Resources *resources) {
    const Options *options = &invocation->options;
    const char *unknown = ir_assert_properties(program, options->always);
    if (unknown) {
        return refuse_property(invocation, program, unknown);
    }
    if (options->locals && choose_format(options, resources->results)->has_scopes) {
        open_instances(invocation, program);
    }
    IrObservation observation = ir_observe(program, options->locals);
    if (options->frontend.marks_coverage) {
        resources->coverage = coverage_create(invocation, program, &observation);
        if (!resources->coverage) {
            return STATUS_REFUSED;
        }
    }
    RowLayout layout;
    if (!row_layout(&observation, &invocation->diagnostics, &layout)) {
        return STATUS_REFUSED;
    }
    uint64_t usual_steps = options->random ? USUAL_RANDOM_STEPS : UINT64_MAX;
    Pace pace = {.period = options->period_nanoseconds};
    Simulation simulation = {
        .program = program,
        .layout = &layout,
        .most_steps = options->has_steps ? options->steps : usual_steps,
        .diagnostics = &invocation->diagnostics,
        .summary = options->quiet ? summary_create(invocation->arena, layout.columns) : NULL,
        .console = uses_console(program, "print_") ? stdout : NULL,
        .pace = pace.period > 0 ? &pace : NULL,
    };
    Status status = open_inputs(invocation, &simulation, &resources->inputs);
    simulation.reader = resources->inputs.reader;
    if (status == STATUS_DONE) {
        status = expectation_open(invocation, &simulation, &resources->expectation);
    }
    return status == STATUS_DONE ? run_with_engine(invocation, program, &simulation, resources)
                                 : status;
}

static Status link_and_run(Invocation *invocation, IrProgram *program, FILE *results,
                           FILE *console) {
    Resources resources = {.results = results};
    Status status = invocation->options.random
                        ? prepare_trial(invocation, program, true, &resources.inputs)
                        : STATUS_DONE;
    if (status == STATUS_DONE) {
        status = link_program(invocation, program, console, &resources.linked);
    }
    if (status == STATUS_DONE) {
        status = run_linked(invocation, program, &resources);
    }
    close_inputs(&resources.inputs);
    expectation_close(&resources.expectation);
    linked_dispose(&resources.linked);
    return status;
}

// A program that prints, and has no trace to put there, keeps standard output for its text.
static Status run_for_text(Invocation *invocation, IrProgram *program) {
    FILE *nowhere = fopen("/dev/null", "w");
    if (!nowhere) {
        return failure(invocation, "cannot open /dev/null: %s", strerror(errno));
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
    IrProgram *program =
        is_emulated(options) ? lower_for_firmware(invocation) : lower_source(invocation);
    if (!program) {
        return STATUS_REFUSED;
    }
    bool prints = uses_console(program, "print_");
    bool has_columns = program->main->outputs.count > 0 || options->locals;
    if (prints && (!has_columns || (names_a_file(options->output) && !options->quiet))) {
        return run_for_text(invocation, program);
    }
    if (!prints && options->links.count == 0) {
        return link_and_run(invocation, program, stdout, stderr);
    }
    FILE *results = divert_standard_output();
    if (!results) {
        return failure(invocation, "cannot write to standard output: %s", strerror(errno));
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
