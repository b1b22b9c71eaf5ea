#include "llvm_backend/target/custom.h"

#include "llvm_backend/target/machine.h"
#include "llvm_backend/target/probe.h"
#include "support/text.h"

#include <string.h>

static bool is_usable(Arena *arena, const Target *target) {
    Probe probe;
    return target_probe(arena, target, &probe);
}

// It adds the processor and then each feature to the triple, until one is too much.
static const char *find_culprit(Arena *arena, const Target *target) {
    Target partial = {.triple = target->triple};
    if (!is_usable(arena, &partial)) {
        return "sheen has no back end for this architecture";
    }
    partial.cpu = target->cpu;
    if (!target->features || !is_usable(arena, &partial)) {
        return text_format(arena, "it has no processor '%s'", target->cpu ? target->cpu : "");
    }
    for (const char *feature = target->features;;) {
        size_t length = strcspn(feature, ",");
        partial.features =
            text_copy(arena, target->features, (size_t)(feature - target->features) + length);
        if (feature[length] == '\0' || !is_usable(arena, &partial)) {
            return text_format(arena, "the feature '%.*s' is unknown to it, or does not fit it",
                               (int)length, feature);
        }
        feature += length + 1;
    }
}

static bool describe(Arena *arena, Target *target, Probe *probe, const char **error) {
    if (!target_probe(arena, target, probe)) {
        *error = text_format(arena, "cannot compile for '%s': %s", target->name,
                             find_culprit(arena, target));
        return false;
    }
    target->traits = probe->traits;
    return true;
}

const Target *target_custom(Arena *arena, const char *triple, const char *cpu, const char *features,
                            const char **error) {
    Target *target = NEW(arena, Target);
    *target = (Target){
        .name = triple ? triple : "native", .triple = triple, .cpu = cpu, .features = features};
    Probe probe;
    return describe(arena, target, &probe, error) ? target : NULL;
}

// So that the C that is linked with the object keeps to the same hardware.
static void refine_gcc_flags(Arena *arena, const Target *named, const Probe *probe,
                             Target *target) {
    const char **flag = target->gcc_flags;
    for (; *flag; flag++) {
        if (text_starts_with(*flag, "-mfpu=") && probe->fpu) {
            *flag = text_format(arena, "-mfpu=%s", probe->fpu);
        } else if (text_starts_with(*flag, "-mcpu=") && named->traits.architecture == 8 &&
                   !target->traits.has_dsp) {
            *flag = text_format(arena, "%s+nodsp", *flag);
        }
    }
    if (probe->is_always_aligned) {
        *flag = "-mno-unaligned-access";
    }
}

static bool exceeds(Traits traits, Traits core) {
    return traits.fpu_bits > core.fpu_bits || traits.has_dsp > core.has_dsp ||
           traits.architecture > core.architecture;
}

// LLVM lists a feature that the host lacks with a minus.
static bool exceeds_host(Arena *arena, const char *features) {
    const char *detected =
        text_format(arena, ",%s,", take_llvm_message(arena, LLVMGetHostCPUFeatures()));
    for (const char *next = features; (next = strchr(next, '+')); next++) {
        const char *lack = text_format(arena, ",-%.*s,", (int)strcspn(next + 1, ","), next + 1);
        if (strstr(detected, lack)) {
            return true;
        }
    }
    return false;
}

const Target *target_refine(Arena *arena, const Target *named, const char *features,
                            const char **error) {
    Target *target = NEW(arena, Target);
    *target = *named;
    target->refinement = features;
    target->features = named->features && *named->features
                           ? text_format(arena, "%s,%s", named->features, features)
                           : features;
    Probe probe;
    if (!describe(arena, target, &probe, error)) {
        return NULL;
    }
    if (named->traits.has_hard_float_abi && !target->traits.has_hard_float_abi) {
        *error = text_format(arena, "%s passes reals in its FPU, which '%s' takes away",
                             named->name, features);
        return NULL;
    }
    target->exceeds_core =
        named->triple ? exceeds(target->traits, named->traits) : exceeds_host(arena, features);
    refine_gcc_flags(arena, named, &probe, target);
    return target;
}
