// Sets LLVM up once for the process, and creates its target machines.
#include "llvm_backend/target/machine.h"

#include "support/vector.h"

#include <llvm-c/Support.h>
#include <pthread.h>
#include <string.h>

const char *backend_take_message(Arena *arena, char *message) {
    const char *copy = text_duplicate(arena, message);
    LLVMDisposeMessage(message);
    return copy;
}

const char *backend_take_error(Arena *arena, LLVMErrorRef error) {
    if (!error) {
        return NULL;
    }
    char *message = LLVMGetErrorMessage(error);
    const char *copy = text_duplicate(arena, message);
    LLVMDisposeErrorMessage(message);
    return copy;
}

unsigned attribute_kind(const char *name) {
    return LLVMGetEnumAttributeKindForName(name, strlen(name));
}

#define INITIALIZE_BACK_END(name)                                                                  \
    do {                                                                                           \
        LLVMInitialize##name##TargetInfo();                                                        \
        LLVMInitialize##name##Target();                                                            \
        LLVMInitialize##name##TargetMC();                                                          \
        LLVMInitialize##name##AsmPrinter();                                                        \
    } while (0)

// LLVM's registry of back ends has no lock, so all are registered before any is looked up.
static void initialize_llvm(void) {
    // These hold for the whole process: the C API cannot set them for one machine.
    static const char *const options[] = {
        "sheen",
        "-enable-misched=false",     // tune/scheduler.c takes its place
        "-arm-load-store-opt=false", // on Cortex-M, LDRD and STRD are slower than two accesses
    };
    LLVMParseCommandLineOptions(COUNT_OF(options), options, NULL);
    LLVMInitializeNativeTarget();
    LLVMInitializeNativeAsmPrinter();
    INITIALIZE_BACK_END(X86);
    INITIALIZE_BACK_END(ARM);
    INITIALIZE_BACK_END(RISCV);
    LLVMInitializeARMDisassembler();
    LLVMInitializeRISCVDisassembler();
}

static bool mentions_any(const char *triple, const char *const *words) {
    for (; *words; words++) {
        if (strstr(triple, *words)) {
            return true;
        }
    }
    return false;
}

// LLVM takes a triple with any format of object, and crashes later on one that it cannot write.
static bool can_write_objects(const char *triple) {
    static const char *const foreign[] = {"-wasm", "-xcoff", "-goff", "-spirv", NULL};
    if (strstr(triple, "-uefi") && !text_starts_with(triple, "x86_64")) {
        return false;
    }
    if (strstr(triple, "-macho") && text_starts_with(triple, "riscv")) {
        return false;
    }
    return !mentions_any(triple, foreign);
}

LLVMTargetRef machine_back_end(Arena *arena, const BackendTarget *target, const char **triple) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, initialize_llvm);
    // Unless it is normalised, "thumbv7em-none-eabihf" silently loses its hard-float ABI.
    *triple = backend_take_message(arena, target->triple ? LLVMNormalizeTargetTriple(target->triple)
                                                         : LLVMGetDefaultTargetTriple());
    LLVMTargetRef back_end = NULL;
    bool is_unknown = LLVMGetTargetFromTriple(*triple, &back_end, NULL);
    return is_unknown || !can_write_objects(*triple) ? NULL : back_end;
}

// A step's arrays are small and oddly sized. To fill the widest vectors with them, LLVM gathers and
// shuffles at a cost far above what it gains.
#if defined(__x86_64__)
static const char host_tuning[] = "+prefer-no-gather,+prefer-no-scatter,+prefer-256-bit,";
#else
static const char host_tuning[] = "";
#endif

const char *machine_create(Arena *arena, const BackendTarget *target, IrOptLevel effort,
                           Machine *machine) {
    const char *triple = NULL;
    LLVMTargetRef back_end = machine_back_end(arena, target, &triple);
    if (!back_end) {
        return "sheen has no back end for this architecture";
    }
    const char *cpu = target->cpu ? target->cpu : "";
    const char *features = target->features ? target->features : "";
    // The native target is this very processor. The user's features come last, and so override it.
    if (!target->triple && !target->cpu) {
        cpu = backend_take_message(arena, LLVMGetHostCPUName());
        const char *detected = backend_take_message(arena, LLVMGetHostCPUFeatures());
        features =
            text_format(arena, "%s%s%s%s", host_tuning, detected, *features ? "," : "", features);
    }
    static const char *const without_system[] = {"-none", "-unknown-elf", "-unknown-eabi", NULL};
    static const char *const without_elf[] = {"-apple", "-darwin", "-windows", "-macho", NULL};
    bool is_bare_metal = mentions_any(triple, without_system);
    LLVMCodeGenOptLevel level =
        effort == OPTIMISE_NONE ? LLVMCodeGenLevelNone : LLVMCodeGenLevelDefault;
    *machine = (Machine){
        .llvm = LLVMCreateTargetMachine(back_end, triple, cpu, features, level,
                                        is_bare_metal ? LLVMRelocStatic : LLVMRelocPIC,
                                        LLVMCodeModelDefault),
        .triple = triple,
        .is_bare_metal = is_bare_metal,
        .is_elf = !mentions_any(triple, without_elf),
    };
    return NULL;
}

void machine_dispose(Machine *machine) {
    LLVMDisposeTargetMachine(machine->llvm);
}

LLVMModuleRef machine_module(const Machine *machine, LLVMContextRef context) {
    LLVMModuleRef module = LLVMModuleCreateWithNameInContext("sheen", context);
    LLVMSetTarget(module, machine->triple);
    LLVMTargetDataRef layout = LLVMCreateTargetDataLayout(machine->llvm);
    LLVMSetModuleDataLayout(module, layout);
    LLVMDisposeTargetData(layout);
    return module;
}

const char *machine_emit(const Machine *machine, LLVMModuleRef module, LLVMCodeGenFileType kind,
                         TextBuilder *output) {
    char *message = NULL;
    LLVMMemoryBufferRef buffer = NULL;
    if (LLVMTargetMachineEmitToMemoryBuffer(machine->llvm, module, kind, &message, &buffer)) {
        return backend_take_message(output->arena, message);
    }
    text_append_bytes(output, LLVMGetBufferStart(buffer), LLVMGetBufferSize(buffer));
    LLVMDisposeMemoryBuffer(buffer);
    return NULL;
}
