// Compile, decode, explore, explain. The code that is measured is compiled without debug
// information, like the firmware's; a second copy, with it, only says where instructions come from.
#include "llvm_backend/timing/timing.h"

#include "llvm_backend/timing/explain.h"
#include "support/text.h"

enum {
    STACK_ALIGNMENT = 8,
    // After a first exploration, a wider one may spend about this much to lower the bound.
    EFFORT_TO_SHARPEN = 3000000,
    GREATEST_WIDTH = 64,
};

bool timing_knows_target(const Target *target) {
    return target->triple && (text_starts_with(target->triple, "thumb") ||
                              text_starts_with(target->triple, "riscv32"));
}

bool timing_counts_cycles(const Target *target) {
    return timing_knows_target(target) && core_find(target->cpu);
}

static const Assumption *find_assumption(const TimingOptions *options, const char *name) {
    for (size_t i = options->assumptions.count; i-- > 0;) {
        if (text_equal(options->assumptions.items[i].name, name)) {
            return &options->assumptions.items[i];
        }
    }
    return NULL;
}

static uint32_t alignment_of(IrVariables ports) {
    uint32_t alignment = 1;
    FOR_EACH (port, ports) {
        uint32_t own = port.value->type->alignment;
        alignment = own > alignment ? own : alignment;
    }
    return alignment;
}

static const Routine *find_step(const Listing *listing) {
    const Image *image = listing->image;
    FOR_EACH (function, image->functions) {
        if (function.is_exported && text_ends_with(function.name, "_step")) {
            return &listing->routines.items[function_index];
        }
    }
    return NULL;
}

static Problem pose_problem(const IrProgram *program, const TimingOptions *options,
                            const Listing *listing, StateSize state) {
    size_t count = listing->image->externals.count;
    Cost *costs = NEW_ARRAY(program->arena, Cost, count);
    uint32_t *stacks = NEW_ARRAY(program->arena, uint32_t, count);
    const Core *core = core_find(options->target->cpu);
    FOR_EACH (name, listing->image->externals) {
        const Assumption *assumption = find_assumption(options, name);
        if (assumption) {
            costs[name_index] = (Cost){assumption->cycles, core ? assumption->cycles : 0};
            stacks[name_index] = assumption->stack_bytes;
        }
    }
    return (Problem){
        .listing = listing,
        .step = find_step(listing),
        .core = core,
        .wait_states = options->wait_states,
        .alignments = {[BASE_STACK] = STACK_ALIGNMENT,
                       [BASE_STATE] = state.alignment,
                       [BASE_INPUTS] = alignment_of(program->main->inputs),
                       [BASE_OUTPUTS] = alignment_of(program->main->outputs),
                       [BASE_IMAGE] = WORD_BYTES},
        .external_costs = costs,
        .external_stacks = stacks,
    };
}

static Exploration find_bound(Arena *arena, const Problem *problem) {
    Exploration narrow = explore(arena, problem, 1);
    size_t width = EFFORT_TO_SHARPEN / (narrow.effort + 1);
    if (width < 2) {
        return narrow;
    }
    Exploration wide = explore(arena, problem, width < GREATEST_WIDTH ? width : GREATEST_WIDTH);
    return wide.obstacles.count <= narrow.obstacles.count ? wide : narrow;
}

static void list_externals(Arena *arena, const TimingOptions *options, const Image *image,
                           const uint64_t *calls, Timing *timing) {
    FOR_EACH (name, image->externals) {
        if (calls[name_index] > 0) {
            const Assumption *assumption = find_assumption(options, name);
            PUSH(arena, timing->externals, (ExternalUse){name, calls[name_index], assumption});
            timing->is_complete &= assumption != NULL;
            timing->is_stack_complete &= assumption && assumption->has_stack;
        }
    }
}

Timing timing_analyse(const IrProgram *program, const TimingOptions *options) {
    Arena *arena = program->arena;
    CompileOptions compile = {.target = options->target, .level = options->level};
    Compiled compiled = compile_program(program, &compile);
    if (compiled.error) {
        return (Timing){.error = compiled.error};
    }
    const Image *image = image_load(arena, &compiled);
    const Listing *listing = image ? listing_create(arena, image, options->target) : NULL;
    if (!listing || !find_step(listing)) {
        return (Timing){.error = "the machine code of this target cannot be read"};
    }
    Problem problem = pose_problem(program, options, listing, compiled.state);
    Exploration bound = find_bound(arena, &problem);
    Timing timing = {
        .has_cycles = problem.core != NULL,
        .is_complete = bound.obstacles.count == 0,
        .is_stack_complete = bound.obstacles.count == 0,
        .cost = bound.cost,
        .stack_bytes = bound.stack_bytes,
    };
    list_externals(arena, options, image, bound.calls, &timing);

    compile.has_debug_info = true;
    Compiled described = compile_program(program, &compile);
    explain(program, listing, described.error ? image : image_load(arena, &described), &bound,
            &timing);
    return timing;
}
