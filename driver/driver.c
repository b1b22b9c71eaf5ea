// The pipeline from top to bottom: check, lower, optimise, and then compile or bound.
#include "driver/driver.h"

#include "frontend/frontend.h"
#include "ir/passes/pipeline.h"
#include "ir/text/text.h"
#include "llvm_backend/c_interface/header.h"
#include "llvm_backend/c_interface/names.h"
#include "llvm_backend/target/real_warnings.h"

#include <errno.h>
#include <string.h>

void driver_end_stage(Driver *driver) {
    if (driver->end_stage) {
        driver->end_stage(&driver->diagnostics);
    }
}

bool driver_check_file(Driver *driver) {
    const char *path = driver->options.file;
    const Source *source = source_read(driver->arena, path);
    if (source) {
        return driver_check_source(driver, source);
    }
    if (errno != EFBIG) {
        return report_failure(&driver->diagnostics, "cannot read `%s`: %s", path, strerror(errno));
    }
    Span start = {.source = source_from_text(driver->arena, path, "", 0)};
    report_large_source(&driver->diagnostics, start, path);
    return false;
}

bool driver_check_source(Driver *driver, const Source *source) {
    driver->checked = frontend_check(source, &driver->options.frontend, &driver->diagnostics);
    driver_end_stage(driver);
    return driver->checked != NULL;
}

Strings driver_files(const Driver *driver) {
    return frontend_files(driver->checked);
}

const char *driver_signatures(const Driver *driver) {
    return frontend_signatures(driver->checked);
}

IrProgram *driver_lower(Driver *driver) {
    IrProgram *program = frontend_lower(driver->checked);
    bool is_accepted = program && backend_c_check_externals(program, &driver->diagnostics);
    driver_end_stage(driver);
    return is_accepted ? program : NULL;
}

bool driver_check_firmware(Driver *driver, const IrProgram *program) {
    const IrNode *recursion = ir_find_recursion(program);
    if (recursion) {
        Diagnostic *error =
            report_error(&driver->diagnostics, DIAGNOSTIC_LIMIT, recursion->span,
                         "`%s` recurs without bound, which needs a heap", recursion->name);
        diagnostic_note(error, NO_SPAN, "only `sheen run` on this machine has one");
    }
    return recursion == NULL;
}

void driver_optimise(Driver *driver, IrProgram *program, bool keep_assertions) {
    const DriverOptions *options = &driver->options;
    const BackendTarget *target = driver_target(driver);
    IrPipelineOptions pipeline = {
        .level = options->level,
        .costs = backend_target_costs(target),
        .keep_assertions = keep_assertions,
        .assumes_assertions = options->assumes_assertions,
        .dump_after = options->dump_after,
        .time_passes = options->time_passes,
        .log = driver->log,
    };
    ir_optimise(program, &pipeline);
    if (options->frontend.real_bits == 64) {
        backend_warn_of_software_reals(program, target, &driver->diagnostics);
    }
    backend_warn_of_deviant_reals(program, target, &driver->diagnostics);
    driver_end_stage(driver);
}

bool driver_draw(Driver *driver, DriverOutput *output) {
    const char *diagram = frontend_diagram(driver->checked);
    *output = (DriverOutput){.bytes = diagram, .size = diagram ? strlen(diagram) : 0};
    driver_end_stage(driver);
    return diagram != NULL;
}

static DriverOutput print_ir(const IrProgram *program) {
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    if (!stream) {
        arena_fail();
    }
    ir_print_program(stream, program);
    if (fclose(stream) != 0) {
        arena_fail();
    }
    DriverOutput output = {.bytes = text_copy(program->arena, text, size), .size = size};
    free(text);
    return output;
}

bool driver_build(Driver *driver, IrProgram *program, DriverOutput *output) {
    const DriverOptions *options = &driver->options;
    if (!driver_check_firmware(driver, program)) {
        return false;
    }
    driver_optimise(driver, program, false);
    BackendCompileOptions compile = {
        .target = driver_target(driver),
        .level = options->level,
        .has_debug_info = options->has_debug_info,
        .has_stack_note = options->has_stack_note,
    };
    switch (options->emit) {
    case DRIVER_EMIT_OBJECT:
        compile.output = OUTPUT_OBJECT;
        break;
    case DRIVER_EMIT_ASSEMBLY:
        compile.output = OUTPUT_ASSEMBLY;
        break;
    case DRIVER_EMIT_LLVM:
        compile.output = OUTPUT_LLVM;
        break;
    case DRIVER_EMIT_IR:
        *output = print_ir(program);
        return true;
    case DRIVER_EMIT_DOT: // driver_draw makes it from the source, before there is any IR
        break;
    }
    BackendCompiled compiled = backend_compile(program, &compile);
    if (compiled.error) {
        return report_failure(&driver->diagnostics, "%s", compiled.error);
    }
    *output = (DriverOutput){.bytes = compiled.bytes, .size = compiled.size};
    if (compile.output == OUTPUT_OBJECT) {
        output->header = backend_header(program, compile.target, compiled.state);
    }
    return true;
}

bool driver_bound(Driver *driver, IrProgram *program, BackendTiming *timing) {
    const DriverOptions *options = &driver->options;
    if (!driver_check_firmware(driver, program)) {
        return false;
    }
    driver_optimise(driver, program, false);
    BackendTimingOptions model = {options->target, options->level, options->wait_states,
                                  options->assumptions};
    *timing = backend_bound(program, &model);
    return timing->error ? report_failure(&driver->diagnostics, "%s", timing->error) : true;
}
