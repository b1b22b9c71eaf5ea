// The engine that runs the reference interpreter. It calls externals through libffi, and warns once
// of each partial operation whose made-up result reaches an output.
#include "simulation/engines/engine.h"

#include "ir/interpreter/interpreter.h"
#include "ir/size.h"
#include "jit/foreign.h"
#include "llvm_backend/c_interface/names.h"

#include <inttypes.h>

enum {
    MOST_MEGABYTES = 2500,
    BYTES_PER_BYTE = 5, // for each byte of a value, since the interpreter keeps a mark beside it
    BYTES_PER_INSTANCE = 128,
};

typedef struct {
    SimEngine interface;
    const IrProgram *program;
    Diagnostics *diagnostics;
    IrInterpreter *interpreter;
    PointerMap externals; // the JitForeign of each
    BytesMap warned_spans;
    uint64_t step_count;
} InterpreterEngine;

static void call_external(void *context, const IrExternalCall *call) {
    const InterpreterEngine *engine = context;
    jit_foreign_call(pointer_map_get(&engine->externals, call->callee), call);
}

static void warn_of_partial_operation(InterpreterEngine *engine, const IrStepReport *report) {
    Span span = report->partial.span;
    if (bytes_map_get(&engine->warned_spans, &span, sizeof span)) {
        return;
    }
    Diagnostic *warning = report_warning(
        engine->diagnostics, DIAGNOSTIC_TRACE, span,
        "the result of %s reaches `%s` at step %" PRIu64, report->partial.what,
        engine->program->main->outputs.items[report->partial.output].name, engine->step_count);
    diagnostic_note(warning, NO_SPAN, "the value is made up, though the same on every target");
    bytes_map_put(engine->diagnostics->arena, &engine->warned_spans, &span, sizeof span, warning);
}

static SimStepOutcome step(SimEngine *interface, const void *inputs, void *outputs) {
    InterpreterEngine *engine = (InterpreterEngine *)interface;
    IrStepReport report = ir_interpreter_step(engine->interpreter, inputs, outputs);
    engine->step_count++;
    if (report.partial.what) {
        warn_of_partial_operation(engine, &report);
    }
    return (SimStepOutcome){
        .failure = report.is_too_deep ? RECURSION_FAILURE : NULL,
        .failed_assertion = report.assertion_failed ? report.assertion + 1 : 0,
        .is_nil = report.is_nil,
    };
}

static const char *reset(SimEngine *interface) {
    ir_interpreter_reset(((InterpreterEngine *)interface)->interpreter);
    return NULL;
}

static bool find_externals(InterpreterEngine *engine, const SimExternals *linked) {
    bool has_all = true;
    FOR_EACH (external, engine->program->externals) {
        JitForeign *foreign = jit_foreign_create(&linked->host, external);
        if (foreign) {
            pointer_map_put(engine->diagnostics->arena, &engine->externals, external, foreign);
        } else {
            jit_report_missing(engine->diagnostics, external, backend_c_symbols(external).function);
            has_all = false;
        }
    }
    return has_all;
}

static bool fits_in_memory(const SimEngineOptions *options) {
    IrFootprint footprint = ir_footprint(options->program);
    double size = ((footprint.state_bytes + footprint.value_bytes) * BYTES_PER_BYTE) +
                  (footprint.instances * BYTES_PER_INSTANCE);
    if (size <= MOST_MEGABYTES * 1e6) {
        return true;
    }
    const IrNode *main = options->program->main;
    Diagnostic *error = report_error(options->diagnostics, DIAGNOSTIC_LIMIT, main->span,
                                     "the interpreter would need more than %d MB to run `%s`",
                                     MOST_MEGABYTES, main->name);
    diagnostic_note(error, NO_SPAN, "`--engine jit` needs far less");
    return false;
}

SimEngine *sim_interpreter_engine_create(const SimEngineOptions *options) {
    if (!fits_in_memory(options)) {
        return NULL;
    }
    Arena *arena = options->diagnostics->arena;
    InterpreterEngine *engine =
        MAKE(arena, InterpreterEngine, .interface = {.step = step, .reset = reset},
             .program = options->program, .diagnostics = options->diagnostics);
    if (!find_externals(engine, &options->linked)) {
        return NULL;
    }
    engine->interpreter = ir_interpreter_create(arena, options->program,
                                                (IrInterpreterExternals){call_external, engine});
    return &engine->interface;
}
