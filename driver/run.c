// Linking comes before instrumenting and optimising, so that every engine asks for the same
// externals. Whatever needs the program in another form works on a copy of it.
#include "driver/run.h"

#include "ir/copy.h"
#include "simulation/board/image.h"

static SimLinkOptions link_options(Driver *driver, FILE *console) {
    const DriverOptions *options = &driver->options;
    return (SimLinkOptions){
        .files = options->links,
        .include_directories = options->frontend.include_directories,
        .source = options->file,
        .board = driver_is_cross(driver) ? options->target : NULL,
        .diagnostics = &driver->diagnostics,
        .console = console,
    };
}

static SimMonitorOptions monitor_options(Driver *driver, IrProgram *program,
                                         bool judges_assertions) {
    return (SimMonitorOptions){
        .program = ir_program_copy(driver->arena, program),
        .whole = program,
        .judges_assertions = judges_assertions,
        .link = link_options(driver, driver->log),
    };
}

bool driver_prepare_monitor(Driver *driver, DriverRun *run, bool judges_assertions) {
    SimMonitorOptions options = monitor_options(driver, run->program, judges_assertions);
    return sim_monitor_create(&options, &run->monitor);
}

bool driver_link(Driver *driver, DriverRun *run, FILE *console) {
    SimLinkOptions link = link_options(driver, console);
    bool is_linked = sim_link_externals(run->program, &link, &run->linked);
    driver_end_stage(driver);
    return is_linked;
}

const char *driver_add_claims(DriverRun *run, Strings names) {
    const char *unknown = ir_assert_properties(run->program, names);
    if (!unknown && names.count > 0 && run->monitor.program) {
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
        run->coverage = sim_coverage_create(program, &run->observation, &driver->diagnostics);
        if (!run->coverage) {
            return false;
        }
    }
    return sim_row_layout(&run->observation, &driver->diagnostics, &run->layout);
}

static SimEngineOptions engine_options(Driver *driver, const DriverRun *run) {
    return (SimEngineOptions){
        .program = run->program,
        .level = driver->options.level,
        .target = driver_target(driver),
        .diagnostics = &driver->diagnostics,
        .linked = run->linked,
    };
}

static bool adopt_engine(DriverRun *run, SimEngine *engine) {
    run->engine = engine && run->coverage ? sim_coverage_watch(run->coverage, engine) : engine;
    return engine != NULL;
}

bool driver_start(Driver *driver, DriverRun *run, const BackendBatchPlan *batch) {
    driver_optimise(driver, run->program, true);
    SimEngineOptions options = engine_options(driver, run);
    options.batch = batch;
    return adopt_engine(run, driver_is_cross(driver) ? sim_emulator_engine_create(&options)
                                                     : sim_jit_engine_create(&options));
}

Jit *driver_jit(Driver *driver, DriverRun *run) {
    driver_optimise(driver, run->program, true);
    JitOptions options = {driver->options.level, driver->options.target,
                          .externals = run->linked.host};
    return jit_create(run->program, &options, &driver->diagnostics);
}

bool driver_start_interpreter(Driver *driver, DriverRun *run) {
    return adopt_engine(run, driver_interpreter(run, &driver->diagnostics));
}

SimEngine *driver_interpreter(const DriverRun *run, Diagnostics *diagnostics) {
    SimEngineOptions options = {
        .program = run->program, .diagnostics = diagnostics, .linked = run->linked};
    return sim_interpreter_engine_create(&options);
}

static SimEngineOptions optimise_as_shipped(Driver *driver, const DriverRun *run) {
    FOR_EACH (external, run->program->externals) {
        external->is_replaced = false; // `build` does not look at the files of --link
    }
    driver_optimise(driver, run->program, false);
    return engine_options(driver, run);
}

bool driver_measure(Driver *driver, DriverRun *run, const SimRecording *recording,
                    SimMeasurement *measurement) {
    SimEngineOptions shipped = optimise_as_shipped(driver, run);
    return driver_is_cross(driver) ? sim_measure_on_board(&shipped, recording, measurement)
                                   : sim_measure_on_host(&shipped, recording, measurement);
}

bool driver_write_firmware(Driver *driver, DriverRun *run, const SimRecording *recording,
                           const char *folder) {
    SimEngineOptions shipped = optimise_as_shipped(driver, run);
    SimImageOptions image;
    if (!sim_compile_for_board(&shipped, false, &image)) {
        return false;
    }
    const char *error =
        sim_firmware_write(driver->arena, &image, recording->inputs, recording->step_count, folder);
    return error ? report_failure(&driver->diagnostics, "%s", error) : true;
}

// The run did not keep its inputs, so as not to grow. The same seed draws them again.
static SimRows draw_again(const SimRandomOptions *random, const SimMonitor *judge,
                          uint64_t step_count) {
    const char *error = NULL;
    SimReader *reader = sim_random_reader_create(random, &error);
    size_t size = sim_monitor_row_size(judge);
    SimRows rows = {.bytes = arena_allocate(random->diagnostics->arena, step_count, size)};
    while (reader && rows.count < step_count &&
           reader->read(reader, (SimRow){.bytes = rows.bytes + (rows.count * size)}) == READ_STEP) {
        rows.count++;
    }
    return rows;
}

// The run's own monitor was made before its claims were added, so a second one judges them. If that
// cannot be made, as when a claim depends on an external with side effects, only the assertions
// guide the shrinking.
const SimMonitor *driver_shrink_failure(Driver *driver, DriverRun *run, SimRandomOptions random,
                                        uint64_t step_count, SimRows *rows) {
    Driver silent = driver_derive(driver->arena, driver);
    const SimMonitor *judge = &run->monitor;
    if (run->with_claims) {
        SimMonitorOptions options = monitor_options(&silent, run->with_claims, true);
        judge = sim_monitor_create(&options, &run->claims_monitor) ? &run->claims_monitor : judge;
    }
    random.input_offset = judge->layout.input_offset;
    random.diagnostics = &silent.diagnostics;
    *rows = draw_again(&random, judge, step_count);
    sim_shrink_rows(judge, rows);
    return judge;
}

void driver_run_dispose(DriverRun *run) {
    if (run->engine && run->engine->dispose) {
        run->engine->dispose(run->engine);
    }
    sim_monitor_dispose(&run->monitor);
    sim_monitor_dispose(&run->claims_monitor);
    jit_unload_libraries(&run->linked.host);
}
