// Generated code against the interpreter, on random programs as they are made and once optimised.
#include "tests/unit/llvm_backend/fixture.h"

#include "ir/passes/pipeline.h"
#include "tests/unit/ir/random_program.h"

enum {
    SEEDS = 25,
    STORAGE_SEEDS = 150,
    STEPS = 40,
};

static void compare_on_random_programs(bool with_aggregates) {
    for (unsigned seed = 1; seed <= SEEDS; seed++) {
        Arena *arena = arena_create();
        IrProgram *program = random_program(arena, seed, with_aggregates);
        const char *difference = bench_engines_differ(program, STEPS);
        cr_expect_null(difference, "seed %u: %s", seed, difference);
        ir_optimise(program,
                    &(IrPipelineOptions){.level = OPTIMISE_SPEED, .keep_assertions = true});
        difference = bench_engines_differ(program, STEPS);
        cr_expect_null(difference, "seed %u, optimised: %s", seed, difference);
        arena_destroy(arena);
    }
}

Test(random_programs, of_scalars_compile_to_what_the_interpreter_does) {
    compare_on_random_programs(false);
}

Test(random_programs, with_aggregates_compile_to_what_the_interpreter_does) {
    compare_on_random_programs(true);
}

// Where aggregates lie is decided before LLVM, so its quickest level can try many more programs.
Test(random_programs, never_overwrite_an_aggregate_that_is_still_needed) {
    for (unsigned seed = SEEDS + 1; seed <= SEEDS + STORAGE_SEEDS; seed++) {
        Arena *arena = arena_create();
        IrProgram *program = random_program(arena, seed, true);
        const char *difference = bench_engines_differ_at(program, STEPS, OPTIMISE_NONE);
        cr_expect_null(difference, "seed %u: %s", seed, difference);
        ir_optimise(program, &(IrPipelineOptions){.level = OPTIMISE_SPEED});
        difference = bench_engines_differ_at(program, STEPS, OPTIMISE_NONE);
        cr_expect_null(difference, "seed %u, optimised: %s", seed, difference);
        arena_destroy(arena);
    }
}
