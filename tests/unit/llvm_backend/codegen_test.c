// Generated code, on programs that are built directly in the IR.
#include "tests/unit/llvm_backend/fixture.h"

#include "support/text.h"

#include <string.h>

static void add_array_work(Bench *bench, uint32_t length) {
    IrPlace base = bench->base;
    IrValue *array =
        bench_input(bench, ir_type_array(&bench->program->types, bench->integer, length));
    IrValue *index = bench_input(bench, bench->integer);
    IrValue *sevens = ir_repeat(base, bench_number(bench, 7), length);
    IrValue *memory = ir_register(base, ir_root_domain(bench->node), sevens, NULL);
    IrValue *changed = ir_update(base, memory, index, ir_index(base, array, index));
    memory->operands[1] = ir_insert(base, changed, 1, index);
    IrValue *reversed = ir_slice(base, memory, length - 1, -1, length);
    IrValue *halves[] = {ir_slice(base, array, 1, 1, 2), ir_repeat(base, index, length - 2)};
    IrValue *is_positive = ir_binary(base, OP_GREATER, index, bench_number(bench, 0));
    bench_output(bench, ir_select(base, is_positive, reversed, ir_concat(base, halves, 2)));
    bench_output(bench, ir_binary(base, OP_EQUAL, memory, changed));

    // A running sum along the array, of each cell's previous value.
    IrPlace cell = bench_callee(bench, "cell", IR_DEFINED);
    IrValue *total = ir_add_input(cell.node, "total", bench->integer, NO_SPAN);
    IrValue *x = ir_add_input(cell.node, "x", bench->integer, NO_SPAN);
    IrValue *three = ir_constant(cell, bench->integer, (IrScalar){.integer = 3});
    IrValue *before = ir_register(cell, ir_root_domain(cell.node), three, x);
    ir_add_output(cell.node, "sum", ir_binary(cell, OP_ADD, total, before), NO_SPAN);
    ir_add_output(cell.node, "y", total, NO_SPAN);
    IrValue *arguments[] = {index, array};
    IrValue *loop = ir_loop(base, ir_root_domain(bench->node), cell.node, arguments, length, 1);
    bench_output(bench, ir_result(base, loop, 0));
    bench_output(bench, ir_result(base, loop, 1));
    bench_finish(bench);
}

Test(codegen, arrays_and_loops_match_the_interpreter) {
    for (uint32_t length = 3; length < 100; length *= 5) {
        Bench bench = bench_create();
        add_array_work(&bench, length);
        bench_compare_engines(bench.program, 100);
        arena_destroy(bench.arena);
    }
}

static BackendCompiled compile_arrays(Bench *bench, uint32_t length, const BackendTarget *target,
                                      BackendOutputKind kind) {
    add_array_work(bench, length);
    BackendCompileOptions options = {.target = target, .level = OPTIMISE_SIZE, .output = kind};
    BackendCompiled compiled = backend_compile(bench->program, &options);
    cr_assert_null(compiled.error, "%s", compiled.error);
    return compiled;
}

Test(codegen, the_size_of_code_does_not_follow_the_length_of_arrays) {
    Bench small = bench_create();
    Bench large = bench_create();
    const BackendTarget *target = backend_target_find("cortex-m4f");
    cr_assert_lt(compile_arrays(&large, 65536, target, OUTPUT_OBJECT).size,
                 compile_arrays(&small, 64, target, OUTPUT_OBJECT).size + 200);
    arena_destroy(small.arena);
    arena_destroy(large.arena);
}

Test(codegen, bare_metal_code_needs_no_c_library) {
    for (size_t i = 0; i < backend_target_count(); i++) {
        if (!backend_target_at(i)->triple) {
            continue;
        }
        Bench bench = bench_create();
        const char *text =
            compile_arrays(&bench, 1000, backend_target_at(i), OUTPUT_ASSEMBLY).bytes;
        cr_assert_not_null(strstr(text, "top_step"));
        cr_assert_null(strstr(text, "mem"), "%s", backend_target_at(i)->name);
        cr_assert_null(strstr(text, "GNU-stack"));
        arena_destroy(bench.arena);
    }
}

Test(codegen, values_cross_the_parts_of_a_large_callee) {
    Bench bench = bench_create();
    const IrType *pair = ir_type_array(&bench.program->types, bench.integer, 2);
    IrPlace place = bench_callee(&bench, "large", IR_DEFINED);
    IrValue *c = ir_add_input(place.node, "c", bench.boolean, NO_SPAN);
    IrValue *both = ir_add_input(place.node, "both", pair, NO_SPAN);
    IrPlace slow = bench_on(place, c, 1);
    IrValue *first = ir_extract(place, both, 0);
    IrValue *sum = first;
    for (int i = 0; i < 700; i++) {
        IrValue *count = bench_counter(&bench, slow, ir_root_domain(place.node));
        sum = ir_binary(slow, OP_ADD, ir_binary(slow, OP_BIT_XOR, sum, first), count);
    }
    ir_add_output(place.node, "both", ir_insert(place, both, 1, ir_lift(place, sum, first)),
                  NO_SPAN);
    ir_add_output(place.node, "c", c, NO_SPAN);

    IrValue *arguments[2];
    arguments[0] = bench_input(&bench, bench.boolean);
    arguments[1] = bench_input(&bench, pair);
    IrValue *call = ir_call(bench.base, ir_root_domain(bench.node), place.node, arguments);
    bench_output(&bench, ir_result(bench.base, call, 0));
    bench_output(&bench, ir_result(bench.base, call, 1));
    bench_finish(&bench);
    bench_compare_engines(bench.program, 20);
    arena_destroy(bench.arena);
}

