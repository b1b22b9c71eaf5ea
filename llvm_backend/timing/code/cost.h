// The cost of running some code.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
    uint64_t instructions;
    uint64_t cycles; // 0 where they are not counted
} BackendCost;

static inline void cost_add(BackendCost *total, BackendCost cost) {
    total->instructions += cost.instructions;
    total->cycles += cost.cycles;
}

// Compares the cycles, and the instructions if those are equal.
static inline bool cost_exceeds(BackendCost cost, BackendCost other) {
    return cost.cycles != other.cycles ? cost.cycles > other.cycles
                                       : cost.instructions > other.instructions;
}
