// The back end makes an object file, as it would for `sheen build`, and ORC links it in memory. So
// simulation runs the very code that is shipped.
#include "jit/jit.h"

#include "llvm_backend/target/machine.h"
#include "support/text.h"

#include <dlfcn.h>
#include <llvm-c/LLJIT.h>
#include <string.h>

typedef VECTOR(JitSymbol) JitSymbols;

static void *find_symbol(const JitOptions *options, const IrNode *external, const char *name) {
    FOR_EACH (symbol, options->symbols) {
        if (text_equal(symbol.name, name)) {
            return symbol.address;
        }
    }
    return external->linkage == IR_LIBRARY_FUNCTION ? dlsym(RTLD_DEFAULT, name) : NULL;
}

// ORC would find a missing one too, but could not say which node it belongs to.
static bool find_externals(const IrProgram *program, const JitOptions *options, JitSymbols *found,
                           JitError *error) {
    CNames names = c_names(program);
    BytesMap seen = {0};
    FOR_EACH (node, names.nodes) {
        const CSymbols *symbols = pointer_map_get(&names.symbols, node);
        if (!symbols) {
            continue;
        }
        const char *wanted[] = {symbols->function, symbols->reset};
        for (size_t i = 0; i < COUNT_OF(wanted) && wanted[i]; i++) {
            void *address = find_symbol(options, node, wanted[i]);
            if (!address) {
                error->message =
                    text_format(program->arena, "nothing defines the external '%s'", wanted[i]);
                error->missing = node;
                return false;
            }
            if (!bytes_map_get(&seen, wanted[i], strlen(wanted[i]))) {
                bytes_map_put(program->arena, &seen, wanted[i], strlen(wanted[i]), address);
                PUSH(program->arena, *found, (JitSymbol){wanted[i], address});
            }
        }
    }
    return true;
}

static LLVMErrorRef define_symbols(Arena *arena, LLVMOrcLLJITRef engine, JitSymbols symbols) {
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

static LLVMErrorRef load(Arena *arena, Jit *jit, const Compiled *object, JitSymbols symbols,
                         CSymbols exported, bool has_batch) {
    LLVMErrorRef error = LLVMOrcCreateLLJIT(&jit->engine, NULL);
    if (error) {
        return error;
    }
    LLVMOrcExecutionSessionSetErrorReporter(LLVMOrcLLJITGetExecutionSession(jit->engine),
                                            ignore_error, NULL);
    error = define_symbols(arena, jit->engine, symbols);
    if (!error) {
        error = LLVMOrcLLJITAddObjectFile(
            jit->engine, LLVMOrcLLJITGetMainJITDylib(jit->engine),
            LLVMCreateMemoryBufferWithMemoryRangeCopy(object->bytes, object->size, "program"));
    }
    LLVMOrcExecutorAddress reset = 0;
    LLVMOrcExecutorAddress step = 0;
    if (!error) {
        error = LLVMOrcLLJITLookup(jit->engine, &reset, exported.reset);
    }
    if (!error) {
        error = LLVMOrcLLJITLookup(jit->engine, &step, exported.function);
    }
    LLVMOrcExecutorAddress batch = 0;
    if (!error && has_batch) {
        error = LLVMOrcLLJITLookup(jit->engine, &batch, SIMULATION_BATCH);
    }
    // NOLINTBEGIN(performance-no-int-to-ptr): ORC gives addresses as integers
    jit->reset = (void (*)(void *))(uintptr_t)reset;
    jit->step = (void (*)(void *, const void *, void *))(uintptr_t)step;
    jit->batch = (BatchFunction *)(uintptr_t)batch;
    // NOLINTEND(performance-no-int-to-ptr)
    return error;
}

Jit *jit_create(const IrProgram *program, const JitOptions *options, JitError *error) {
    Arena *arena = program->arena;
    *error = (JitError){0};
    Jit *jit = NEW(arena, Jit);
    JitSymbols symbols = {0};
    PUSH(arena, symbols, (JitSymbol){SIMULATION_FAILED_ASSERTION, &jit->failed_assertion});
    PUSH(arena, symbols, (JitSymbol){SIMULATION_DEPTH, &jit->depth});
    PUSH(arena, symbols, (JitSymbol){SIMULATION_HEAP, arena});
    PUSH(arena, symbols, (JitSymbol){SIMULATION_ALLOCATE, (void *)arena_allocate});
    if (!find_externals(program, options, &symbols, error)) {
        return NULL;
    }
    CompileOptions compile_options = {
        .target = options->target ? options->target : target_native(),
        .level = options->level,
        .output = OUTPUT_OBJECT,
        .is_simulation = !options->is_shipped,
        .batch = options->batch,
    };
    Compiled object = compile_program(program, &compile_options);
    CSymbols exported = c_exports(program, !options->is_shipped);
    jit->state = object.state;
    error->message = object.error ? object.error
                                  : take_llvm_error(arena, load(arena, jit, &object, symbols,
                                                                exported, options->batch != NULL));
    if (error->message) {
        jit_dispose(jit);
        return NULL;
    }
    return jit;
}

void jit_dispose(Jit *jit) {
    LLVMErrorRef error = jit->engine ? LLVMOrcDisposeLLJIT(jit->engine) : NULL;
    if (error) {
        LLVMConsumeError(error);
    }
    jit->engine = NULL;
}
