// Joins the stages that make a lowered program run. A simulation calls them in the order of this
// file, and a benchmark measures in place of starting an engine.
#pragma once

#include "driver/driver.h"
#include "simulation/inputs/random_reader.h"
#include "simulation/inputs/shrink.h"
#include "simulation/measure/measure.h"
#include "simulation/run/coverage.h"

// Start with `program`, which the stages rewrite, and dispose of it whatever happens.
typedef struct {
    IrProgram *program;
    Trial trial;
    IrProgram *with_claims; // a copy, kept in case a random run fails
    Trial claims_trial;     // made of that copy, once it has
    Linked linked;
    IrObservation observation;
    RowLayout layout;
    Coverage *coverage; // NULL unless the front end marked coverage points
    Engine *engine;
} DriverRun;

// For random or recorded inputs.
bool driver_prepare_trial(Driver *driver, DriverRun *run, bool judges_assertions);
// `console` is that of LinkOptions.
bool driver_link(Driver *driver, DriverRun *run, FILE *console);
// Makes the run fail where a bool of these names is false. Returns a name that no bool has, or
// NULL.
const char *driver_add_claims(DriverRun *run, IrNames names);

typedef enum {
    DRIVER_NO_LOCALS,
    DRIVER_MAIN_LOCALS,
    DRIVER_ALL_LOCALS, // also those of the nodes that it calls
} DriverLocals;

// Fills `observation`, `coverage` and `layout`.
bool driver_observe(Driver *driver, DriverRun *run, DriverLocals locals);

// Sets `engine`: the JIT, or the emulator for a microcontroller. `batch` may be NULL.
bool driver_start(Driver *driver, DriverRun *run, const BatchPlan *batch);
bool driver_start_interpreter(Driver *driver, DriverRun *run);
// One more interpreter, which lives in the arena of the diagnostics and needs no disposing of.
Engine *driver_interpreter(const DriverRun *run, Diagnostics *diagnostics);

// Each takes a linked program, and compiles it exactly as driver_build would.
bool driver_measure(Driver *driver, DriverRun *run, const Recording *recording,
                    Measurement *measurement);
bool driver_write_firmware(Driver *driver, DriverRun *run, const Recording *recording,
                           const char *folder);

// Draws again the inputs of a random run that failed at its step `step_count`, and shortens them so
// that they still fail. The rows are those of the trial that it returns.
const Trial *driver_shrink_failure(Driver *driver, DriverRun *run, RandomOptions random,
                                   uint64_t step_count, Rows *rows);

void driver_run_dispose(DriverRun *run);
