// The abstract semantics of one instruction: the test of its condition, and its micro-operations.
#pragma once

#include "llvm_backend/timing/code/cores.h"
#include "llvm_backend/timing/paths/path.h"

// The offset that an instruction last accessed, and how often that has changed.
typedef struct {
    uint32_t offset;
    uint32_t changes;
} AddressHistory;

typedef struct {
    const Listing *listing;
    const uint32_t *alignments; // of each base; 0 if none is known
    PathPool pool;
    AddressHistory *address_histories; // of each instruction
} Executor;

// A register is given a symbol as it is read, so that it stays tied to the copies made of it.
AbstractValue execute_operand(Executor *executor, PathState *path, MachineOperand operand);
// Runs the micro-operations for one outcome of the condition.
RunEffects execute_micro_ops(Executor *executor, PathState *path,
                             const MachineInstruction *instruction, bool holds);

// A path after the test of a condition. An infeasible side is NULL. The path that was tested has
// become one of the sides, or has been released.
typedef struct {
    PathState *holds;
    PathState *fails;
} BranchOutcomes;

BranchOutcomes execute_condition(Executor *executor, PathState *path,
                                 const MachineInstruction *instruction);
