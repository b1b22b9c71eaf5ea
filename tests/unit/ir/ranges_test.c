// That ranges hold on random programs, and that the passes make use of them.
#include "ir/dependencies.h"
#include "ir/passes/common/patterns.h"
#include "ir/passes/passes.h"
#include "ir/ranges/analysis.h"
#include "tests/unit/ir/fixture.h"
#include "tests/unit/ir/random_program.h"

#include <criterion/criterion.h>

enum {
    SEEDS = 200,
    STEPS = 60
};

static const IrPipelineOptions for_speed = {.level = OPTIMISE_SPEED};

static void assert_that(IrPlace place, IrValue *value, IrOperator op, int64_t number) {
    IrValue *constant = ir_constant(place, value->type, (IrScalar){.integer = number});
    ir_assert(place, ir_binary(place, op, value, constant));
}

static void assert_range(IrPlace place, IrValue *value, IrRange range) {
    if (range_is_empty(range)) {
        ir_assert(place, ir_bool(place, false));
        return;
    }
    assert_that(place, value, OP_GREATER_EQUAL, range.low);
    assert_that(place, value, OP_LESS_EQUAL, range.high);
    for (int64_t when = range.low; range.holes && when <= range.high; when++) {
        if (!range_has(range, when)) {
            assert_that(place, value, OP_NOT_EQUAL, when);
        }
    }
}

static void assert_ranges(IrNode *node) {
    NodeRanges known = find_ranges(node->program->arena, node, false);
    IrValues values = node->values;
    FOR_EACH (value, values) {
        if (is_discrete(value->type)) {
            assert_range(ir_place_of(node, value), value, known.ranges[value->id]);
        }
    }
}

static void assert_unchecked_operands(IrNode *node) {
    narrow_to_ranges(node, &for_speed);
    FOR_EACH (value, node->values) {
        IrPlace place = ir_place_of(node, value);
        if ((value->kind == IR_INDEX || value->kind == IR_UPDATE) && value->is_in_range) {
            assert_range(place, value->operands[1],
                         range_between(0, value->operands[0]->type->length - 1));
        } else if (value->kind == IR_OPERATOR && value->is_in_range) {
            assert_that(place, value->operands[1], OP_NOT_EQUAL, 0);
        }
    }
}

static void expect_no_failure(void (*add_assertions)(IrNode *), unsigned seed) {
    Arena *arena = arena_create();
    IrProgram *program = random_program(arena, seed, seed % 2 == 0);
    ir_summarise(program);
    FOR_EACH (node, program->nodes) {
        drop_assertions(node, &for_speed);
        simplify_node(node, &for_speed);
        add_assertions(node);
        ir_summarise_node(node);
    }
    IrInterpreter *interpreter = ir_interpreter_create(arena, program, (IrInterpreterExternals){0});
    IrInterface interface = ir_interface(program->main);
    void *inputs = arena_allocate(arena, interface.inputs->size, 1);
    void *outputs = arena_allocate(arena, interface.outputs->size, 1);
    RandomSource random = {seed};
    bool has_failed = false;
    for (int step = 0; step < STEPS; step++) {
        random_fill(&random, interface.inputs, inputs);
        has_failed |= ir_interpreter_step(interpreter, inputs, outputs).assertion_failed;
    }
    cr_assert_not(has_failed, "seed %u", seed);
    arena_destroy(arena);
}

Test(ir_ranges, every_value_stays_in_its_range) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        expect_no_failure(assert_ranges, seed);
    }
}

Test(ir_ranges, an_unchecked_index_or_divisor_is_safe) {
    for (unsigned seed = 0; seed < SEEDS; seed++) {
        expect_no_failure(assert_unchecked_operands, seed);
    }
}

static bool covers(IrOperator op, const IrType *type, const IrType *result, IrRange left,
                   IrRange right) {
    bool is_unary = ir_operator_info(op)->operand_count == 1;
    IrRange range = range_apply(op, type, result, left, is_unary ? left : right);
    for (int64_t x = left.low; x <= left.high; x++) {
        for (int64_t y = right.low; y <= right.high; y++) {
            IrScalar got = ir_operator_apply(op, type, result, (IrScalar){.integer = x},
                                             (IrScalar){.integer = y});
            if (!range_has(range, got.integer)) {
                return false;
            }
        }
    }
    return true;
}

