// The figures are those of each core's Technical Reference Manual. Where it gives a range, or the
// chip's maker has a choice, this takes the slowest; and it counts on no overlap of instructions.
#include "llvm_backend/timing/code/cores.h"

#include "support/text.h"

struct Core {
    const char *cpu;
    uint8_t refill;         // of the pipeline, after a branch
    uint8_t fetch_bytes;    // the fewest that one access to code may bring
    uint8_t wasted_fetches; // ahead of a branch that is taken, and to reach its target
    bool is_armv7; // it fetches a target early, a literal may wait for a fetch, an instruction
                   // may wait for the one before, and data may be unaligned
    uint8_t more[WORK_COUNT]; // than one cycle, and one for each access
};

// clang-format off
static const Core cores[] = {
    {"cortex-m0", 2, 4, 2, false,
     {[WORK_MULTIPLY] = 31, [WORK_LINK] = 1, [WORK_POP_RETURN] = 1, [WORK_STATUS] = 3}},
    {"cortex-m0plus", 1, 2, 2, false,
     {[WORK_MULTIPLY] = 31, [WORK_LINK] = 1, [WORK_POP_RETURN] = 1, [WORK_STATUS] = 2}},
    {"cortex-m3", 3, 4, 4, true,
     {[WORK_MULTIPLY_ADD] = 1, [WORK_LONG_MULTIPLY] = 4, [WORK_LONG_MULTIPLY_ADD] = 6,
      [WORK_DIVIDE] = 11, [WORK_STATUS] = 1}},
    {"cortex-m4", 3, 4, 4, true,
     {[WORK_MULTIPLY_ADD] = 1, [WORK_DIVIDE] = 11, [WORK_FLOAT_MULTIPLY_ADD] = 2,
      [WORK_FLOAT_DIVIDE] = 13, [WORK_FLOAT_TRANSFER] = 1, [WORK_STATUS] = 1}},
};
// clang-format on

const Core *core_find(const char *cpu) {
    for (size_t i = 0; cpu && i < COUNT_OF(cores); i++) {
        if (text_equal(cores[i].cpu, cpu)) {
            return &cores[i];
        }
    }
    return NULL;
}

uint32_t core_cycles(const Core *core, const Instruction *instruction, Effects effects,
                     uint32_t wait_states) {
    bool is_branch = instruction->flow != FLOW_NEXT;
    uint32_t fetches = (instruction->size + core->fetch_bytes - 1) / core->fetch_bytes;
    if (effects.is_skipped) {
        return 1 + wait_states * (fetches + (is_branch && core->is_armv7));
    }
    uint32_t extra_accesses = core->is_armv7 ? effects.extra_accesses : 0;
    uint32_t stall = core->is_armv7 && instruction->stalls_next;
    uint32_t cycles = 1 + core->more[instruction->work] + stall + effects.accesses + extra_accesses;
    if (effects.flash_accesses > 0) {
        cycles += core->is_armv7;
        fetches += effects.flash_accesses + extra_accesses;
    }
    if (is_branch) {
        cycles += core->refill;
        fetches += core->wasted_fetches;
    }
    return cycles + wait_states * fetches;
}
