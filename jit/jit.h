// Compiles a program for the processor that sheen runs on, and loads it into this process.
#pragma once

#include "jit/externals.h"
#include "llvm_backend/c_interface/names.h"
#include "llvm_backend/compile.h"

typedef struct {
    IrOptLevel level;
    const BackendTarget *target; // this machine with other features, or NULL
    bool is_shipped;             // exactly the code of `sheen build`, which judges no assertion
    JitExternals externals;
    const BackendBatchPlan *batch; // NULL unless a BackendBatchFunction is wanted
} JitOptions;

typedef struct {
    const char *name;
    void *address;
} JitSymbol;

typedef VECTOR(JitSymbol) JitSymbols;

// An object file, and what is needed to load it.
typedef struct {
    BackendCompiled object;
    JitSymbols imports; // the externals that it calls
    BackendCSymbols exports;
    bool has_batch;
} JitCode;

// The loaded code writes to this struct, so only one thread at a time may step it.
typedef struct {
    void (*reset)(void *state);
    void (*step)(void *state, const void *in, void *out);
    BackendBatchFunction *batch; // NULL unless it was asked for
    BackendStateSize state;
    // One more than the index of the first assertion that has failed, or zero if none has.
    uint32_t failed_assertion;
    uint32_t depth; // see SIMULATION_DEPTH
    // Where a recursion without bound allocates. It starts as the arena of this struct, and may be
    // replaced just before a reset.
    Arena *heap;
    const JitCode *code;
    struct LLVMOrcOpaqueLLJIT *engine;
} Jit;

// The result lives in the program's arena. This and the next return NULL after reporting why.
Jit *jit_create(const IrProgram *program, const JitOptions *options, Diagnostics *diagnostics);
// Loads the code of another Jit once more, without compiling it, so that a second thread can step.
Jit *jit_load(Arena *arena, const JitCode *code, Diagnostics *diagnostics);
// Releases the machine code.
void jit_dispose(Jit *jit);

// LLVM's name for this machine's processor.
const char *jit_processor(Arena *arena);
