// LLVM's C API cannot be asked about a processor or a feature. Given an unknown name, it prints a
// warning that no handler receives, so names are first looked up in lists that the build took from
// LLVM. Then an addition of each kind of real is compiled under a guard, which catches the
// combinations that LLVM refuses. The traits are read off the assembly.
#include "llvm_backend/target/custom.h"

#include "llvm_backend/target/guard.h"
#include "llvm_backend/target/machine.h"
#include "support/words.h"

#include <stdlib.h>

// The numbers of Arm's build attributes, and some of their values.
enum {
    TAG_CPU_ARCH = 6,
    TAG_CPU_ARCH_PROFILE = 7,
    TAG_ABI_VFP_ARGS = 28,
    TAG_CPU_UNALIGNED_ACCESS = 34,
    TAG_DSP_EXTENSION = 46,
    TAG_MVE_ARCH = 48,

    ARCH_V7 = 10,
    ARCH_V7E_M = 13,
    ARCH_V8_M_BASELINE = 16,
    MVE_WITH_REALS = 2,
};

typedef struct {
    const char *back_end; // how the names of LLVM's back ends for one architecture start
    const char *processors;
    const char *features;
} KnownNames;

// cmake/SheenLLVM.cmake writes the rows. The last is the host's, and matches any back end.
static const KnownNames known_names[] = {
#include "llvm_names.inc"
};

// Whether LLVM's lists for this back end have the target's processor and all its features.
static bool has_known_names(Arena *arena, const BackendTarget *target, LLVMTargetRef back_end) {
    const KnownNames *known = known_names;
    while (!text_starts_with(LLVMGetTargetName(back_end), known->back_end)) {
        known++;
    }
    char *rest = text_duplicate(arena, target->features ? target->features : "");
    for (const char *feature = strsep(&rest, ","); feature; feature = strsep(&rest, ",")) {
        bool has_sign = *feature == '+' || *feature == '-';
        if (*feature && !word_is_in(has_sign ? feature + 1 : feature, known->features)) {
            return false;
        }
    }
    return !target->cpu || !*target->cpu || word_is_in(target->cpu, known->processors);
}

// Adds a function that doubles a real in memory. Its code shows how the target adds that type.
static void add_doubling(LLVMModuleRef module, const char *name, LLVMTypeRef real) {
    LLVMContextRef context = LLVMGetModuleContext(module);
    LLVMTypeRef pointer = LLVMPointerTypeInContext(context, 0);
    LLVMTypeRef type = LLVMFunctionType(LLVMVoidTypeInContext(context), &pointer, 1, false);
    LLVMValueRef function = LLVMAddFunction(module, name, type);
    LLVMBuilderRef builder = LLVMCreateBuilderInContext(context);
    LLVMPositionBuilderAtEnd(builder, LLVMAppendBasicBlockInContext(context, function, ""));
    LLVMValueRef address = LLVMGetParam(function, 0);
    LLVMValueRef value = LLVMBuildLoad2(builder, real, address, "");
    LLVMBuildStore(builder, LLVMBuildFAdd(builder, value, value, ""), address);
    LLVMBuildRetVoid(builder);
    LLVMDisposeBuilder(builder);
}

typedef struct {
    const BackendTarget *target;
    TextBuilder assembly;
} Sample;

static const char *compile_sample(void *data) {
    Sample *sample = data;
    Machine machine;
    machine_create(sample->assembly.arena, sample->target, OPTIMISE_SPEED, &machine);
    LLVMContextRef context = guard_create_context();
    LLVMModuleRef module = machine_module(&machine, context);
    add_doubling(module, "narrow", LLVMFloatTypeInContext(context));
    add_doubling(module, "wide", LLVMDoubleTypeInContext(context));
    const char *error = machine_emit(&machine, module, LLVMAssemblyFile, &sample->assembly);
    LLVMContextDispose(context);
    machine_dispose(&machine);
    return error;
}

