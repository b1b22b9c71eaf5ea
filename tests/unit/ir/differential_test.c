// Each pass, alone and in the pipeline, against the interpreter on the program as it was made.
#include "ir/dependencies.h"
#include "ir/expand.h"
#include "ir/interpreter/interpreter.h"
#include "ir/passes/pipeline.h"
#include "ir/verify.h"
#include "tests/unit/ir/random_program.h"

#include <criterion/criterion.h>

enum {
    SEEDS = 300,
    STEPS = 24
};

// The pass of that name, or else the function.
typedef struct {
    bool simplifies_first;
    const char *pass;
    void (*function)(IrProgram *program, const IrPipelineOptions *options);
} Change;

// An aggregate has one nil flag, so with aggregates a failure may be missed, but never invented.
static bool verdicts_agree(IrStepReport expected, IrStepReport got, bool is_exact) {
    if (!is_exact) {
        return expected.assertion_failed || !got.assertion_failed;
    }
    return expected.assertion_failed == got.assertion_failed && expected.assertion == got.assertion;
}

static void compare_seed(Change change, IrPipelineOptions options, unsigned seed) {
    Arena *arena = arena_create();
    bool with_aggregates = seed % 2 == 0;
    IrProgram *original = random_program(arena, seed, with_aggregates);
    IrProgram *changed = random_program(arena, seed, with_aggregates);
    ir_summarise(changed);
    if (change.simplifies_first) {
        cr_assert(ir_run_pass(changed, "simplify", &options));
    }
    if (change.pass) {
        cr_assert(ir_run_pass(changed, change.pass, &options));
    } else {
        change.function(changed, &options);
    }
    const char *fault = ir_verify(changed);
    cr_assert_null(fault, "seed %u: %s", seed, fault);

    IrInterpreter *judge = ir_interpreter_create(arena, original, (IrInterpreterExternals){0});
    IrInterpreter *subject = ir_interpreter_create(arena, changed, (IrInterpreterExternals){0});
    IrInterface interface = ir_interface(original->main);
    void *inputs = arena_allocate(arena, interface.inputs->size, 1);
    void *expected = arena_allocate(arena, interface.outputs->size, 1);
    void *got = arena_allocate(arena, interface.outputs->size, 1);
    RandomSource random = {seed};
    bool agree = true;
    for (int step = 0; agree && step < STEPS; step++) {
        random_fill(&random, interface.inputs, inputs);
        IrStepReport verdict = ir_interpreter_step(judge, inputs, expected);
        IrStepReport report = ir_interpreter_step(subject, inputs, got);
        agree = same_leaves(interface.outputs, expected, got) &&
                (!options.keep_assertions || verdicts_agree(verdict, report, !with_aggregates));
    }
    cr_assert(agree, "seed %u behaves differently", seed);
    arena_destroy(arena);
}

static void compare(Change change, IrOptLevel level, bool keep_assertions) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        compare_seed(change,
                     (IrPipelineOptions){.level = level, .keep_assertions = keep_assertions}, seed);
    }
}

static void expand_main(IrProgram *program, const IrPipelineOptions *options) {
    (void)options;
    FOR_EACH (value, program->main->values) {
        if (ir_is_call(value)) {
            value->is_expanded = true;
        }
    }
    ir_expand_calls(program->main, true);
}

static void compare_pass(const char *pass, IrOptLevel level, bool keep_assertions) {
    compare((Change){.pass = pass}, level, keep_assertions);
}

// For the passes that look for the patterns that simplifying leaves.
static void compare_after_simplify(const char *pass) {
    compare((Change){.simplifies_first = true, .pass = pass}, OPTIMISE_SPEED, false);
}

Test(ir_differential, simplify) {
    compare_pass("simplify", OPTIMISE_SPEED, false);
}

Test(ir_differential, registers) {
    compare_pass("registers", OPTIMISE_SPEED, true);
}

Test(ir_differential, arrows) {
    compare_after_simplify("arrows");
}

Test(ir_differential, induction) {
    compare_after_simplify("induction");
}

Test(ir_differential, retiming) {
    compare_after_simplify("retime");
}

Test(ir_differential, ranges) {
    compare_after_simplify("ranges");
}

Test(ir_differential, narrowing) {
    compare_after_simplify("narrow");
}

Test(ir_differential, ports) {
    compare_pass("ports", OPTIMISE_SIZE, false);
}

Test(ir_differential, splitting) {
    compare_pass("split", OPTIMISE_SPEED, false);
}

Test(ir_differential, restarts) {
    compare_pass("restarts", OPTIMISE_SPEED, false);
}

Test(ir_differential, branches) {
    compare_pass("branches", OPTIMISE_SPEED, true);
}

Test(ir_differential, fusion) {
    compare_pass("fuse", OPTIMISE_SPEED, false);
}

Test(ir_differential, dead_code) {
    compare_pass("dead-code", OPTIMISE_SPEED, true);
}

Test(ir_differential, inlining) {
    compare_pass("inline", OPTIMISE_SPEED, true);
}

Test(ir_differential, expansion) {
    compare((Change){.function = expand_main}, OPTIMISE_SPEED, true);
}

Test(ir_differential, pipeline_unoptimised) {
    compare((Change){.function = ir_optimise}, OPTIMISE_NONE, true);
}

Test(ir_differential, pipeline_for_speed) {
    compare((Change){.function = ir_optimise}, OPTIMISE_SPEED, true);
    compare((Change){.function = ir_optimise}, OPTIMISE_SPEED, false);
}

Test(ir_differential, pipeline_for_size) {
    compare((Change){.function = ir_optimise}, OPTIMISE_SIZE, true);
}
