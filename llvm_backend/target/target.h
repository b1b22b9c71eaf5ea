// The machines that sheen compiles for.
#pragma once

#include "ir/options.h"

// What a target's code asks of the processor, and how it computes reals.
typedef struct {
    unsigned fpu_bits; // of the widest real that it computes in hardware: 0, 32 or 64
    // These four are for 32-bit Arm, and zero elsewhere.
    char profile;          // 'M', 'R' or 'A'
    unsigned architecture; // of the M profile: 6 for Armv6-M, and so on
    bool has_dsp;
    bool has_hard_float_abi;
    // Why its reals may not have the bits that they have elsewhere, or NULL.
    const char *deviation;
} BackendTraits;

enum {
    MOST_GCC_FLAGS = 5
};

typedef struct {
    const char *name;
    const char *triple; // NULL for the machine that sheen runs on
    const char *cpu;
    const char *features;
    // The cross compiler that links its objects, or NULL, and the flags that select the same core
    // and ABI there. The flags end with NULL.
    const char *gcc;
    const char *gcc_flags[MOST_GCC_FLAGS + 1];
    const char *qemu_board; // for `qemu-system-arm -M`; NULL if sheen cannot run it there
    BackendTraits traits;
    const char *refinement; // the features that were added to a named target, or NULL
    bool exceeds_core;      // they need hardware that its core lacks
} BackendTarget;

// The table of named targets.
size_t backend_target_count(void);
const BackendTarget *backend_target_at(size_t index);

const BackendTarget *backend_target_native(void);
// NULL if no target has that name.
const BackendTarget *backend_target_find(const char *name);

IrCosts backend_target_costs(const BackendTarget *target);

// Such as "19.1.7".
const char *backend_llvm_version(void);
