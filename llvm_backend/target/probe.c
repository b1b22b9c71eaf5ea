// LLVM's C API cannot be asked about a processor or a feature. Given an unknown name, it prints a
// warning that no handler receives, so names are first looked up in lists that the build took from
// LLVM. Then an addition of each kind of real is compiled under a guard, which catches the
// combinations that LLVM refuses. The traits are read off the assembly.
#include "llvm_backend/target/probe.h"

#include "llvm_backend/target/guard.h"
#include "llvm_backend/target/machine.h"
#include "support/text.h"
#include "support/vector.h"

#include <stdlib.h>
#include <string.h>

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
    const char *const *processors;
    const char *const *features;
} KnownNames;

// cmake/SheenLLVM.cmake writes the rows. The last is the host's, and matches any back end.
static const KnownNames known_names[] = {
#include "llvm_names.inc"
};

static bool is_listed(const char *const *list, const char *name) {
    while (*list && !text_equal(*list, name)) {
        list++;
    }
    return *list != NULL;
}

static bool has_known_names(Arena *arena, const Target *target, LLVMTargetRef back_end) {
    const KnownNames *known = known_names;
    while (!text_starts_with(LLVMGetTargetName(back_end), known->back_end)) {
        known++;
    }
    char *rest = text_format(arena, "%s", target->features ? target->features : "");
    for (const char *feature = strsep(&rest, ","); feature; feature = strsep(&rest, ",")) {
        bool has_sign = *feature == '+' || *feature == '-';
        if (*feature && !is_listed(known->features, has_sign ? feature + 1 : feature)) {
            return false;
        }
    }
    return !target->cpu || !*target->cpu || is_listed(known->processors, target->cpu);
}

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
    Arena *arena;
    const Target *target;
    const char *assembly; // NULL until it has been compiled
} Sample;

static void compile_sample(void *data) {
    Sample *sample = data;
    Machine machine;
    machine_create(sample->arena, sample->target, OPTIMISE_SPEED, &machine);
    LLVMContextRef context = guard_create_context();
    LLVMModuleRef module = machine_module(&machine, context);
    add_doubling(module, "narrow", LLVMFloatTypeInContext(context));
    add_doubling(module, "wide", LLVMDoubleTypeInContext(context));
    TextBuilder assembly = {.arena = sample->arena};
    if (!machine_emit(&machine, module, LLVMAssemblyFile, &assembly)) {
        sample->assembly = text_finish(&assembly);
    }
    LLVMContextDispose(context);
    machine_dispose(&machine);
}

// NULL if LLVM refuses the target, or warns of it.
static const char *assembly_for(Arena *arena, const Target *target) {
    const char *triple = NULL;
    LLVMTargetRef back_end = machine_back_end(arena, target, &triple);
    if (!back_end || !has_known_names(arena, target, back_end)) {
        return NULL;
    }
    Sample sample = {.arena = arena, .target = target};
    GuardOutcome outcome = guard_run(arena, compile_sample, &sample);
    return outcome.error || outcome.has_warned ? NULL : sample.assembly;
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

// One that is absent is zero.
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

static void read_arm_attributes(Arena *arena, const char *assembly, Probe *probe) {
    Traits *traits = &probe->traits;
    long architecture = attribute(arena, assembly, TAG_CPU_ARCH);
    traits->profile = (char)attribute(arena, assembly, TAG_CPU_ARCH_PROFILE);
    traits->architecture = traits->profile == 'M' ? version_of_m_profile(architecture) : 0;
    traits->has_dsp = architecture == ARCH_V7E_M || attribute(arena, assembly, TAG_DSP_EXTENSION);
    // Without an FPU, LLVM passes reals in the core's registers whatever the attribute says.
    traits->has_hard_float_abi =
        traits->fpu_bits > 0 && attribute(arena, assembly, TAG_ABI_VFP_ARGS) == 1;
    probe->fpu = word_after(arena, assembly, ".fpu\t");
    probe->is_always_aligned =
        architecture > 0 && attribute(arena, assembly, TAG_CPU_UNALIGNED_ACCESS) == 0;
}

static unsigned fpu_bits_of(const char *assembly) {
    if (strstr(assembly, "__aeabi_fadd") || strstr(assembly, "__addsf3")) {
        return 0;
    }
    return strstr(assembly, "__aeabi_dadd") || strstr(assembly, "__adddf3") ? 32 : 64;
}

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

bool target_probe(Arena *arena, const Target *target, Probe *probe) {
    const char *assembly = assembly_for(arena, target);
    if (!assembly) {
        return false;
    }
    *probe = (Probe){
        .traits = {.fpu_bits = fpu_bits_of(assembly), .deviation = deviation_of(arena, assembly)}};
    read_arm_attributes(arena, assembly, probe);
    return true;
}
