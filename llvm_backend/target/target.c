// The table of named targets, and the costs that the IR's passes assume for each.
#include "llvm_backend/target/target.h"

#include "support/text.h"
#include "support/vector.h"

#include <llvm/Config/llvm-config.h>
#include <string.h>

#define ARM_GCC "arm-none-eabi-gcc"
#define SOFT_FLOAT(cpu) {"-mcpu=" cpu, "-mthumb", "-mfloat-abi=soft"}
#define HARD_FLOAT(cpu, fpu) {"-mcpu=" cpu, "-mthumb", "-mfloat-abi=hard", "-mfpu=" fpu}

#define CORTEX_M(version, ...) .traits = {.architecture = (version), .profile = 'M', __VA_ARGS__}
#define WITH_FPU(bits) .fpu_bits = (bits), .has_hard_float_abi = true, .has_dsp = true

// clang-format off
static const BackendTarget targets[] = {
    {.name = "native", .traits = {.fpu_bits = 64}},
    {"cortex-m0", "thumbv6m-none-eabi", "cortex-m0", "+strict-align",
     ARM_GCC, SOFT_FLOAT("cortex-m0"), "microbit", CORTEX_M(6, .has_dsp = false)},
    {"cortex-m0plus", "thumbv6m-none-eabi", "cortex-m0plus", "+strict-align",
     ARM_GCC, SOFT_FLOAT("cortex-m0plus"), "microbit", CORTEX_M(6, .has_dsp = false)},
    {"cortex-m3", "thumbv7m-none-eabi", "cortex-m3", "",
     ARM_GCC, SOFT_FLOAT("cortex-m3"), "mps2-an385", CORTEX_M(7, .has_dsp = false)},
    {"cortex-m4", "thumbv7em-none-eabi", "cortex-m4", "+soft-float,-fpregs",
     ARM_GCC, SOFT_FLOAT("cortex-m4"), "mps2-an386", CORTEX_M(7, .has_dsp = true)},
    {"cortex-m4f", "thumbv7em-none-eabihf", "cortex-m4", "",
     ARM_GCC, HARD_FLOAT("cortex-m4", "fpv4-sp-d16"), "mps2-an386", CORTEX_M(7, WITH_FPU(32))},
    {"cortex-m7f", "thumbv7em-none-eabihf", "cortex-m7", "",
     ARM_GCC, HARD_FLOAT("cortex-m7", "fpv5-d16"), "mps2-an500", CORTEX_M(7, WITH_FPU(64))},
    {"cortex-m33f", "thumbv8m.main-none-eabihf", "cortex-m33", "",
     ARM_GCC, HARD_FLOAT("cortex-m33", "fpv5-sp-d16"), "mps2-an505", CORTEX_M(8, WITH_FPU(32))},
    {"rv32imac", "riscv32-unknown-none-elf", "generic-rv32", "+m,+a,+c",
     "riscv64-unknown-elf-gcc", {"-march=rv32imac", "-mabi=ilp32"}, .traits = {.fpu_bits = 0}},
};
// clang-format on

size_t backend_target_count(void) {
    return COUNT_OF(targets);
}

const BackendTarget *backend_target_at(size_t index) {
    return &targets[index];
}

const BackendTarget *backend_target_native(void) {
    return &targets[0];
}

const BackendTarget *backend_target_find(const char *name) {
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        if (text_equal(targets[i].name, name)) {
            return &targets[i];
        }
    }
    return NULL;
}

// Anything but a microcontroller is taken for a processor that predicts branches, and has an FPU.
IrCosts backend_target_costs(const BackendTarget *target) {
    enum {
        IN_SOFTWARE = 40
    };
    const char *triple = target->triple ? target->triple : "";
    if (!strstr(triple, "thumb") && !strstr(triple, "riscv32")) {
        return (IrCosts){.branch = 16,
                         .select = 1,
                         .single_operation = 1,
                         .double_operation = 1,
                         .division = 12};
    }
    unsigned fpu_bits = target->traits.fpu_bits;
    return (IrCosts){
        .branch = 3,
        .select = 2,
        .single_operation = fpu_bits >= 32 ? 1 : IN_SOFTWARE,
        .double_operation = fpu_bits == 64 ? 1 : IN_SOFTWARE,
        .division = strstr(triple, "v6m") ? IN_SOFTWARE : 12,
    };
}

const char *backend_llvm_version(void) {
    return LLVM_VERSION_STRING;
}
