// The decoded instructions of every function of an image, and the order in which the analysis
// visits them.
#pragma once

#include "llvm_backend/timing/code/instruction.h"

// An entry of a weak topological order: an instruction comes after all its predecessors, except
// along a back edge to the head of a loop. The instructions of a loop are together, with the head
// first.
typedef struct {
    const MachineInstruction *instruction;
    uint32_t loop_end; // for the head of a loop, the position after its last; otherwise 0
} OrderEntry;

// A function, decoded.
typedef struct {
    const char *name;
    AddressRange extent;
    VECTOR(MachineInstruction) instructions; // by address
    VECTOR(OrderEntry) order;                // those that can be reached
} Routine;

typedef struct {
    const Image *image;
    const CallingConvention *convention;
    VECTOR(Routine) routines;
    uint32_t instruction_count;
    const MachineInstruction **by_address; // indexed by half the address, which is always even
} Listing;

// NULL if LLVM has no disassembler for the target.
const Listing *listing_create(Arena *arena, const Image *image, const BackendTarget *target);

// Both give NULL if none starts at that address.
const MachineInstruction *listing_instruction_at(const Listing *listing, uint32_t address);
const Routine *listing_routine_at(const Listing *listing, uint32_t address);

// Whether a jump there stays in the routine.
bool routine_contains(const Routine *routine, uint32_t address);

// Fills in the routine's `order`. Its instructions must be in `by_address` already.
void order_routine(Arena *arena, const Listing *listing, Routine *routine);
