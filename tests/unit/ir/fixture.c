#include "tests/unit/ir/fixture.h"

#include "ir/verify.h"

#include <criterion/criterion.h>

Fixture fixture_create(void) {
    Fixture fixture = {.program = ir_program_create(arena_create())};
    fixture.integer = ir_type_integer(&fixture.program->types, 32, true);
    fixture_add_node(&fixture, "f");
    return fixture;
}

void fixture_add_node(Fixture *fixture, const char *name) {
    IrNode *node = ir_node_create(fixture->program, name, NO_SPAN);
    PUSH(fixture->program->arena, fixture->program->nodes, node);
    fixture->program->main = node;
    fixture->node = node;
    fixture->base = ir_base_place(node, NO_SPAN);
    fixture->root = ir_root_domain(node);
    fixture->x = ir_add_input(node, "x", fixture->integer, NO_SPAN);
}

void fixture_destroy(const Fixture *fixture) {
    arena_destroy(fixture->program->arena);
}

IrValue *number(const Fixture *fixture, int32_t integer) {
    return ir_constant(fixture->base, fixture->integer, (IrScalar){.integer = integer});
}

IrValue *plus(IrPlace place, IrValue *left, IrValue *right) {
    return ir_binary(place, OP_ADD, left, right);
}

IrValue *is_positive(const Fixture *fixture, IrValue *value) {
    return ir_binary(fixture->base, OP_GREATER, value, number(fixture, 0));
}

IrValue *counter(const Fixture *fixture, IrPlace place, IrDomain *domain) {
    IrValue *count = ir_register(place, domain, number(fixture, 0), NULL);
    count->operands[1] = plus(place, count, number(fixture, 1));
    return count;
}

void give(const Fixture *fixture, IrValue *output) {
    ir_add_output(fixture->node, "y", output, NO_SPAN);
}

size_t count_kind(const IrNode *node, IrKind kind) {
    size_t count = 0;
    FOR_EACH (value, node->values) {
        count += value->kind == kind;
    }
    return count;
}

size_t count_operator(const IrNode *node, IrOperator op) {
    size_t count = 0;
    FOR_EACH (value, node->values) {
        count += value->kind == IR_OPERATOR && value->op == op;
    }
    return count;
}

const IrValue *first_of_kind(const IrNode *node, IrKind kind) {
    size_t id = 0;
    while (AT(node->values, id)->kind != kind) {
        id++;
    }
    return node->values.items[id];
}

IrInterpreter *fixture_interpreter(const Fixture *fixture) {
    const char *fault = ir_verify(fixture->program);
    cr_assert_null(fault, "%s", fault);
    return ir_interpreter_create(fixture->program->arena, fixture->program,
                                 (IrInterpreterExternals){0});
}

void expect_outputs(const Fixture *fixture, size_t steps, const int32_t *inputs,
                    const int32_t *outputs) {
    IrInterpreter *interpreter = fixture_interpreter(fixture);
    int32_t *got =
        arena_allocate(fixture->program->arena, ir_interface(fixture->node).outputs->size, 1);
    for (size_t i = 0; i < steps; i++) {
        ir_interpreter_step(interpreter, &inputs[i], got);
        cr_assert_eq(*got, outputs[i], "step %zu gives %d, not %d", i, *got, outputs[i]);
    }
}
