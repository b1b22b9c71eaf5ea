// A race that the JIT enters too, with the source file that is the first argument.
#include "driver/run.h"
#include "race.h"

#include <stdlib.h>

// As `sheen run --real 32` does. The race calls the machine code itself, with no engine in between.
static Jit *compile(Driver *driver, DriverRun *run) {
    driver->options.frontend.real_bits = 32;
    run->program = driver_check_file(driver) ? driver_lower(driver) : NULL;
    return run->program ? driver_jit(driver, run) : NULL;
}

int main(int count, char **arguments) {
    Driver driver = driver_create(arena_create());
    driver.options.file = count > 1 ? arguments[1] : "";
    DriverRun run = {0};
    Jit *jit = compile(&driver, &run);
    diagnostics_flush(&driver.diagnostics, stderr, false);
    int status = EXIT_FAILURE;
    if (jit) {
        status = race(count - 2, arguments + 2, &(Contender){jit->reset, jit->step});
        jit_dispose(jit);
    }
    driver_run_dispose(&run);
    arena_destroy(driver.arena);
    return status;
}
