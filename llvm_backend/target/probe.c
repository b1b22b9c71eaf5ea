// LLVM's C API cannot be asked about a processor or a feature: given a wrong one, it prints a
// warning and goes on, or ends the process. So a child process compiles an addition of each kind of
// real, and must end well without a complaint. The traits are then read off its assembly.
#include "llvm_backend/target/probe.h"

#include "llvm_backend/target/machine.h"
#include "support/text.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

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

// A complaint is printed at once, and the assembly last, so it is known by what comes first.
static const char no_complaint[] = "assembly:\n";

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
}

static bool compile_in_child(Arena *arena, const Target *target) {
    Machine machine;
    if (machine_create(arena, target, OPTIMISE_SPEED, &machine)) {
        return false;
    }
    LLVMContextRef context = LLVMContextCreate();
    LLVMModuleRef module = machine_module(&machine, context);
    add_doubling(module, "narrow", LLVMFloatTypeInContext(context));
    add_doubling(module, "wide", LLVMDoubleTypeInContext(context));
    char *message = NULL;
    LLVMMemoryBufferRef assembly = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(machine.llvm, module, LLVMAssemblyFile, &message,
                                            &assembly)) {
        return false;
    }
    return dprintf(STDERR_FILENO, "%s%.*s", no_complaint, (int)LLVMGetBufferSize(assembly),
                   LLVMGetBufferStart(assembly)) > 0;
}

// NULL if the child failed or complained.
static const char *assembly_for(Arena *arena, const Target *target) {
    int ends[2];
    if (pipe(ends) != 0) {
        return NULL;
    }
    pid_t child = fork();
    if (child == 0) {
        dup2(ends[1], STDERR_FILENO);
        _exit(compile_in_child(arena, target) ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    close(ends[1]);
    TextBuilder printed = {.arena = arena};
    char block[BUFSIZ];
    for (ssize_t size; (size = read(ends[0], block, sizeof block)) > 0;) {
        text_append_bytes(&printed, block, (size_t)size);
    }
    close(ends[0]);
    int status = 0;
    bool has_ended_well = child > 0 && waitpid(child, &status, 0) == child && status == 0;
    const char *text = text_finish(&printed);
    return has_ended_well && text_starts_with(text, no_complaint) ? text : NULL;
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
