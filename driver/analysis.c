// The model is made from the program as it was lowered, so that a proof does not rest on any pass.
#include "driver/analysis.h"

#include "driver/run.h"
#include "ir/leaves.h"

static bool is_part_of_output(const IrNode *node, const char *name) {
    FOR_EACH (output, node->outputs) {
        if (ir_leaf_is_within(name, output.name)) {
            return true;
        }
    }
    return false;
}

bool driver_analyse(Driver *driver, Strings claimed, DriverAnalysis *analysis) {
    DriverRun run = {.program = driver_lower(driver)};
    if (!run.program) {
        return false;
    }
    const IrNode *main = run.program->main;
    DriverLocals locals = DRIVER_NO_LOCALS;
    FOR_EACH (name, claimed) {
        if (!is_part_of_output(main, name)) {
            locals = DRIVER_MAIN_LOCALS;
        }
    }
    if (!driver_observe(driver, &run, locals)) {
        return false;
    }
    *analysis = (DriverAnalysis){main->name, run.layout,
                                 proof_model_create(driver->arena, run.program, &run.observation)};
    if (!analysis->model) {
        report_error(&driver->diagnostics, DIAGNOSTIC_LIMIT, main->span,
                     "`%s` is too large to analyse, once its calls and arrays are spelt out",
                     main->name);
    }
    return analysis->model != NULL;
}
