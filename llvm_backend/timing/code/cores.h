// How many cycles an instruction may take, on the cores for which Arm publishes that.
#pragma once

#include "llvm_backend/timing/code/instruction.h"

typedef struct CoreModel CoreModel;

// NULL for a processor whose time cannot be told from a table.
const CoreModel *core_find(const char *cpu);

// What one execution of an instruction did.
typedef struct {
    bool is_skipped; // its condition failed
    uint32_t accesses;
    uint32_t flash_accesses; // those that may have been to constants
    uint32_t extra_accesses; // which an unaligned address may need
} RunEffects;

uint32_t core_cycles(const CoreModel *core, const MachineInstruction *instruction,
                     RunEffects effects, uint32_t wait_states);
