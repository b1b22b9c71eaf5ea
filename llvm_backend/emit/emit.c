#include "llvm_backend/emit/emit.h"

#include "llvm_backend/emit/bare_metal.h"
#include "llvm_backend/emit/optimise.h"
#include "support/text.h"

#include <llvm-c/Analysis.h>
#include <string.h>

// LLVM would print these, and end the process on an error.
typedef struct {
    Arena *arena;
    const char *first_error;
} Complaints;

static void keep_complaint(LLVMDiagnosticInfoRef diagnostic, void *context) {
    Complaints *complaints = context;
    if (LLVMGetDiagInfoSeverity(diagnostic) == LLVMDSError && !complaints->first_error) {
        complaints->first_error =
            take_llvm_message(complaints->arena, LLVMGetDiagInfoDescription(diagnostic));
    }
}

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
    char *message = NULL;
    LLVMMemoryBufferRef buffer = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(generator->machine->llvm, generator->module, kind,
                                            &message, &buffer)) {
        return take_llvm_message(arena, message);
    }
    compiled->size = LLVMGetBufferSize(buffer);
    char *bytes = NEW_ARRAY(arena, char, compiled->size + 1);
    memcpy(bytes, LLVMGetBufferStart(buffer), compiled->size);
    LLVMDisposeMemoryBuffer(buffer);
    if (generator->machine->is_bare_metal) {
        adapt_bare_metal_object(bytes, compiled->size, generator->options->has_stack_note);
    }
    compiled->bytes = bytes;
    return NULL;
}

Compiled emit_module(Generator *generator) {
    Complaints complaints = {.arena = generator->arena};
    LLVMContextSetDiagnosticHandler(generator->context, keep_complaint, &complaints);
    Compiled compiled = {0};
    const char *error = verify(generator);
    if (!error) {
        error = optimise_module(generator);
    }
    if (!error) {
        error = emit(generator, &compiled);
    }
    LLVMContextSetDiagnosticHandler(generator->context, NULL, NULL);
    compiled.error = error ? error : complaints.first_error;
    return compiled;
}
