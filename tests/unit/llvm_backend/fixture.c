// Builds small programs, and compares the JIT with the interpreter on them.
#include "tests/unit/llvm_backend/fixture.h"

#include "ir/interpreter/interpreter.h"
#include "ir/verify.h"
#include "support/text.h"
#include "tests/unit/ir/random_program.h"

#include <string.h>

Bench bench_create(void) {
    Arena *arena = arena_create();
    IrProgram *program = ir_program_create(arena);
    program->main = ir_node_create(program, "top", NO_SPAN);
    return (Bench){
        .arena = arena,
        .program = program,
        .node = program->main,
        .base = {.node = program->main, .clock = ir_base_clock(program->main)},
        .boolean = ir_type_bool(&program->types),
        .integer = ir_type_integer(&program->types, 32, true),
    };
}

IrValue *bench_input(Bench *bench, const IrType *type) {
    const char *name = text_format(bench->arena, "i%zu", bench->node->inputs.count);
    return ir_add_input(bench->node, name, type, NO_SPAN);
}

void bench_output(Bench *bench, IrValue *value) {
    const char *name = text_format(bench->arena, "o%zu", bench->node->outputs.count);
    ir_add_output(bench->node, name, value, NO_SPAN);
}

IrValue *bench_number(Bench *bench, int64_t number) {
    return ir_constant(bench->base, bench->integer, (IrScalar){.integer = number});
}

IrPlace bench_on(IrPlace place, IrValue *selector, uint32_t when) {
    place.clock = ir_clock_on(place.node, place.clock, selector, when);
    return place;
}

const IrType *bench_enumeration(Bench *bench, const char *name, uint32_t count) {
    Strings constructors = {0};
    for (uint32_t i = 0; i < count; i++) {
        PUSH(bench->arena, constructors, text_format(bench->arena, "C%u", i));
    }
    return ir_type_enum(&bench->program->types, name, constructors);
}

IrValue *bench_counter(Bench *bench, IrPlace place, IrDomain *domain) {
    IrValue *zero = ir_constant(place, bench->integer, (IrScalar){.integer = 0});
    IrValue *one = ir_constant(place, bench->integer, (IrScalar){.integer = 1});
    IrValue *count = ir_register(place, domain, zero, NULL);
    count->operands[1] = ir_binary(place, OP_ADD, count, one);
    return count;
}

IrPlace bench_callee(Bench *bench, const char *name, IrLinkage linkage) {
    IrNode *node = ir_node_create(bench->program, name, NO_SPAN);
    node->linkage = linkage;
    PUSH(bench->arena, bench->program->nodes, node);
    return ir_base_place(node, NO_SPAN);
}

void bench_finish(Bench *bench) {
    PUSH(bench->arena, bench->program->nodes, bench->node);
    const char *fault = ir_verify(bench->program);
    cr_assert_null(fault, "%s", fault);
}

Jit *bench_jit(IrProgram *program, JitOptions options) {
    Diagnostics diagnostics = {.arena = program->arena};
    Jit *jit = jit_create(program, &options, &diagnostics);
    cr_assert_not_null(jit, "%s", LAST(diagnostics.reported)->message);
    return jit;
}

const char *bench_engines_differ_at(IrProgram *program, unsigned steps, IrOptLevel level) {
    Arena *arena = program->arena;
    IrInterface interface = ir_interface(program->main);
    char *given = NEW_ARRAY(arena, char, interface.inputs->size);
    char *expected = NEW_ARRAY(arena, char, interface.outputs->size);
    char *actual = NEW_ARRAY(arena, char, interface.outputs->size);

    IrInterpreter *interpreter = ir_interpreter_create(arena, program, (IrInterpreterExternals){0});
    Jit *jit = bench_jit(program, (JitOptions){.level = level});
    void *state = memset(NEW_ARRAY(arena, char, jit->state.size), 0xA5, jit->state.size);
    jit->reset(state);
    RandomSource random = {1};
    for (unsigned step = 0; step < steps; step++) {
        random_fill(&random, interface.inputs, given);
        ir_interpreter_step(interpreter, given, expected);
        memset(actual, 0xA5, interface.outputs->size);
        jit->step(state, given, actual);
        if (!same_leaves(interface.outputs, expected, actual)) {
            jit_dispose(jit);
            return text_format(arena, "at level %d, step %u differs", level, step);
        }
    }
    jit_dispose(jit);
    return NULL;
}

const char *bench_engines_differ(IrProgram *program, unsigned steps) {
    const char *difference = NULL;
    for (IrOptLevel level = OPTIMISE_NONE; level <= OPTIMISE_SIZE && !difference; level++) {
        difference = bench_engines_differ_at(program, steps, level);
    }
    return difference;
}

void bench_compare_engines(IrProgram *program, unsigned steps) {
    const char *difference = bench_engines_differ(program, steps);
    cr_assert_null(difference, "%s", difference);
}
