// Reads IR from a file, and prints what one step of the compiler makes of it:
//
//     ir_tool STEP [-O0 | -Os] [--keep-assertions] [--assume-assertions] [--target NAME] FILE
//     ir_tool --list
//
// A step is a pass; `cycles`, which removes false cycles; `print`, which does nothing; or
// `compile`, which runs all the passes and prints assembly. After a pass, the interpreter must give
// the same outputs as before it, so that a wrong result cannot be recorded as the expected one.
#include "ir/copy.h"
#include "ir/cycles/cycles.h"
#include "ir/interpreter/interpreter.h"
#include "ir/passes/pipeline.h"
#include "ir/text/text.h"
#include "ir/verify.h"
#include "llvm_backend/compile.h"
#include "tests/unit/ir/random_values.h"

enum {
    RUNS = 50,
    STEPS = 40,
    REFUSED = 1,
    WRONG_USAGE = 2,
    WRONG_RESULT = 3,
};

static void keep_to_subranges(const IrNode *node, const IrType *record, char *inputs) {
    FOR_EACH (input, node->inputs) {
        char *bytes = inputs + ir_type_part_offset(record, (uint32_t)input_index);
        if (input.has_range) {
            int64_t drawn = ir_load_scalar(input.value->type, bytes).integer;
            bool fits = drawn >= input.low && drawn <= input.high;
            ir_store_scalar(input.value->type, bytes,
                            (IrScalar){.integer = fits ? drawn : input.high});
        }
    }
}

static bool runs_alike(const IrProgram *before, const IrProgram *after,
                       const IrPipelineOptions *options, uint64_t seed) {
    Arena *arena = before->arena;
    IrInterpreter *judge = ir_interpreter_create(arena, before, (IrInterpreterExternals){0});
    IrInterpreter *subject = ir_interpreter_create(arena, after, (IrInterpreterExternals){0});
    IrInterface interface = ir_interface(before->main);
    void *inputs = arena_allocate(arena, interface.inputs->size, 1);
    void *expected = arena_allocate(arena, interface.outputs->size, 1);
    void *got = arena_allocate(arena, interface.outputs->size, 1);
    RandomSource random = {seed};
    for (int step = 0; step < STEPS; step++) {
        random_fill(&random, interface.inputs, inputs);
        keep_to_subranges(before->main, interface.inputs, inputs);
        bool has_failed = ir_interpreter_step(judge, inputs, expected).assertion_failed;
        bool fails_too = ir_interpreter_step(subject, inputs, got).assertion_failed;
        if (has_failed && options->assumes_assertions) {
            return true; // from here on the program may do anything
        }
        if (!same_leaves(interface.outputs, expected, got) ||
            (options->keep_assertions && has_failed != fails_too)) {
            return false;
        }
    }
    return true;
}

static int run_pass(IrProgram *program, const char *name, const IrPipelineOptions *options) {
    const IrProgram *before = ir_program_copy(program->arena, program);
    if (!ir_run_pass(program, name, options)) {
        fprintf(stderr, "there is no pass called %s\n", name);
        return WRONG_USAGE;
    }
    // The interpreter cannot run externals, nor a program that is not well formed.
    bool can_run = program->externals.count == 0 && !ir_verify(program);
    for (uint64_t seed = 0; can_run && seed < RUNS; seed++) {
        if (!runs_alike(before, program, options, seed)) {
            fputs("the pass has changed what the program computes\n", stderr);
            return WRONG_RESULT;
        }
    }
    return 0;
}

// Returns whether none is left. A real one is printed as a comment.
static bool remove_cycles(IrProgram *program) {
    IrValues cycle = ir_remove_false_cycles(program->main).cycle;
    FOR_EACH (value, cycle) {
        if (value->name) {
            printf("-- on a real cycle: %s\n", value->name);
        }
    }
    return cycle.count == 0;
}

static int compile(IrProgram *program, const BackendTarget *target,
                   const IrPipelineOptions *options) {
    ir_optimise(program, options);
    BackendCompiled compiled = backend_compile(
        program, &(BackendCompileOptions){
                     .target = target, .level = options->level, .output = OUTPUT_ASSEMBLY});
    fputs(compiled.error ? compiled.error : compiled.bytes, compiled.error ? stderr : stdout);
    return compiled.error ? REFUSED : 0;
}

static int run_step(IrProgram *program, const char *step, const BackendTarget *target,
                    const IrPipelineOptions *options) {
    if (text_equal(step, "compile")) {
        return compile(program, target, options);
    }
    int status = 0;
    if (text_equal(step, "cycles")) {
        if (!remove_cycles(program)) {
            return 0;
        }
    } else if (!text_equal(step, "print")) {
        status = run_pass(program, step, options);
    }
    const char *fault = ir_verify(program);
    if (fault) {
        fprintf(stderr, "%s\n", fault);
        return WRONG_RESULT;
    }
    ir_print_program(stdout, program);
    return status;
}

// Returns the target, or NULL if the arguments are wrong. The default is not the host, so that a
// pass weighs the same costs wherever the tests run.
static const BackendTarget *parse_options(int count, char **arguments, IrPipelineOptions *options) {
    const BackendTarget *target = count >= 3 ? backend_target_find("cortex-m4f") : NULL;
    for (int i = 2; target && i < count - 1; i++) {
        if (text_equal(arguments[i], "-O0")) {
            options->level = OPTIMISE_NONE;
        } else if (text_equal(arguments[i], "-Os")) {
            options->level = OPTIMISE_SIZE;
        } else if (text_equal(arguments[i], "--keep-assertions")) {
            options->keep_assertions = true;
        } else if (text_equal(arguments[i], "--assume-assertions")) {
            options->assumes_assertions = true;
        } else if (text_equal(arguments[i], "--target")) {
            target = backend_target_find(arguments[++i]);
        } else {
            target = NULL;
        }
    }
    return target;
}

static int list_passes(void) {
    Arena *arena = arena_create();
    Strings names = ir_pass_names(arena);
    FOR_EACH (name, names) {
        puts(name);
    }
    arena_destroy(arena);
    return 0;
}

int main(int count, char **arguments) {
    if (count == 2 && text_equal(arguments[1], "--list")) {
        return list_passes();
    }
    IrPipelineOptions options = {.level = OPTIMISE_SPEED};
    const BackendTarget *target = parse_options(count, arguments, &options);
    if (!target) {
        fputs("usage: ir_tool STEP [OPTION...] FILE\n", stderr);
        return WRONG_USAGE;
    }
    options.costs = backend_target_costs(target);
    Arena *arena = arena_create();
    Diagnostics diagnostics = {.arena = arena};
    const char *step = arguments[1];
    const Source *source = source_read(arena, arguments[count - 1]);
    if (!source) {
        perror(arguments[count - 1]);
    }
    IrProgram *program =
        source ? ir_read_program(arena, source, text_equal(step, "cycles"), &diagnostics) : NULL;
    diagnostics_flush(&diagnostics, stderr, false);
    int status = program ? run_step(program, step, target, &options) : REFUSED;
    arena_destroy(arena);
    return status;
}
