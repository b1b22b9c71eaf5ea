// Externals that print, in effect: each appends a digit to a number.
#include "tests/unit/llvm_backend/fixture.h"

#include "ir/build.h"
#include "ir/cycles/cycles.h"
#include "ir/dependencies.h"
#include "ir/interpreter/interpreter.h"
#include "ir/passes/pipeline.h"
#include "ir/verify.h"

#include <string.h>

static int64_t said; // each test has a process of its own

static void say(int32_t digit) {
    said = said * 10 + digit;
}

static void interpret_say(void *context, const IrExternalCall *call) {
    (void)context;
    int32_t digit = 0;
    memcpy(&digit, call->arguments[0], sizeof digit);
    say(digit);
}

static IrPlace begin_node(Bench *bench, const char *name, IrLinkage linkage) {
    IrPlace base = bench_callee(bench, name, linkage);
    base.node->is_unsafe = linkage != IR_DEFINED;
    return base;
}

static IrValue *call_with(IrPlace place, IrNode *callee, IrValue *argument) {
    return ir_call(place, ir_root_domain(place.node), callee, &argument);
}

static IrValue *say_digit(Bench *bench, IrPlace place, int64_t digit) {
    IrValue *argument = ir_constant(place, bench->integer, (IrScalar){.integer = digit});
    return call_with(place, bench->program->nodes.items[0], argument);
}

// Says 1; then 2 if the input is true; then 3 inside a callee, which is on a cycle; then 4; then 5
// at no step; then 6. The calls are made last first, so that only the tokens can order them.
static Bench chain_create(void) {
    Bench bench = bench_create();
    ir_add_input(begin_node(&bench, "say", IR_EXTERN_FUNCTION).node, "x", bench.integer, NO_SPAN);
    IrPlace inner = begin_node(&bench, "inner", IR_DEFINED);
    ir_add_input(inner.node, "x", bench.boolean, NO_SPAN);
    ir_add_output(inner.node, "y", ir_bool(inner, true), NO_SPAN);
    say_digit(&bench, inner, 3);
    ir_summarise(bench.program);

    IrValue *input = bench_input(&bench, bench.boolean);
    bench_output(&bench, input);
    IrValue *tokens[6] = {ir_bool(bench.base, true)};
    for (size_t i = 1; i < COUNT_OF(tokens); i++) {
        tokens[i] = ir_sequence(bench.base, NULL, tokens[i - 1]);
    }
    say_digit(&bench, ir_after(bench.base, tokens[5]), 6);
    IrPlace never = bench_on(ir_after(bench.base, tokens[4]), tokens[0], false);
    tokens[5]->operands[0] = say_digit(&bench, never, 5);
    tokens[4]->operands[0] = say_digit(&bench, ir_after(bench.base, tokens[3]), 4);
    IrPlace third = ir_after(bench.base, tokens[2]);
    IrValue *call = tokens[3]->operands[0] = call_with(third, inner.node, input);
    call->operands[0] = ir_result(third, call, 0);
    IrPlace sometimes = bench_on(ir_after(bench.base, tokens[1]), input, true);
    tokens[2]->operands[0] = say_digit(&bench, sometimes, 2);
    tokens[1]->operands[0] = say_digit(&bench, bench.base, 1);
    cr_assert_eq(ir_remove_false_cycles(bench.node).cycle.count, 0);
    bench_finish(&bench);
    return bench;
}

static const bool inputs[] = {true, false};
static const int64_t both_steps = 123461346;

Test(effects, the_interpreter_keeps_their_order) {
    Bench bench = chain_create();
    IrInterpreter *interpreter = ir_interpreter_create(
        bench.arena, bench.program, (IrInterpreterExternals){interpret_say, NULL});
    bool output = false;
    ir_interpreter_step(interpreter, &inputs[0], &output);
    ir_interpreter_step(interpreter, &inputs[1], &output);
    cr_assert_eq(said, both_steps);
    arena_destroy(bench.arena);
}

Test(effects, compiled_code_keeps_their_order) {
    for (IrOptLevel level = OPTIMISE_NONE; level <= OPTIMISE_SIZE; level++) {
        Bench bench = chain_create();
        ir_optimise(bench.program, &(IrPipelineOptions){.level = level});
        cr_assert_null(ir_verify(bench.program));
        JitOptions options = {.level = level};
        jit_define(bench.arena, &options.externals, "say", (void *)say);
        Jit *jit = bench_jit(bench.program, options);
        void *state = NEW_ARRAY(bench.arena, char, jit->state.size);
        bool output = false;
        said = 0;
        jit->reset(state);
        jit->step(state, &inputs[0], &output);
        jit->step(state, &inputs[1], &output);
        cr_assert_eq(said, both_steps, "%lld at level %d", (long long)said, level);
        jit_dispose(jit);
        arena_destroy(bench.arena);
    }
}

static const char *echo(const char *text) {
    static char copy[8];
    return *text ? memcpy(copy, text, strlen(text) + 1) : NULL;
}

Test(effects, strings_cross_to_c_and_compare_by_content) {
    Bench bench = bench_create();
    const IrType *string = ir_type_string(&bench.program->types);
    IrPlace external = begin_node(&bench, "echo", IR_EXTERN_FUNCTION);
    ir_add_output(external.node, "y", ir_add_input(external.node, "x", string, NO_SPAN), NO_SPAN);
    IrValue *text = ir_select(bench.base, bench_input(&bench, bench.boolean),
                              ir_constant(bench.base, string, (IrScalar){.text = "ab"}),
                              ir_constant(bench.base, string, (IrScalar){.text = ""}));
    IrValue *echoed = ir_result(bench.base, call_with(bench.base, external.node, text), 0);
    const char *others[] = {"ab", "a", "abc", ""};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        IrValue *other = ir_constant(bench.base, string, (IrScalar){.text = others[i]});
        bench_output(&bench, ir_binary(bench.base, OP_EQUAL, echoed, other));
    }
    bench_finish(&bench);
    JitOptions options = {.level = OPTIMISE_SPEED};
    jit_define(bench.arena, &options.externals, "echo", (void *)echo);
    Jit *jit = bench_jit(bench.program, options);
    char state = 0;
    bool is_equal[COUNT_OF(others)];
    jit->step(&state, &inputs[0], is_equal);
    cr_assert(is_equal[0] && !is_equal[1] && !is_equal[2] && !is_equal[3]);
    jit->step(&state, &inputs[1], is_equal);
    cr_assert(!is_equal[0] && !is_equal[1] && !is_equal[2] && is_equal[3]);
    jit_dispose(jit);
    arena_destroy(bench.arena);
}
