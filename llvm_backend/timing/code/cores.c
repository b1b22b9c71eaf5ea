// The figures are those of each core's Technical Reference Manual. Where it gives a range, or
// leaves a choice to the chip's maker, the slowest is taken. No two instructions are assumed to
// overlap, and no fetch to hit a cache or a prefetch buffer.
#include "llvm_backend/timing/code/cores.h"

#include "support/text.h"

struct CoreModel {
    const char *cpu;
    uint8_t refill;         // the cycles to refill the pipeline after a branch
    uint8_t fetch_bytes;    // the fewest bytes that one fetch of code may bring
    uint8_t wasted_fetches; // by a taken branch: of the code after it, and of its target
    // An Armv7-M core fetches a branch's target early, may make a literal wait for a fetch or an
    // instruction wait for the one before, and allows unaligned data.
    bool is_armv7;
    uint8_t extra_cycles[LATENCY_COUNT]; // beyond one cycle, and one for each access
};

// clang-format off
static const CoreModel cores[] = {
    {"cortex-m0", 2, 4, 2, false,
     {[LATENCY_MULTIPLY] = 31, [LATENCY_LINK] = 1, [LATENCY_POP_RETURN] = 1, [LATENCY_STATUS] = 3}},
    {"cortex-m0plus", 1, 2, 2, false,
     {[LATENCY_MULTIPLY] = 31, [LATENCY_LINK] = 1, [LATENCY_POP_RETURN] = 1, [LATENCY_STATUS] = 2}},
    {"cortex-m3", 3, 4, 4, true,
     {[LATENCY_MULTIPLY_ADD] = 1, [LATENCY_LONG_MULTIPLY] = 4, [LATENCY_LONG_MULTIPLY_ADD] = 6,
      [LATENCY_DIVIDE] = 11, [LATENCY_STATUS] = 1}},
    {"cortex-m4", 3, 4, 4, true,
     {[LATENCY_MULTIPLY_ADD] = 1, [LATENCY_DIVIDE] = 11, [LATENCY_FLOAT_MULTIPLY_ADD] = 2,
      [LATENCY_FLOAT_DIVIDE] = 13, [LATENCY_FLOAT_TRANSFER] = 1, [LATENCY_STATUS] = 1}},
};
// clang-format on

const CoreModel *core_find(const char *cpu) {
    for (size_t i = 0; cpu && i < COUNT_OF(cores); i++) {
        if (text_equal(cores[i].cpu, cpu)) {
            return &cores[i];
        }
    }
    return NULL;
}

uint32_t core_cycles(const CoreModel *core, const MachineInstruction *instruction,
                     RunEffects effects, uint32_t wait_states) {
    bool is_branch = instruction->flow != FLOW_NEXT;
    uint32_t fetches = (instruction->size + core->fetch_bytes - 1) / core->fetch_bytes;
    if (effects.is_skipped) {
        // On Armv7-M, even a branch that is not taken may have fetched its target.
        return 1 + wait_states * (fetches + (is_branch && core->is_armv7));
    }
    uint32_t extra_accesses = core->is_armv7 ? effects.extra_accesses : 0;
    uint32_t stall = core->is_armv7 && instruction->stalls_next;
    uint32_t cycles =
        1 + core->extra_cycles[instruction->latency] + stall + effects.accesses + extra_accesses;
    if (effects.flash_accesses > 0) {
        // On Armv7-M, the load of a constant may have to wait a cycle for a fetch.
        cycles += core->is_armv7;
        fetches += effects.flash_accesses + extra_accesses;
    }
    if (is_branch) {
        cycles += core->refill;
        fetches += core->wasted_fetches;
    }
    return cycles + wait_states * fetches;
}
