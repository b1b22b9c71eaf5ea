// Compiles the program, decodes its machine code (code/), bounds its time (paths/), and maps the
// worst-case path back to the source. The code that is analysed has no debug information, like the
// firmware's; a second copy, with it, only says where instructions come from.
#include "llvm_backend/timing/timing.h"

#include "ir/interface.h"
#include "llvm_backend/timing/explain.h"
#include "support/text.h"

#include <sys/param.h>

enum {
    STACK_ALIGNMENT = 8,
    // The effort, in the units of WcetBound, that a second analysis may spend to lower the bound.
    EFFORT_TO_REFINE = 3000000,
    GREATEST_WIDTH = 64,
};

bool backend_can_bound(const BackendTarget *target) {
    return target->triple && (text_starts_with(target->triple, "thumb") ||
                              text_starts_with(target->triple, "riscv32"));
}

bool backend_counts_cycles(const BackendTarget *target) {
    return backend_can_bound(target) && core_find(target->cpu);
}

// If several assumptions name one external, the last wins.
static const BackendAssumption *find_assumption(const BackendTimingOptions *options,
                                                const char *name) {
    for (size_t i = options->assumptions.count; i-- > 0;) {
        if (text_equal(options->assumptions.items[i].name, name)) {
            return &options->assumptions.items[i];
        }
    }
    return NULL;
}

// The object exports only the main node's reset and step. The listing has a routine for each
// function of the image, in the same order.
static const Routine *find_step(const Listing *listing) {
    const Image *image = listing->image;
    FOR_EACH (function, image->functions) {
        if (function.is_exported && text_ends_with(function.name, "_step")) {
            return &listing->routines.items[function_index];
        }
    }
    return NULL;
}

// An external without an assumption costs nothing here, and list_externals marks the bound as
// incomplete. An assumed cycle counts as an instruction too, since none takes less than a cycle.
static WcetProblem set_up_problem(const IrProgram *program, const BackendTimingOptions *options,
                                  const Listing *listing, BackendStateSize state) {
    size_t count = listing->image->externals.count;
    BackendCost *costs = NEW_ARRAY(program->arena, BackendCost, count);
    uint32_t *stacks = NEW_ARRAY(program->arena, uint32_t, count);
    const CoreModel *core = core_find(options->target->cpu);
    FOR_EACH (name, listing->image->externals) {
        const BackendAssumption *assumption = find_assumption(options, name);
        if (assumption) {
            costs[name_index] = (BackendCost){assumption->cycles, core ? assumption->cycles : 0};
            stacks[name_index] = assumption->stack_bytes;
        }
    }
    IrInterface interface = ir_interface(program->main);
    return (WcetProblem){
        .listing = listing,
        .step = find_step(listing),
        .core = core,
        .wait_states = options->wait_states,
        .alignments = {[BASE_STACK] = STACK_ALIGNMENT,
                       [BASE_STATE] = state.alignment,
                       [BASE_INPUTS] = interface.inputs->alignment,
                       [BASE_OUTPUTS] = interface.outputs->alignment,
                       [BASE_IMAGE] = WORD_BYTES},
        .external_costs = costs,
        .external_stacks = stacks,
    };
}

// The first analysis merges all the paths that meet, which is quick and imprecise. Effort grows
// about in proportion to the width, so the first analysis shows how wide a second can afford to be.
// The second is dropped if it has more gaps, since it then leaves out more of the code.
static WcetBound find_bound(Arena *arena, const WcetProblem *problem) {
    WcetBound narrow = wcet_analyse(arena, problem, 1);
    size_t width = EFFORT_TO_REFINE / (narrow.effort + 1);
    if (width < 2) {
        return narrow;
    }
    WcetBound wide = wcet_analyse(arena, problem, MIN(width, GREATEST_WIDTH));
    return wide.gaps.count <= narrow.gaps.count ? wide : narrow;
}

static void list_externals(Arena *arena, const BackendTimingOptions *options, const Image *image,
                           const uint64_t *calls, BackendTiming *timing) {
    FOR_EACH (name, image->externals) {
        if (calls[name_index] > 0) {
            const BackendAssumption *assumption = find_assumption(options, name);
            PUSH(arena, timing->externals,
                 (BackendExternalUse){name, calls[name_index], assumption});
            timing->is_complete &= assumption != NULL;
            timing->is_stack_complete &= assumption && assumption->has_stack;
        }
    }
}

BackendTiming backend_bound(const IrProgram *program, const BackendTimingOptions *options) {
    Arena *arena = program->arena;
    BackendCompileOptions compile = {.target = options->target, .level = options->level};
    BackendCompiled compiled = backend_compile(program, &compile);
    if (compiled.error) {
        return (BackendTiming){.error = compiled.error};
    }
    const Image *image = image_load(arena, &compiled);
    const Listing *listing = image ? listing_create(arena, image, options->target) : NULL;
    if (!listing || !find_step(listing)) {
        return (BackendTiming){.error = "the machine code of this target cannot be read"};
    }
    WcetProblem problem = set_up_problem(program, options, listing, compiled.state);
    WcetBound bound = find_bound(arena, &problem);
    BackendTiming timing = {
        .has_cycles = problem.core != NULL,
        .is_complete = bound.gaps.count == 0,
        .is_stack_complete = bound.gaps.count == 0,
        .cost = bound.cost,
        .stack_bytes = bound.stack_bytes,
    };
    list_externals(arena, options, image, bound.calls, &timing);

    // If this compilation fails, the bound stands, with no lines of source to explain it.
    compile.has_debug_info = true;
    BackendCompiled debug_image = backend_compile(program, &compile);
    explain_bound(program, listing, debug_image.error ? image : image_load(arena, &debug_image),
                  &bound, &timing);
    return timing;
}
