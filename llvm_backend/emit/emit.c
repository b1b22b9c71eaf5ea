#include "llvm_backend/emit/emit.h"

#include "llvm_backend/elf/elf.h"
#include "llvm_backend/emit/optimise.h"
#include "llvm_backend/target/guard.h"
#include "support/text.h"

#include <llvm-c/Analysis.h>
#include <string.h>

static const char *verify(Generator *generator) {
    char *message = NULL;
    bool is_broken = LLVMVerifyModule(generator->module, LLVMReturnStatusAction, &message);
    const char *reason = take_llvm_message(generator->arena, message);
    return is_broken ? text_format(generator->arena, "sheen made invalid LLVM IR: %s", reason)
                     : NULL;
}

static const char *emit(Generator *generator, Compiled *compiled) {
    Arena *arena = generator->arena;
    if (generator->options->output == OUTPUT_LLVM) {
        compiled->bytes = take_llvm_message(arena, LLVMPrintModuleToString(generator->module));
        compiled->size = strlen(compiled->bytes);
        return NULL;
    }
    LLVMCodeGenFileType kind =
        generator->options->output == OUTPUT_OBJECT ? LLVMObjectFile : LLVMAssemblyFile;
    TextBuilder output = {.arena = arena};
    const char *error = machine_emit(generator->machine, generator->module, kind, &output);
    if (!error && generator->machine->is_bare_metal) {
        adapt_to_bare_metal(output.characters, output.length, generator->options->has_stack_note);
    }
    compiled->bytes = text_finish(&output);
    compiled->size = output.length;
    return error;
}

typedef struct {
    Generator *generator;
    Compiled compiled;
} Emission;

static void run_stages(void *data) {
    Emission *emission = data;
    const char *error = verify(emission->generator);
    if (!error) {
        error = optimise_module(emission->generator);
    }
    if (!error) {
        error = emit(emission->generator, &emission->compiled);
    }
    emission->compiled.error = error;
}

Compiled emit_module(Generator *generator) {
    Emission emission = {.generator = generator};
    GuardOutcome outcome = guard_run(generator->arena, run_stages, &emission);
    generator->is_abandoned = outcome.was_cut_short;
    if (!emission.compiled.error) {
        emission.compiled.error = outcome.error;
    }
    return emission.compiled;
}
