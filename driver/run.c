// Linking comes before instrumenting and optimising, so that every engine asks for the same
// externals. Whatever needs the program in another form works on a copy of it.
#include "driver/run.h"

#include "ir/copy.h"
#include "simulation/board/image.h"

static LinkOptions link_options(Driver *driver, FILE *console) {
    const DriverOptions *options = &driver->options;
    LinkOptions link = {
        .files = options->links,
        .source = options->file,
        .board = driver_is_cross(driver) ? options->target : NULL,
        .diagnostics = &driver->diagnostics,
        .console = console,
    };
    FOR_EACH (directory, options->frontend.include_directories) {
        PUSH(driver->arena, link.include_directories, directory);
    }
    return link;
}

static TrialOptions trial_options(Driver *driver, IrProgram *program, bool judges_assertions) {
    return (TrialOptions){
        .program = ir_program_copy(driver->arena, program),
        .whole = program,
        .judges_assertions = judges_assertions,
        .link = link_options(driver, driver->log),
    };
}

bool driver_prepare_trial(Driver *driver, DriverRun *run, bool judges_assertions) {
    TrialOptions options = trial_options(driver, run->program, judges_assertions);
    return trial_create(&options, &run->trial);
}

bool driver_link(Driver *driver, DriverRun *run, FILE *console) {
    LinkOptions link = link_options(driver, console);
    bool is_linked = link_externals(run->program, &link, &run->linked);
    driver_end_stage(driver);
    return is_linked;
}

const char *driver_add_claims(DriverRun *run, IrNames names) {
    const char *unknown = ir_assert_properties(run->program, names);
    if (!unknown && names.count > 0 && run->trial.program) {
        run->with_claims = ir_program_copy(run->program->arena, run->program);
    }
    return unknown;
}

bool driver_observe(Driver *driver, DriverRun *run, DriverLocals locals) {
    IrProgram *program = run->program;
    size_t closed_count = locals == DRIVER_ALL_LOCALS ? ir_open_instances(program) : 0;
    if (closed_count > 0) {
        report_warning(
            &driver->diagnostics, DIAGNOSTIC_LIMIT, program->main->span,
            "`%s` is too large to show in full: the trace leaves out %zu of its instances",
            program->main->name, closed_count);
    }
    run->observation = ir_observe(program, locals != DRIVER_NO_LOCALS);
    if (driver->options.frontend.marks_coverage) {
        run->coverage = coverage_create(program, &run->observation, &driver->diagnostics);
        if (!run->coverage) {
            return false;
        }
    }
    return row_layout(&run->observation, &driver->diagnostics, &run->layout);
}

static EngineOptions engine_options(Driver *driver, const DriverRun *run) {
    return (EngineOptions){
        .program = run->program,
        .level = driver->options.level,
        .target = driver_target(driver),
        .diagnostics = &driver->diagnostics,
        .linked = run->linked,
    };
}

static bool adopt_engine(DriverRun *run, Engine *engine) {
    run->engine = engine && run->coverage ? coverage_watch(run->coverage, engine) : engine;
    return engine != NULL;
}

bool driver_start(Driver *driver, DriverRun *run, const BatchPlan *batch) {
    driver_optimise(driver, run->program, true);
    EngineOptions options = engine_options(driver, run);
    options.batch = batch;
    return adopt_engine(run, driver_is_cross(driver) ? emulator_engine_create(&options)
                                                     : jit_engine_create(&options));
}

bool driver_start_interpreter(Driver *driver, DriverRun *run) {
    return adopt_engine(run, driver_interpreter(run, &driver->diagnostics));
}

Engine *driver_interpreter(const DriverRun *run, Diagnostics *diagnostics) {
    EngineOptions options = {
        .program = run->program, .diagnostics = diagnostics, .linked = run->linked};
    return interpreter_engine_create(&options);
}

static EngineOptions optimise_as_shipped(Driver *driver, const DriverRun *run) {
    FOR_EACH (external, run->program->externals) {
        external->is_replaced = false; // `build` does not look at the files of --link
    }
    driver_optimise(driver, run->program, false);
    return engine_options(driver, run);
}

bool driver_measure(Driver *driver, DriverRun *run, const Recording *recording,
                    Measurement *measurement) {
    EngineOptions shipped = optimise_as_shipped(driver, run);
    return driver_is_cross(driver) ? measure_on_board(&shipped, recording, measurement)
                                   : measure_on_host(&shipped, recording, measurement);
}

bool driver_write_firmware(Driver *driver, DriverRun *run, const Recording *recording,
                           const char *folder) {
    EngineOptions shipped = optimise_as_shipped(driver, run);
    ImageOptions image;
    if (!compile_for_board(&shipped, false, &image)) {
        return false;
    }
    const char *error =
        firmware_write(driver->arena, &image, recording->inputs, recording->step_count, folder);
    return error ? report_failure(&driver->diagnostics, "%s", error) : true;
}

// The run kept none of its inputs, so that its memory did not grow.
static Rows draw_again(const RandomOptions *random, const Trial *judge, uint64_t step_count) {
    const char *error = NULL;
    TraceReader *reader = random_reader_create(random, &error);
    size_t size = trial_row_size(judge);
    Rows rows = {.bytes = arena_allocate(random->diagnostics->arena, step_count, size)};
    while (reader && rows.count < step_count &&
           reader->read(reader, (Row){.bytes = rows.bytes + (rows.count * size)}) == READ_STEP) {
        rows.count++;
    }
    return rows;
}

// The run's own trial knows nothing of its claims, so a second one judges them. That cannot be made
// if a claim depends on what cannot be undone, and then only the assertions guide the shrinking.
const Trial *driver_shrink_failure(Driver *driver, DriverRun *run, RandomOptions random,
                                   uint64_t step_count, Rows *rows) {
    Driver silent = driver_derive(driver->arena, driver);
    const Trial *judge = &run->trial;
    if (run->with_claims) {
        TrialOptions options = trial_options(&silent, run->with_claims, true);
        judge = trial_create(&options, &run->claims_trial) ? &run->claims_trial : judge;
    }
    random.input_offset = judge->layout.input_offset;
    random.diagnostics = &silent.diagnostics;
    *rows = draw_again(&random, judge, step_count);
    shrink_rows(judge, rows);
    return judge;
}

void driver_run_dispose(DriverRun *run) {
    if (run->engine && run->engine->dispose) {
        run->engine->dispose(run->engine);
    }
    trial_dispose(&run->trial);
    trial_dispose(&run->claims_trial);
    jit_unload_libraries(&run->linked.host);
}
