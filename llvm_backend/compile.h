// From IR to machine code in memory.
#pragma once

#include "ir/ir.h"
#include "llvm_backend/batch.h"
#include "llvm_backend/target/target.h"

typedef enum {
    OUTPUT_OBJECT,
    OUTPUT_ASSEMBLY,
    OUTPUT_LLVM,
} BackendOutputKind;

// A simulation exports these in place of N_reset and N_step, so that one harness serves every
// program. The size is a `const uint32_t`, and no state needs an alignment above 8.
#define SIMULATION_RESET "sheen_reset"
#define SIMULATION_STEP "sheen_step"
#define SIMULATION_STATE_SIZE "sheen_state_size"
// A `uint32_t` that the harness defines. It starts at zero, and receives the lowest index of
// the assertions that fail, plus one.
#define SIMULATION_FAILED_ASSERTION "sheen_failed_assertion"
// Recursion without bound runs only on this machine, and imports three more symbols: a `uint32_t`
// that counts the calls in progress and stays at IR_DEEPEST_RECURSION once it gets there, an arena,
// and arena_allocate.
#define SIMULATION_DEPTH "sheen_depth"
#define SIMULATION_HEAP "sheen_heap"
#define SIMULATION_ALLOCATE "sheen_allocate"

typedef struct {
    const BackendTarget *target;
    IrOptLevel level;
    BackendOutputKind output;
    bool is_simulation;  // otherwise assertions are ignored
    bool has_debug_info; // DWARF, which leaves the machine code as it is
    // Keep .note.GNU-stack on bare metal too, where clang's objects have it and GCC's do not.
    bool has_stack_note;
    const BackendBatchPlan *batch; // if not NULL, a simulation exports SIMULATION_BATCH too
} BackendCompileOptions;

typedef struct {
    uint64_t size; // a multiple of the alignment, and at least 1
    uint32_t alignment;
} BackendStateSize;

typedef struct {
    const char *error; // NULL on success
    const char *bytes; // followed by a zero byte
    size_t size;
    BackendStateSize state;
} BackendCompiled;

// Compiles the main node and all that it calls. The result lives in the program's arena.
BackendCompiled backend_compile(const IrProgram *program, const BackendCompileOptions *options);
