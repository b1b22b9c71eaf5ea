// LLVM's target machines, and a few conveniences around its C API. Any thread may call these.
#pragma once

#include "llvm_backend/target/target.h"
#include "support/text.h"

#include <llvm-c/Core.h>
#include <llvm-c/Error.h>
#include <llvm-c/TargetMachine.h>

typedef struct {
    LLVMTargetMachineRef llvm;
    const char *triple;
    bool is_bare_metal; // no C library can be assumed
    bool is_elf;
} Machine;

// NULL if LLVM has none for the target. Sets `*triple` to the target's, as LLVM spells it.
LLVMTargetRef machine_back_end(Arena *arena, const BackendTarget *target, const char **triple);

// Returns an error, or NULL. `effort` is that of the code generator.
const char *machine_create(Arena *arena, const BackendTarget *target, IrOptLevel effort,
                           Machine *machine);
void machine_dispose(Machine *machine);

// An empty module with the machine's triple and data layout.
LLVMModuleRef machine_module(const Machine *machine, LLVMContextRef context);

// Runs the code generator, and appends what it makes to `output`. Returns an error, or NULL.
const char *machine_emit(const Machine *machine, LLVMModuleRef module, LLVMCodeGenFileType kind,
                         TextBuilder *output);

// Loops over LLVM's linked lists. The body must not remove the current item.
// NOLINTBEGIN(bugprone-macro-parentheses): `item` is declared
#define FOR_EACH_FUNCTION(item, module)                                                            \
    for (LLVMValueRef item = LLVMGetFirstFunction(module); item; item = LLVMGetNextFunction(item))
#define FOR_EACH_BLOCK(item, function)                                                             \
    for (LLVMBasicBlockRef item = LLVMGetFirstBasicBlock(function); item;                          \
         item = LLVMGetNextBasicBlock(item))
#define FOR_EACH_INSTRUCTION(item, block)                                                          \
    for (LLVMValueRef item = LLVMGetFirstInstruction(block); item;                                 \
         item = LLVMGetNextInstruction(item))
// NOLINTEND(bugprone-macro-parentheses)

// Zero if this version of LLVM has no attribute of that name.
unsigned attribute_kind(const char *name);

// These copy what LLVM allocated into the arena, and release it. No error gives NULL.
const char *backend_take_message(Arena *arena, char *message);
const char *backend_take_error(Arena *arena, LLVMErrorRef error);
