// Turns a scheduled program into an LLVM module. This header holds what the whole folder shares.
//
// Scalars are LLVM values. Arrays, records and opaque values are addresses of bytes laid out as
// ir/type.h says, so LLVM never sees their types; it splits the small ones into scalars by itself.
#pragma once

#include "ir/schedule/schedule.h"
#include "llvm_backend/c_interface/names.h"
#include "llvm_backend/compile.h"
#include "llvm_backend/target/machine.h"

// What the callers of a node need to know about it.
typedef struct {
    const IrNode *node;
    IrSchedule schedule;
    uint64_t weight;       // how many statements it would have with all its callees inlined
    bool stays_a_call;     // it is never inlined
    uint64_t reset_weight; // the fields that inlining its reset adds; 0 if it is not inlined
    bool unrolls;          // its short loops are unrolled
    bool has_loops;        // a loop that is not unrolled remains, here or in a callee
    uint32_t accumulators; // the fewest that any of its callers has; a plain call has none

    BackendStateSize state;  // the size is 0 if it has none
    uint64_t *state_offsets; // for each register, call and loop
    bool has_external_state; // its state holds a pointer that must start as null

    LLVMValueRef step;      // or the global of an external constant
    LLVMValueRef reset;     // NULL if there is nothing to reset
    LLVMValueRef *restarts; // the function that resets each restart domain, or NULL
} NodeCode;

typedef struct DebugInfo DebugInfo;

typedef struct {
    Arena *arena;
    const BackendCompileOptions *options;
    const Machine *machine;
    bool is_large; // see ir/size.h
    LLVMContextRef context;
    bool is_abandoned; // a fatal error of LLVM has left the context unusable
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTypeRef byte;
    LLVMTypeRef int32;
    LLVMTypeRef pointer;
    LLVMTypeRef size; // the target's size_t
    DebugInfo *debug; // NULL unless it is being built
    BackendCNames names;
    PointerMap code;          // the NodeCode of each node
    PointerMap constants;     // the global of each constant aggregate
    BytesMap strings;         // the global of each text
    uint64_t unrolled_weight; // what unrolling has added to the program
} Codegen;

// Starts with an empty module, in an LLVM context of its own.
Codegen codegen_create(Arena *arena, const BackendCompileOptions *options, const Machine *machine);
void codegen_dispose(Codegen *codegen);

// Fills the module with the whole program, not yet optimised. Returns an error, or NULL.
const char *generate_program(Codegen *codegen, const IrProgram *program, BackendStateSize *state);

static inline bool is_for_jit(const BackendCompileOptions *options) {
    return options->is_simulation && !options->target->triple;
}

static inline NodeCode *code_of(const Codegen *codegen, const IrNode *node) {
    return pointer_map_get(&codegen->code, node);
}
