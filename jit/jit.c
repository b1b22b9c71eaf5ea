// The back end makes an object file, as it would for `sheen build`, and ORC links it in memory. So
// simulation runs the very code that is shipped.
#include "jit/jit.h"

#include "llvm_backend/target/guard.h"
#include "llvm_backend/target/machine.h"

#include <llvm-c/LLJIT.h>
#include <string.h>

// Looks up each external that the program calls. ORC would notice a missing one too, but could not
// say which declaration it belongs to.
static bool find_imports(const IrProgram *program, const JitExternals *externals, JitCode *code,
                         Diagnostics *diagnostics) {
    BackendCNames names = backend_c_names(program);
    BytesMap seen = {0};
    FOR_EACH (node, names.nodes) {
        const BackendCSymbols *symbols = pointer_map_get(&names.symbols, node);
        if (!symbols) {
            continue;
        }
        const char *wanted[] = {symbols->function, symbols->reset};
        for (size_t i = 0; i < COUNT_OF(wanted) && wanted[i]; i++) {
            void *address = jit_address(externals, node, wanted[i]);
            if (!address) {
                jit_report_missing(diagnostics, node, wanted[i]);
                return false;
            }
            if (!text_map_get(&seen, wanted[i])) {
                text_map_put(program->arena, &seen, wanted[i], address);
                PUSH(program->arena, code->imports, (JitSymbol){wanted[i], address});
            }
        }
    }
    return true;
}

static void *allocate_instance(Arena **heap, size_t count, size_t size) {
    return arena_allocate(*heap, count, size);
}

// Gives ORC the address of each symbol that the object leaves undefined.
static LLVMErrorRef define_symbols(Arena *arena, Jit *jit) {
    LLVMOrcLLJITRef engine = jit->engine;
    JitSymbols symbols =
        VECTOR_OF(arena, JitSymbols, {SIMULATION_FAILED_ASSERTION, &jit->failed_assertion},
                  {SIMULATION_DEPTH, &jit->depth}, {SIMULATION_HEAP, (void *)&jit->heap},
                  {SIMULATION_ALLOCATE, (void *)allocate_instance});
    PUSH_ALL(arena, symbols, jit->code->imports);
    LLVMOrcCSymbolMapPair *pairs = NEW_ARRAY(arena, LLVMOrcCSymbolMapPair, symbols.count);
    FOR_EACH (symbol, symbols) {
        pairs[symbol_index] = (LLVMOrcCSymbolMapPair){
            .Name = LLVMOrcLLJITMangleAndIntern(engine, symbol.name),
            .Sym.Address = (uintptr_t)symbol.address,
            .Sym.Flags.GenericFlags = LLVMJITSymbolGenericFlagsExported,
        };
    }
    LLVMOrcMaterializationUnitRef unit = LLVMOrcAbsoluteSymbols(pairs, symbols.count);
    LLVMErrorRef error = LLVMOrcJITDylibDefine(LLVMOrcLLJITGetMainJITDylib(engine), unit);
    if (error) {
        LLVMOrcDisposeMaterializationUnit(unit);
    }
    return error;
}

// The look-up that set off the linking fails as well, and that error is the one returned.
static void ignore_error(void *context, LLVMErrorRef error) {
    (void)context;
    LLVMConsumeError(error);
}

static LLVMErrorRef link_object(Arena *arena, Jit *jit) {
    const JitCode *code = jit->code;
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&jit->engine, NULL);
    if (error) {
        return error;
    }
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(jit->engine),
                                            ignore_error, NULL);
    error = define_symbols(arena, jit);
    if (!error) {
        error = LLVMOrcLLJITAddObjectFile(jit->engine, LLVMOrcLLJITGetMainJITDylib(jit->engine),
                                          LLVMCreateMemoryBufferWithMemoryRangeCopy(
                                              code->object.bytes, code->object.size, "program"));
    }
    LLVMOrcExecutorAddress reset = 0;
    LLVMOrcExecutorAddress step = 0;
    if (!error) {
        error = LLVMOrcLLJITLookup(jit->engine, &reset, code->exports.reset);
    }
    if (!error) {
        error = LLVMOrcLLJITLookup(jit->engine, &step, code->exports.function);
    }
    LLVMOrcExecutorAddress batch = 0;
    if (!error && code->has_batch) {
        error = LLVMOrcLLJITLookup(jit->engine, &batch, SIMULATION_BATCH);
    }
    // NOLINTBEGIN(performance-no-int-to-ptr): ORC gives addresses as integers
    jit->reset = (void (*)(void *))(uintptr_t)reset;
    jit->step = (void (*)(void *, const void *, void *))(uintptr_t)step;
    jit->batch = (BackendBatchFunction *)(uintptr_t)batch;
    // NOLINTEND(performance-no-int-to-ptr)
    return error;
}

static const char *load(void *context) {
    Jit *jit = context;
    return backend_take_error(jit->heap, link_object(jit->heap, jit));
}

Jit *jit_load(Arena *arena, const JitCode *code, Diagnostics *diagnostics) {
    Jit *jit = MAKE(arena, Jit, .state = code->object.state, .heap = arena, .code = code);
    BackendGuardOutcome outcome = backend_guard_run(arena, load, jit);
    if (!outcome.error) {
        return jit;
    }
    if (!outcome.was_cut_short) {
        jit_dispose(jit);
    }
    report_failure(diagnostics, "%s", outcome.error);
    return NULL;
}

Jit *jit_create(const IrProgram *program, const JitOptions *options, Diagnostics *diagnostics) {
    JitCode *code = NEW(program->arena, JitCode);
    if (!find_imports(program, &options->externals, code, diagnostics)) {
        return NULL;
    }
    BackendCompileOptions compile_options = {
        .target = options->target ? options->target : backend_target_native(),
        .level = options->level,
        .output = OUTPUT_OBJECT,
        .is_simulation = !options->is_shipped,
        .batch = options->batch,
    };
    code->object = backend_compile(program, &compile_options);
    if (code->object.error) {
        report_failure(diagnostics, "%s", code->object.error);
        return NULL;
    }
    code->exports = backend_c_exports(program, !options->is_shipped);
    code->has_batch = options->batch != NULL;
    return jit_load(program->arena, code, diagnostics);
}

void jit_dispose(Jit *jit) {
    LLVMErrorRef error = jit->engine ? LLVMOrcDisposeLLJIT(jit->engine) : NULL;
    if (error) {
        LLVMConsumeError(error);
    }
    jit->engine = NULL;
}

const char *jit_processor(Arena *arena) {
    return backend_take_message(arena, LLVMGetHostCPUName());
}
