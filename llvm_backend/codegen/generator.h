// What all of code generation shares.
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
    uint64_t weight; // how many statements it would have with all its callees inlined
    bool stays_a_call;
    uint64_t reset_weight; // the fields that its reset brings to a caller; 0 if that stays a call
    bool unrolls;          // its short loops
    bool has_loops;        // that are not unrolled, here or in a callee
    uint32_t accumulators; // the fewest that any of its callers has; a plain call has none

    StateSize state;         // the size is 0 if it has none
    uint64_t *state_offsets; // for each register, call and loop
    bool has_external_state;

    LLVMValueRef step;      // or the global of an external constant
    LLVMValueRef reset;     // NULL if there is nothing to reset
    LLVMValueRef *restarts; // the same for each domain
} NodeCode;

typedef struct DebugInfo DebugInfo;

typedef struct {
    Arena *arena;
    const CompileOptions *options;
    const Machine *machine;
    bool is_large; // see ir/size.h
    LLVMContextRef context;
    bool is_abandoned; // a fatal error of LLVM has left the context unusable
    LLVMModuleRef module;
    LLVMBuilderRef builder;
    LLVMTypeRef byte;
    LLVMTypeRef pointer;
    LLVMTypeRef size; // the target's size_t
    DebugInfo *debug; // NULL unless it is being built
    CNames names;
    PointerMap code;      // the NodeCode of each node
    PointerMap constants; // the global of each constant aggregate
    BytesMap strings;
    uint64_t unrolled_weight; // what unrolling has added to the program
} Generator;

// A generator with an empty module in a context of its own.
Generator generator_create(Arena *arena, const CompileOptions *options, const Machine *machine);
void generator_dispose(Generator *generator);

static inline NodeCode *code_of(const Generator *generator, const IrNode *node) {
    return pointer_map_get(&generator->code, node);
}
