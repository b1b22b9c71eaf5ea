// How many cycles an instruction may take, on the cores for which Arm publishes that.
#pragma once

#include "llvm_backend/timing/code/instruction.h"

typedef struct CoreModel CoreModel;

// NULL for a processor that has no model, because no table of cycles can predict its time.
const CoreModel *core_find(const char *cpu);

// What one execution of an instruction did.
typedef struct {
    bool is_skipped;         // its condition failed
    uint32_t accesses;       // to memory, for data
    uint32_t flash_accesses; // those that may have read a constant, and so waited for the flash
    uint32_t extra_accesses; // further ones, which an address that may be unaligned can need
} RunEffects;

// An upper bound on the cycles of one execution. Each access to the flash, for code or for data,
// adds `wait_states`.
uint32_t core_cycles(const CoreModel *core, const MachineInstruction *instruction,
                     RunEffects effects, uint32_t wait_states);