Test(codegen, an_enumeration_out_of_range_is_its_last_constructor) {
    Bench bench = bench_create();
    bench_output(&bench, bench_input(&bench, bench_enumeration(&bench, "three", 3)));
    bench_finish(&bench);
    Jit *jit = bench_jit(bench.program, (JitOptions){.level = OPTIMISE_SPEED});
    uint8_t state = 0;
    uint8_t in = 200;
    uint8_t out = 0;
    jit->step(&state, &in, &out);
    cr_assert_eq(out, 2);
    jit_dispose(jit);
    arena_destroy(bench.arena);
}

Test(codegen, the_lowest_failed_assertion_is_reported) {
    Bench bench = bench_create();
    for (uint32_t i = 0; i < 3; i++) {
        PUSH(bench.arena, bench.program->assertions, NO_SPAN);
        IrValue *assertion =
            ir_value(bench.base, IR_ASSERT, ir_type_none(&bench.program->types), 1);
        assertion->operands[0] = bench_input(&bench, bench.boolean);
        assertion->index = 2 - i;
    }
    bench_finish(&bench);
    Jit *jit = bench_jit(bench.program, (JitOptions){.level = OPTIMISE_SPEED});
    uint8_t state = 0;
    uint8_t out = 0;
    jit->step(&state, (bool[]){true, true, true}, &out);
    cr_assert_eq(jit->failed_assertion, 0);
    jit->step(&state, (bool[]){false, false, true}, &out);
    cr_assert_eq(jit->failed_assertion, 2);
    jit_dispose(jit);
    arena_destroy(bench.arena);
}

// An external node that keeps a sum where its state pointer would be.
static void tally_reset(void **self) {
    cr_assert_null(*self);
}

static int32_t tally_step(void **self, int32_t x) {
    int32_t sum = 0;
    memcpy(&sum, (void *)self, sizeof sum);
    sum += x;
    memcpy((void *)self, &sum, sizeof sum);
    return sum;
}

static void split(int32_t x, int32_t *tens, int32_t *units) {
    *tens = x / 10;
    *units = x % 10;
}

static IrValue *call_external(Bench *bench, const char *name, IrLinkage linkage, IrValue *argument,
                              int output_count) {
    IrPlace place = bench_callee(bench, name, linkage);
    if (argument) {
        ir_add_input(place.node, "x", argument->type, NO_SPAN);
    }
    for (int i = 0; i < output_count; i++) {
        ir_add_output(place.node, text_format(bench->arena, "y%d", i),
                      ir_undefined(place, bench->integer), NO_SPAN);
    }
    return ir_call(bench->base, ir_root_domain(bench->node), place.node, &argument);
}

Test(codegen, externals_follow_the_convention) {
    Bench bench = bench_create();
    IrValue *gain = call_external(&bench, "gain", IR_EXTERN_CONSTANT, NULL, 1);
    IrValue *tally =
        call_external(&bench, "tally", IR_EXTERN_NODE, ir_result(bench.base, gain, 0), 1);
    IrValue *digits =
        call_external(&bench, "lib::split", IR_EXTERN_FUNCTION, ir_result(bench.base, tally, 0), 2);
    bench_output(&bench, ir_result(bench.base, digits, 0));
    bench_output(&bench, ir_result(bench.base, digits, 1));
    bench_finish(&bench);

    int32_t gain_value = 17;
    JitOptions options = {.level = OPTIMISE_SPEED};
    jit_define(bench.arena, &options.externals, "gain", &gain_value);
    jit_define(bench.arena, &options.externals, "tally_reset", (void *)tally_reset);
    jit_define(bench.arena, &options.externals, "tally_step", (void *)tally_step);
    Diagnostics diagnostics = {.arena = bench.arena};
    cr_assert_null(jit_create(bench.program, &options, &diagnostics));
    cr_assert_not_null(strstr(LAST(diagnostics.reported)->message, "defines `lib_split`"));

    jit_define(bench.arena, &options.externals, "lib_split", (void *)split);
    Jit *jit = bench_jit(bench.program, options);
    void *state = memset(NEW_ARRAY(bench.arena, char, jit->state.size), 0xA5, jit->state.size);
    int32_t out[2];
    jit->reset(state);
    jit->step(state, NULL, out);
    jit->step(state, NULL, out);
    cr_assert(out[0] == 3 && out[1] == 4);
    jit_dispose(jit);
    arena_destroy(bench.arena);
}