Test(ir_ranges, an_operator_covers_all_its_results) {
    static const IrRange ranges[] = {{-128, -120, 0}, {-9, -2, 0}, {-5, 6, 0},   {-1, -1, 0},
                                     {0, 0, 0},       {0, 9, 0},   {1, 1, 0},    {3, 3, 0},
                                     {2, 11, 0},      {7, 8, 0},   {120, 127, 0}};
    Fixture f = fixture_create();
    const IrType *byte = ir_type_integer(&f.program->types, 8, true);
    for (IrOperator op = OP_NEGATE; op < OP_CONVERT; op++) {
        bool compares = ir_operator_info(op)->gives == GIVES_BOOL;
        const IrType *result = compares ? ir_type_bool(&f.program->types) : byte;
        for (size_t i = 0; i < COUNT_OF(ranges) * COUNT_OF(ranges); i++) {
            cr_assert(covers(op, byte, result, ranges[i / COUNT_OF(ranges)],
                             ranges[i % COUNT_OF(ranges)]),
                      "%s on pair %zu", ir_operator_info(op)->name, i);
        }
    }
    fixture_destroy(&f);
}

// 0, 1, 2, 0 and so on.
static IrValue *phase(const Fixture *f) {
    IrValue *count = counter(f, f->base, f->root);
    count->operands[1] = ir_binary(f->base, OP_MODULO, count->operands[1], number(f, 3));
    return count;
}

Test(ir_ranges, a_wrapping_counter_needs_a_byte_and_no_division) {
    Fixture f = fixture_create();
    give(&f, phase(&f));
    ir_optimise(f.program, &for_speed);
    cr_assert_eq(count_operator(f.node, OP_MODULO), 0);
    cr_assert_eq(first_of_kind(f.node, IR_REGISTER)->type->bits, 8);
    expect_outputs(&f, 5, INTEGERS(0, 0, 0, 0, 0), INTEGERS(0, 1, 2, 0, 1));
    fixture_destroy(&f);
}

Test(ir_ranges, a_counter_that_restarts_at_a_constant_never_passes_it) {
    Fixture f = fixture_create();
    IrValue *count = counter(&f, f.base, f.root);
    IrValue *is_last = ir_binary(f.base, OP_EQUAL, count, number(&f, 999));
    count->operands[1] = ir_select(f.base, is_last, number(&f, 0), count->operands[1]);
    give(&f, ir_select(f.base, ir_binary(f.base, OP_LESS, count, number(&f, 1000)), f.x, count));
    ir_optimise(f.program, &for_speed);
    cr_assert_eq(f.node->outputs.items[0].value, f.x);
    fixture_destroy(&f);
}

Test(ir_ranges, an_index_in_range_is_not_clamped) {
    for (uint32_t length = 2; length <= 3; length++) {
        Fixture f = fixture_create();
        IrValue *array = ir_insert(f.base, ir_repeat(f.base, number(&f, 7), length), 0, f.x);
        give(&f, ir_index(f.base, array, phase(&f)));
        ir_optimise(f.program, &for_speed);
        cr_assert_eq(first_of_kind(f.node, IR_INDEX)->is_in_range, length == 3);
        fixture_destroy(&f);
    }
}

Test(ir_ranges, a_subrange_is_trusted_only_with_the_assertions) {
    for (int is_assumed = 0; is_assumed < 2; is_assumed++) {
        Fixture f = fixture_create();
        f.node->inputs.items[0].has_range = true;
        f.node->inputs.items[0].high = 9;
        give(&f, ir_binary(f.base, OP_MODULO, f.x, number(&f, 10)));
        ir_optimise(f.program, &(IrPipelineOptions){.level = OPTIMISE_SPEED,
                                                    .assumes_assertions = is_assumed});
        cr_assert_eq(count_operator(f.node, OP_MODULO), !is_assumed);
        fixture_destroy(&f);
    }
}

Test(ir_ranges, an_unreachable_state_goes_with_its_registers) {
    Fixture f = fixture_create();
    const char *names[] = {"Low", "Lost", "High"};
    const IrType *type = ir_type_enum(&f.program->types, "state", (Strings){names, 3, 3});
    IrValue *low = ir_constant(f.base, type, (IrScalar){.integer = 0});
    IrValue *high = ir_constant(f.base, type, (IrScalar){.integer = 2});
    IrValue *state =
        ir_register(f.base, f.root, low, ir_select(f.base, is_positive(&f, f.x), high, low));
    IrPlace lost = {f.node, ir_clock_on(f.node, f.base.clock, state, 1), NO_SPAN};
    give(&f, ir_merge(f.base, state, (IrValue *[]){number(&f, 5), counter(&f, lost, f.root), f.x}));
    ir_optimise(f.program, &for_speed);
    cr_assert_eq(count_kind(f.node, IR_REGISTER), 1);
    expect_outputs(&f, 3, INTEGERS(1, -2, 3), INTEGERS(5, -2, 5));
    fixture_destroy(&f);
}
