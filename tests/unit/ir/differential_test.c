// Each pass, alone and in the pipeline, against the interpreter on the program as it was made.
#include "ir/dependencies.h"
#include "ir/expand.h"
#include "ir/interpreter/interpreter.h"
#include "ir/passes/passes.h"
#include "ir/verify.h"
#include "tests/unit/ir/random_program.h"

#include <criterion/criterion.h>

enum {
    SEEDS = 300,
    STEPS = 24
};

typedef void Change(IrProgram *program, const PipelineOptions *options);
typedef void NodePass(IrNode *node, const PipelineOptions *options);

// An aggregate has one nil flag, so with aggregates a failure may be missed, but never invented.
static bool verdicts_agree(StepReport expected, StepReport got, bool is_exact) {
    if (!is_exact) {
        return expected.assertion_failed || !got.assertion_failed;
    }
    return expected.assertion_failed == got.assertion_failed && expected.assertion == got.assertion;
}

static void compare_seed(Change *change, PipelineOptions options, unsigned seed) {
    Arena *arena = arena_create();
    bool with_aggregates = seed % 2 == 0;
    IrProgram *original = random_program(arena, seed, with_aggregates);
    IrProgram *changed = random_program(arena, seed, with_aggregates);
    ir_summarise(changed);
    change(changed, &options);
    const char *fault = ir_verify(changed);
    cr_assert_null(fault, "seed %u: %s", seed, fault);

    Interpreter *judge = interpreter_create(arena, original, (InterpreterExternals){0});
    Interpreter *subject = interpreter_create(arena, changed, (InterpreterExternals){0});
    IrInterface interface = ir_interface(original->main);
    void *inputs = arena_allocate(arena, interface.inputs->size, 1);
    void *expected = arena_allocate(arena, interface.outputs->size, 1);
    void *got = arena_allocate(arena, interface.outputs->size, 1);
    RandomSource random = {seed};
    bool agree = true;
    for (int step = 0; agree && step < STEPS; step++) {
        random_fill(&random, interface.inputs, inputs);
        StepReport verdict = interpreter_step(judge, inputs, expected);
        StepReport report = interpreter_step(subject, inputs, got);
        agree = same_leaves(interface.outputs, expected, got) &&
                (!options.keep_assertions || verdicts_agree(verdict, report, !with_aggregates));
    }
    cr_assert(agree, "seed %u behaves differently", seed);
    arena_destroy(arena);
}

static void compare(Change *change, OptimisationLevel level, bool keep_assertions) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        compare_seed(change, (PipelineOptions){.level = level, .keep_assertions = keep_assertions},
                     seed);
    }
}

static void on_each_node(IrProgram *program, const PipelineOptions *options, NodePass *pass) {
    FOR_EACH (node, program->nodes) {
        pass(node, options);
    }
}

static void only_simplify(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, simplify);
}

static void only_registers(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, reduce_registers);
}

static void only_split(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, split_aggregates);
}

static void only_dead_code(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, remove_dead_code);
}

static void only_restarts(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, select_for_restarts);
}

static void only_branches(IrProgram *program, const PipelineOptions *options) {
    on_each_node(program, options, make_branches);
}

// These passes look for the shapes that simplifying leaves.
static void after_simplify(IrProgram *program, const PipelineOptions *options, NodePass *pass) {
    FOR_EACH (node, program->nodes) {
        simplify(node, options);
        pass(node, options);
        ir_summarise_node(node);
    }
}

static void only_arrows(IrProgram *program, const PipelineOptions *options) {
    after_simplify(program, options, remove_arrows);
}

static void only_induction(IrProgram *program, const PipelineOptions *options) {
    after_simplify(program, options, merge_equal_state);
}

static void only_retiming(IrProgram *program, const PipelineOptions *options) {
    after_simplify(program, options, retime);
}

static void only_ranges(IrProgram *program, const PipelineOptions *options) {
    after_simplify(program, options, use_ranges);
}

static void only_narrowing(IrProgram *program, const PipelineOptions *options) {
    after_simplify(program, options, narrow_to_ranges);
}

static void expand_main(IrProgram *program, const PipelineOptions *options) {
    (void)options;
    FOR_EACH (value, program->main->values) {
        if (ir_is_call(value)) {
            value->is_expanded = true;
        }
    }
    ir_expand_calls(program->main, true);
}

Test(ir_differential, simplify) {
    compare(only_simplify, OPTIMISE_SPEED, false);
}

Test(ir_differential, registers) {
    compare(only_registers, OPTIMISE_SPEED, true);
}

Test(ir_differential, arrows) {
    compare(only_arrows, OPTIMISE_SPEED, false);
}

Test(ir_differential, induction) {
    compare(only_induction, OPTIMISE_SPEED, false);
}

Test(ir_differential, retiming) {
    compare(only_retiming, OPTIMISE_SPEED, false);
}

Test(ir_differential, ranges) {
    compare(only_ranges, OPTIMISE_SPEED, false);
}

Test(ir_differential, narrowing) {
    compare(only_narrowing, OPTIMISE_SPEED, false);
}

Test(ir_differential, ports) {
    compare(trim_ports, OPTIMISE_SIZE, false);
}

Test(ir_differential, splitting) {
    compare(only_split, OPTIMISE_SPEED, false);
}

Test(ir_differential, restarts) {
    compare(only_restarts, OPTIMISE_SPEED, false);
}

Test(ir_differential, branches) {
    compare(only_branches, OPTIMISE_SPEED, true);
}

Test(ir_differential, fusion) {
    compare(fuse_loops, OPTIMISE_SPEED, false);
}

Test(ir_differential, dead_code) {
    compare(only_dead_code, OPTIMISE_SPEED, true);
}

Test(ir_differential, inlining) {
    compare(inline_calls, OPTIMISE_SPEED, true);
}

Test(ir_differential, expansion) {
    compare(expand_main, OPTIMISE_SPEED, true);
}

Test(ir_differential, pipeline_unoptimised) {
    compare(ir_optimise, OPTIMISE_NONE, true);
}

Test(ir_differential, pipeline_for_speed) {
    compare(ir_optimise, OPTIMISE_SPEED, true);
    compare(ir_optimise, OPTIMISE_SPEED, false);
}

Test(ir_differential, pipeline_for_size) {
    compare(ir_optimise, OPTIMISE_SIZE, true);
}