// NULL if LLVM refuses the target, or warns of it.
static const char *assembly_for(Arena *arena, const BackendTarget *target) {
    const char *triple = NULL;
    LLVMTargetRef back_end = machine_back_end(arena, target, &triple);
    if (!back_end || !has_known_names(arena, target, back_end)) {
        return NULL;
    }
    Sample sample = {target, .assembly.arena = arena};
    BackendGuardOutcome outcome = backend_guard_run(arena, compile_sample, &sample);
    return outcome.error || outcome.has_warned ? NULL : text_finish(&sample.assembly);
}

// What follows the first `start`, up to the next blank. NULL if there is none.
static const char *word_after(Arena *arena, const char *assembly, const char *start) {
    const char *found = strstr(assembly, start);
    if (!found) {
        return NULL;
    }
    found += strlen(start);
    return text_copy(arena, found, strcspn(found, " \t\n"));
}

// The value of one of Arm's build attributes, or zero if it is absent.
static long attribute(Arena *arena, const char *assembly, int tag) {
    const char *value =
        word_after(arena, assembly, text_format(arena, ".eabi_attribute\t%d, ", tag));
    return value ? strtol(value, NULL, 0) : 0;
}

// The attribute numbers the architectures in the order in which they were published.
static unsigned version_of_m_profile(long architecture) {
    if (architecture >= ARCH_V8_M_BASELINE) {
        return 8;
    }
    return architecture == ARCH_V7 || architecture == ARCH_V7E_M ? 7 : 6;
}

static void read_arm_attributes(Arena *arena, const char *assembly, BackendTraits *traits) {
    long architecture = attribute(arena, assembly, TAG_CPU_ARCH);
    traits->profile = (char)attribute(arena, assembly, TAG_CPU_ARCH_PROFILE);
    traits->architecture = traits->profile == 'M' ? version_of_m_profile(architecture) : 0;
    traits->has_dsp = architecture == ARCH_V7E_M || attribute(arena, assembly, TAG_DSP_EXTENSION);
    // Without an FPU, LLVM passes reals in the core's registers whatever the attribute says.
    traits->has_hard_float_abi =
        traits->fpu_bits > 0 && attribute(arena, assembly, TAG_ABI_VFP_ARGS) == 1;
}

// A real that the hardware cannot add is added by a call to the compiler's support library.
static unsigned fpu_bits_of(const char *assembly) {
    if (strstr(assembly, "__aeabi_fadd") || strstr(assembly, "__addsf3")) {
        return 0;
    }
    return strstr(assembly, "__aeabi_dadd") || strstr(assembly, "__adddf3") ? 32 : 64;
}

// Recognises, by its instructions, hardware whose reals differ from IEEE 754's.
static const char *deviation_of(Arena *arena, const char *assembly) {
    if (strstr(assembly, "%st")) {
        return "the x87 keeps more digits between operations; SSE2 (`--features=+sse2`) does not";
    }
    if (attribute(arena, assembly, TAG_MVE_ARCH) == MVE_WITH_REALS) {
        return "MVE's vectors take a subnormal for zero; `--features=-mve.fp` avoids them";
    }
    if (strstr(assembly, "vadd.f32\td")) {
        return "NEON takes a subnormal for zero; `--features=-neon` avoids it";
    }
    return NULL;
}

// Finds what LLVM refuses, by adding the processor and then each feature to the bare triple.
static const char *find_culprit(Arena *arena, const BackendTarget *target) {
    BackendTarget partial = {.triple = target->triple};
    if (!assembly_for(arena, &partial)) {
        return "sheen has no back end for this architecture";
    }
    partial.cpu = target->cpu;
    if (!target->features || !assembly_for(arena, &partial)) {
        return text_format(arena, "it has no processor '%s'", target->cpu ? target->cpu : "");
    }
    for (const char *feature = target->features;;) {
        size_t length = strcspn(feature, ",");
        partial.features =
            text_copy(arena, target->features, (size_t)(feature - target->features) + length);
        if (feature[length] == '\0' || !assembly_for(arena, &partial)) {
            return text_format(arena, "the feature '%.*s' is unknown to it, or does not fit it",
                               (int)length, feature);
        }
        feature += length + 1;
    }
}

