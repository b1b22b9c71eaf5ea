// Compiles a program for the processor that sheen runs on, and loads it into this process.
#pragma once

#include "llvm_backend/c_interface/names.h"
#include "llvm_backend/compile.h"

typedef struct {
    const char *name;
    void *address;
} JitSymbol;

typedef struct {
    OptimisationLevel level;
    const Target *target;      // this machine with other features, or NULL
    bool is_shipped;           // exactly the code of `sheen build`, which judges no assertion
    VECTOR(JitSymbol) symbols; // the externals; those of libm may be left out
    const BatchPlan *batch;    // NULL unless a BatchFunction is wanted
} JitOptions;

typedef struct {
    void (*reset)(void *state);
    void (*step)(void *state, const void *in, void *out);
    BatchFunction *batch; // NULL unless it was asked for
    StateSize state;
    // Zero, or the lowest index of the assertions that have failed, plus one.
    uint32_t failed_assertion;
    uint32_t depth; // see SIMULATION_DEPTH
    struct LLVMOrcOpaqueLLJIT *engine;
} Jit;

typedef struct {
    const char *message;
    const IrNode *missing; // the external that nothing defines, if that is the reason
} JitError;

// The result lives in the program's arena. Returns NULL and fills `error` on failure.
Jit *jit_create(const IrProgram *program, const JitOptions *options, JitError *error);
// Releases the machine code.
void jit_dispose(Jit *jit);
