// Bounds the worst-case execution time and the stack of a function, over all its inputs and states.
#pragma once

#include "llvm_backend/timing/code/cores.h"
#include "llvm_backend/timing/code/cost.h"
#include "llvm_backend/timing/code/listing.h"
#include "llvm_backend/timing/paths/value.h"

typedef struct {
    const Listing *listing;
    const Routine *step;   // which takes the state, the inputs and the outputs
    const CoreModel *core; // NULL if cycles are not counted
    uint32_t wait_states;
    uint32_t alignments[BASE_COUNT];   // of each region's base; 0 if none is known
    const BackendCost *external_costs; // of one call of each external
    const uint32_t *external_stacks;   // likewise
} WcetProblem;

typedef enum {
    GAP_LOOP,        // a loop that does not seem to end
    GAP_JUMP,        // a jump or a call to an unknown address, or a recursive call
    GAP_INSTRUCTION, // one that the decoder does not know
    GAP_STACK,       // the stack pointer is not known exactly
    GAP_LENGTH,      // the analysis has spent its effort
} WcetGapKind;

// An instruction past which some executions could not be followed, so the bound is partial.
typedef struct {
    WcetGapKind kind;
    const Routine *routine;
    const MachineInstruction *instruction;
} WcetGap;

typedef struct {
    BackendCost cost;
    uint64_t stack_bytes;
    uint64_t *calls;      // the most calls of each external
    BackendCost *profile; // the total cost of each instruction on the worst-case path
    VECTOR(WcetGap) gaps;
    uint64_t effort; // roughly in proportion to the time that this took
} WcetBound;

// Up to `width` paths are kept apart at each instruction. Any width gives a sound bound; a greater
// one rules out more infeasible paths.
WcetBound wcet_analyse(Arena *arena, const WcetProblem *problem, size_t width);