// Sets the target's traits, and returns the assembly that they were read from, or NULL.
static const char *probe(Arena *arena, BackendTarget *target, const char **error) {
    const char *assembly = assembly_for(arena, target);
    if (!assembly) {
        *error = text_format(arena, "cannot compile for '%s': %s", target->name,
                             find_culprit(arena, target));
        return NULL;
    }
    target->traits = (BackendTraits){.fpu_bits = fpu_bits_of(assembly),
                                     .deviation = deviation_of(arena, assembly)};
    read_arm_attributes(arena, assembly, &target->traits);
    return assembly;
}

const BackendTarget *backend_target_custom(Arena *arena, const char *triple, const char *cpu,
                                           const char *features, const char **error) {
    BackendTarget *target = MAKE(arena, BackendTarget, .name = triple ? triple : "native",
                                 .triple = triple, .cpu = cpu, .features = features);
    return probe(arena, target, error) ? target : NULL;
}

// Adjusts GCC's flags, so that the C that is linked with the object uses the same hardware. The
// table of targets leaves room for one more flag at the end.
static void refine_gcc_flags(Arena *arena, const BackendTarget *named, const char *assembly,
                             BackendTarget *target) {
    const char *fpu = word_after(arena, assembly, ".fpu\t");
    const char **flag = target->gcc_flags;
    for (; *flag; flag++) {
        if (text_starts_with(*flag, "-mfpu=") && fpu) {
            *flag = text_format(arena, "-mfpu=%s", fpu);
        } else if (text_starts_with(*flag, "-mcpu=") && named->traits.architecture == 8 &&
                   !target->traits.has_dsp) {
            *flag = text_format(arena, "%s+nodsp", *flag);
        }
    }
    if (attribute(arena, assembly, TAG_CPU_ARCH) > 0 &&
        attribute(arena, assembly, TAG_CPU_UNALIGNED_ACCESS) == 0) {
        *flag = "-mno-unaligned-access";
    }
}

static bool exceeds(BackendTraits traits, BackendTraits core) {
    return traits.fpu_bits > core.fpu_bits || traits.has_dsp > core.has_dsp ||
           traits.architecture > core.architecture;
}

// Whether a feature is asked for that this machine lacks. LLVM lists such a feature with a minus.
static bool exceeds_host(Arena *arena, const char *features) {
    const char *detected =
        text_format(arena, ",%s,", backend_take_message(arena, LLVMGetHostCPUFeatures()));
    for (const char *next = features; (next = strchr(next, '+')); next++) {
        const char *lack = text_format(arena, ",-%.*s,", (int)strcspn(next + 1, ","), next + 1);
        if (strstr(detected, lack)) {
            return true;
        }
    }
    return false;
}

const BackendTarget *backend_target_refine(Arena *arena, const BackendTarget *named,
                                           const char *features, const char **error) {
    BackendTarget *target = NEW(arena, BackendTarget);
    *target = *named;
    target->refinement = features;
    target->features = named->features && *named->features
                           ? text_format(arena, "%s,%s", named->features, features)
                           : features;
    const char *assembly = probe(arena, target, error);
    if (!assembly) {
        return NULL;
    }
    if (named->traits.has_hard_float_abi && !target->traits.has_hard_float_abi) {
        *error = text_format(arena, "%s passes reals in its FPU, which '%s' takes away",
                             named->name, features);
        return NULL;
    }
    target->exceeds_core =
        named->triple ? exceeds(target->traits, named->traits) : exceeds_host(arena, features);
    refine_gcc_flags(arena, named, assembly, target);
    return target;
}
