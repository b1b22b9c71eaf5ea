// The dependence graph of one basic block of LLVM IR, with what a scheduler needs to track live
// values.
#pragma once

#include "llvm_backend/target/machine.h"
#include "support/vector.h"

typedef enum {
    CLASS_NONE,
    CLASS_INTEGER,
    CLASS_REAL,
    CLASS_COUNT,
} RegisterClass;

typedef struct DagNode DagNode;
typedef VECTOR(DagNode *) DagNodes;

// An instruction of the block, or a value from outside that it reads.
struct DagNode {
    LLVMValueRef value;
    RegisterClass class;
    bool is_local; // an instruction of this block
    bool is_live_out;
    DagNodes operands;     // each once; an address with a constant offset counts as its base
    DagNodes predecessors; // within the block: its operands, and earlier accesses that may conflict
    DagNodes successors;
    DagNodes users; // the nodes that have it among their `operands`
    size_t depth;   // of the longest chain of predecessors

    // For the scheduler.
    bool is_ranked;
    bool is_scheduled;
    size_t predecessors_left;
    size_t uses_left;
};

// Initialise the first four members, and leave the rest zero.
typedef struct {
    Arena *arena;
    const PointerMap *positions; // for each block, a pointer that rises with its position
    LLVMTargetDataRef layout;
    LLVMBasicBlockRef block;
    PointerMap by_value;
    DagNodes all;
    DagNodes locals;
} BlockDag;

// False if the block is too large, and best left as it is.
bool block_dag_fill(BlockDag *graph);

// Whether it is an address plus a constant number of bytes, which costs no instruction.
bool is_constant_offset(LLVMValueRef value);
