#include "ir/cycles/cycles.h"
#include "support/text.h"
#include "tests/unit/ir/fixture.h"

#include <criterion/criterion.h>

static IrValue *variable(const Fixture *f, const char *name, const IrType *type) {
    IrValue *value = ir_value(f->base, IR_SAMPLE, type, 1);
    value->name = name;
    return value;
}

static bool mentions(IrValues values, const char *name) {
    FOR_EACH (value, values) {
        if (value->name && text_equal(value->name, name)) {
            return true;
        }
    }
    return false;
}

// y = f(y + x)
static void feed_back(Fixture *f) {
    IrNode *callee = f->node;
    fixture_add_node(f, "main");
    IrValue *y = variable(f, "y", f->integer);
    IrValue *sum = plus(f->base, y, f->x);
    y->operands[0] = ir_result(f->base, ir_call(f->base, f->root, callee, &sum), 0);
    give(f, y);
}

Test(ir_cycles, feedback_through_a_delay_in_a_callee) {
    Fixture f = fixture_create();
    give(&f, ir_register(f.base, f.root, number(&f, 0), f.x));
    feed_back(&f);
    cr_assert_eq(ir_remove_false_cycles(f.node).cycle.count, 0);
    cr_assert_str_eq(f.node->locals.items[0].name, "f.x");
    expect_outputs(&f, 3, INTEGERS(1, 2, 3), INTEGERS(0, 1, 3));
    fixture_destroy(&f);
}

Test(ir_cycles, a_real_cycle_names_the_variables_of_the_callee) {
    Fixture f = fixture_create();
    give(&f, f.x);
    feed_back(&f);
    IrValues cycle = ir_remove_false_cycles(f.node).cycle;
    cr_assert(mentions(cycle, "y") && mentions(cycle, "f.x"));
    fixture_destroy(&f);
}

// a = [x] | map(f, a[from .. from + 2]), where f doubles
static IrValues cycle_in_doublings(Fixture *f, uint32_t from) {
    IrNode *twice = f->node;
    give(f, plus(f->base, f->x, f->x));
    fixture_add_node(f, "main");
    IrValue *a = variable(f, "a", ir_type_array(&f->program->types, f->integer, 4));
    IrValue *cells = ir_slice(f->base, a, from, 1, 3);
    IrValue *doubled = ir_result(f->base, ir_loop(f->base, f->root, twice, &cells, 3, 0), 0);
    a->operands[0] = ir_concat(f->base, (IrValue *[]){ir_repeat(f->base, f->x, 1), doubled}, 2);
    give(f, ir_extract(f->base, a, 3));
    return ir_remove_false_cycles(f->node).cycle;
}

Test(ir_cycles, a_cell_may_read_its_neighbour_through_a_loop) {
    Fixture f = fixture_create();
    cr_assert_eq(cycle_in_doublings(&f, 0).count, 0);
    expect_outputs(&f, 2, INTEGERS(1, 5), INTEGERS(8, 40));
    fixture_destroy(&f);
}

Test(ir_cycles, a_cell_may_not_read_itself) {
    Fixture f = fixture_create();
    cr_assert(mentions(cycle_in_doublings(&f, 1), "a[1]"));
    fixture_destroy(&f);
}

// a = [x] | map(f, a[from ..]), where f adds 1
static IrCycleError remove_from_chain(Fixture *f, uint32_t length, uint32_t from, int32_t stride) {
    IrNode *successor = f->node;
    give(f, plus(f->base, f->x, number(f, 1)));
    fixture_add_node(f, "main");
    IrValue *a = variable(f, "a", ir_type_array(&f->program->types, f->integer, length + 1));
    IrValue *cells = ir_slice(f->base, a, from, stride, length);
    IrValue *rest = ir_result(f->base, ir_loop(f->base, f->root, successor, &cells, length, 0), 0);
    a->operands[0] = ir_concat(f->base, (IrValue *[]){ir_repeat(f->base, f->x, 1), rest}, 2);
    give(f, ir_extract(f->base, a, length));
    return ir_remove_false_cycles(f->node);
}

Test(ir_cycles, a_recurrence_is_one_loop_at_any_length) {
    Fixture small = fixture_create();
    Fixture large = fixture_create();
    cr_assert_eq(remove_from_chain(&small, 16, 0, 1).cycle.count, 0);
    cr_assert_eq(remove_from_chain(&large, 65536, 0, 1).cycle.count, 0);
    cr_assert_eq(count_kind(large.node, IR_LOOP), 1);
    cr_assert_eq(large.node->values.count, small.node->values.count);
    expect_outputs(&small, 2, INTEGERS(1, 5), INTEGERS(17, 21));
    expect_outputs(&large, 2, INTEGERS(1, 5), INTEGERS(65537, 65541));
    fixture_destroy(&small);
    fixture_destroy(&large);
}

Test(ir_cycles, a_real_cycle_in_a_large_array_is_found_without_splitting) {
    Fixture f = fixture_create();
    IrValues cycle = remove_from_chain(&f, 65536, 65536, -1).cycle;
    cr_assert(mentions(cycle, "a[1]") && mentions(cycle, "a[65536]"));
    cr_assert_lt(f.node->values.count, 100);
    fixture_destroy(&f);
}

Test(ir_cycles, splitting_stops_at_the_limit) {
    Fixture f = fixture_create();
    cr_assert_not_null(remove_from_chain(&f, 4000000, 4000000, -1).too_large);
    cr_assert_lt(f.node->values.count, 100);
    fixture_destroy(&f);
}

// a = [1, 2, a[0] + 10] with 7 at x
Test(ir_cycles, a_dynamic_update_splits_with_its_clamping) {
    Fixture f = fixture_create();
    const IrType *type = ir_type_array(&f.program->types, f.integer, 3);
    IrValue *a = variable(&f, "a", type);
    IrValue *last = plus(f.base, ir_extract(f.base, a, 0), number(&f, 10));
    IrValue *old = ir_build(f.base, type, (IrValue *[]){number(&f, 1), number(&f, 2), last});
    a->operands[0] = ir_update(f.base, old, f.x, number(&f, 7));
    give(&f, ir_extract(f.base, a, 2));
    cr_assert_eq(ir_remove_false_cycles(f.node).cycle.count, 0);
    expect_outputs(&f, 3, INTEGERS(-5, 1, 9), INTEGERS(17, 11, 7));
    fixture_destroy(&f);
}
