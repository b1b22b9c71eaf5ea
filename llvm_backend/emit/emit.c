// Chooses LLVM's passes, follows them with those of tune/, and runs the code generator, all under
// one guard.
#include "llvm_backend/emit/emit.h"

#include "llvm_backend/elf/elf.h"
#include "llvm_backend/target/guard.h"
#include "llvm_backend/tune/tune.h"
#include "support/text.h"

#include <llvm-c/Analysis.h>
#include <llvm-c/Transforms/PassBuilder.h>
#include <string.h>

// The pipelines for a large program. The IR's own passes leave little for LLVM's others to find in
// code without loops, and the loop passes cost nothing there.
#define BRIEF_PASSES "function(sroa),cgscc(inline),globaldce,function(sroa,early-cse,simplifycfg)"
#define LOOP_PASSES "function(loop-mssa(licm,indvars),loop-vectorize,loop-unroll,simplifycfg)"

static const char *pipeline_for(const Codegen *codegen) {
    switch (codegen->options->level) {
    case OPTIMISE_SPEED:
        return codegen->is_large ? BRIEF_PASSES "," LOOP_PASSES : "default<O2>";
    case OPTIMISE_SIZE:
        return codegen->is_large ? BRIEF_PASSES : "default<Oz>";
    case OPTIMISE_NONE:
        break;
    }
    return "globaldce";
}

static const char *run_passes(Codegen *codegen, const char *pipeline) {
    bool is_for_speed = codegen->options->level == OPTIMISE_SPEED;
    LLVMPassBuilderOptionsRef options = LLVMCreatePassBuilderOptions();
    LLVMPassBuilderOptionsSetLoopUnrolling(options, is_for_speed);
    LLVMPassBuilderOptionsSetLoopVectorization(options, is_for_speed);
    LLVMPassBuilderOptionsSetSLPVectorization(options, is_for_speed);
    LLVMErrorRef error = LLVMRunPasses(codegen->module, pipeline, codegen->machine->llvm, options);
    LLVMDisposePassBuilderOptions(options);
    return backend_take_error(codegen->arena, error);
}

static const char *optimise_module(Codegen *codegen) {
    const char *error = run_passes(codegen, pipeline_for(codegen));
    if (codegen->machine->is_bare_metal) {
        replace_memory_intrinsics(codegen);
    }
    if (error || codegen->options->level == OPTIMISE_NONE || codegen->is_large) {
        return error;
    }
    widen_small_values(codegen);
    // Widening leaves dead instructions and trivial masks, which would mislead the scheduler.
    error = run_passes(codegen, "function(instsimplify,adce)");
    schedule_instructions(codegen);
    return error;
}

static const char *verify(Codegen *codegen) {
    char *message = NULL;
    bool is_broken = LLVMVerifyModule(codegen->module, LLVMReturnStatusAction, &message);
    const char *reason = backend_take_message(codegen->arena, message);
    return is_broken ? text_format(codegen->arena, "sheen made invalid LLVM IR: %s", reason) : NULL;
}

static const char *write_output(Codegen *codegen, TextBuilder *output) {
    const BackendCompileOptions *options = codegen->options;
    if (options->output == OUTPUT_LLVM) {
        char *text = LLVMPrintModuleToString(codegen->module);
        text_append_bytes(output, text, strlen(text));
        LLVMDisposeMessage(text);
        return NULL;
    }
    LLVMCodeGenFileType kind = options->output == OUTPUT_OBJECT ? LLVMObjectFile : LLVMAssemblyFile;
    const char *error = machine_emit(codegen->machine, codegen->module, kind, output);
    if (!error && codegen->machine->is_bare_metal) {
        adapt_to_bare_metal(output->characters, output->length, options->has_stack_note);
    }
    return error;
}

typedef struct {
    Codegen *codegen;
    TextBuilder output;
} Emission;

static const char *run_stages(void *data) {
    Emission *emission = data;
    const char *error = verify(emission->codegen);
    error = error ? error : optimise_module(emission->codegen);
    return error ? error : write_output(emission->codegen, &emission->output);
}

BackendCompiled emit_module(Codegen *codegen) {
    Emission emission = {codegen, .output.arena = codegen->arena};
    BackendGuardOutcome outcome = backend_guard_run(codegen->arena, run_stages, &emission);
    codegen->is_abandoned = outcome.was_cut_short;
    return (BackendCompiled){.error = outcome.error,
                             .bytes = text_finish(&emission.output),
                             .size = emission.output.length};
}
