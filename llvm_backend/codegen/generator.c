#include "llvm_backend/codegen/generator.h"

#include "llvm_backend/target/guard.h"

Generator generator_create(Arena *arena, const CompileOptions *options, const Machine *machine) {
    LLVMContextRef context = guard_create_context();
    LLVMModuleRef module = machine_module(machine, context);
    return (Generator){
        .arena = arena,
        .options = options,
        .machine = machine,
        .context = context,
        .module = module,
        .builder = LLVMCreateBuilderInContext(context),
        .byte = LLVMInt8TypeInContext(context),
        .pointer = LLVMPointerTypeInContext(context, 0),
        .size = LLVMIntPtrTypeInContext(context, LLVMGetModuleDataLayout(module)),
    };
}

void generator_dispose(Generator *generator) {
    LLVMDisposeBuilder(generator->builder);
    if (!generator->is_abandoned) {
        LLVMContextDispose(generator->context); // with its modules
    }
}
