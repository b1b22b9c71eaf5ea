// Joins the stages that make a lowered program run. A simulation calls them in the order of this
// file. A benchmark links, and then measures instead of starting an engine.
#pragma once

#include "driver/driver.h"
#include "simulation/inputs/random_reader.h"
#include "simulation/inputs/shrink.h"
#include "simulation/measure/measure.h"
#include "simulation/run/coverage.h"

// Set only `program`, which the stages rewrite. Call driver_run_dispose even after a failure.
typedef struct {
    IrProgram *program;
    SimMonitor monitor;
    IrProgram *with_claims;    // a copy that asserts --always, for driver_shrink_failure
    SimMonitor claims_monitor; // made from that copy, if a random run fails
    SimExternals linked;
    IrObservation observation;
    SimRowLayout layout;
    SimCoverage *coverage; // NULL unless the front end marked coverage points
    SimEngine *engine;
} DriverRun;

// Sets `monitor`, which random and recorded inputs need: the slice of the program that computes the
// clocks of its inputs, and its assertions if they are to be judged.
bool driver_prepare_monitor(Driver *driver, DriverRun *run, bool judges_assertions);
// `console` is that of SimLinkOptions.
bool driver_link(Driver *driver, DriverRun *run, FILE *console);
// Makes the run fail where a bool of these names is false. Returns a name that no bool has, or
// NULL.
const char *driver_add_claims(DriverRun *run, Strings names);

typedef enum {
    DRIVER_NO_LOCALS,
    DRIVER_MAIN_LOCALS,
    DRIVER_ALL_LOCALS, // also those of the nodes that it calls
} DriverLocals;

// Fills `observation`, `coverage` and `layout`.
bool driver_observe(Driver *driver, DriverRun *run, DriverLocals locals);

// Sets `engine`: the JIT, or the emulator for a microcontroller. `batch` may be NULL.
bool driver_start(Driver *driver, DriverRun *run, const BackendBatchPlan *batch);
bool driver_start_interpreter(Driver *driver, DriverRun *run);
// The JIT's machine code with no engine around it. The caller disposes of it.
Jit *driver_jit(Driver *driver, DriverRun *run);
// One more interpreter, which lives in the arena of the diagnostics and needs no disposing of.
SimEngine *driver_interpreter(const DriverRun *run, Diagnostics *diagnostics);

// Each takes a linked program, and compiles it exactly as driver_build would.
bool driver_measure(Driver *driver, DriverRun *run, const SimRecording *recording,
                    SimMeasurement *measurement);
bool driver_write_firmware(Driver *driver, DriverRun *run, const SimRecording *recording,
                           const char *folder);

// Draws again the inputs of a random run that failed at its step `step_count`, and shortens them so
// that they still fail. The rows are those of the monitor that it returns.
const SimMonitor *driver_shrink_failure(Driver *driver, DriverRun *run, SimRandomOptions random,
                                        uint64_t step_count, SimRows *rows);

void driver_run_dispose(DriverRun *run);
