// A linker accepts an object that needs more hardware than the rest of the firmware, which then
// faults on the chip. The compiler's own macros say which chip the firmware is for. Only a compiler
// for the object's family is judged, so that tests and editors on a PC can include the header.
#include "llvm_backend/c_interface/fit.h"

#include "support/text.h"

static void require(TextBuilder *text, const char *condition, const char *need) {
    text_append(text,
                "#if !(%s)\n#error \"sheen's object needs %s: give `sheen build` and this compiler "
                "the same processor\"\n#endif\n",
                condition, need);
}

static void check_arm(TextBuilder *text, Traits traits) {
    if (traits.architecture == 7) {
        require(text, "__ARM_ARCH_ISA_THUMB >= 2", "Armv7-M");
    } else if (traits.architecture == 8) {
        require(text, "__ARM_ARCH >= 8", "Armv8-M");
    }
    if (traits.has_dsp) {
        require(text, "defined(__ARM_FEATURE_DSP)", "the DSP extension");
    }
    if (traits.fpu_bits == 64) {
        require(text, "defined(__ARM_FP) && (__ARM_FP & 8)", "a double-precision FPU");
    } else if (traits.fpu_bits == 32) {
        require(text, "defined(__ARM_FP) && (__ARM_FP & 4)", "an FPU");
    }
    if (traits.has_hard_float_abi) {
        require(text, "defined(__ARM_PCS_VFP)", "-mfloat-abi=hard");
    } else {
        require(text, "!defined(__ARM_PCS_VFP)", "-mfloat-abi=soft or softfp");
    }
}

static void check_riscv(TextBuilder *text, Traits traits) {
    if (traits.fpu_bits == 64) {
        require(text, "defined(__riscv_flen) && __riscv_flen >= 64", "the D extension");
    } else if (traits.fpu_bits == 32) {
        require(text, "defined(__riscv_flen)", "the F extension");
    } else {
        require(text, "defined(__riscv_float_abi_soft)", "the soft-float ABI");
    }
}

const char *compiler_checks(Arena *arena, const Target *target) {
    TextBuilder checks = {.arena = arena};
    const char *family = NULL;
    if (target->traits.profile) {
        family = text_format(arena, "defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == '%c'",
                             target->traits.profile);
        check_arm(&checks, target->traits);
    } else if (target->triple && text_starts_with(target->triple, "riscv")) {
        family = "defined(__riscv)";
        check_riscv(&checks, target->traits);
    } else {
        return "";
    }
    return text_format(arena, "#if %s && !defined(SHEEN_ANY_PROCESSOR)\n%s#endif\n\n", family,
                       text_finish(&checks));
}
