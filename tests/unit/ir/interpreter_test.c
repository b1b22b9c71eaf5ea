#include "ir/instrument/instrument.h"
#include "tests/unit/ir/fixture.h"

#include <criterion/criterion.h>

static IrPlace when(const Fixture *f, IrValue *condition) {
    return (IrPlace){f->node, ir_clock_on(f->node, f->base.clock, condition, 1), NO_SPAN};
}

// Counts the positive inputs, and is restarted by a negative one, when its clock is not active.
Test(ir_interpreter, a_restart_reaches_inactive_state_in_a_callee) {
    Fixture f = fixture_create();
    IrNode *count = f.node;
    give(&f, counter(&f, f.base, f.root));
    fixture_add_node(&f, "main");
    IrDomain *outer = ir_domain_create(f.node, f.root);
    ir_restart(when(&f, ir_binary(f.base, OP_LESS, f.x, number(&f, 0))), outer, false);
    IrPlace active = when(&f, is_positive(&f, f.x));
    IrValue *call = ir_call(active, ir_domain_create(f.node, outer), count, &f.x);
    give(&f, ir_lift(f.base, ir_result(active, call, 0), number(&f, -1)));
    expect_outputs(&f, 6, INTEGERS(1, 1, 0, 1, -1, 1), INTEGERS(0, 1, -1, 2, -1, 0));
    fixture_destroy(&f);
}

Test(ir_interpreter, a_deferred_restart_shows_at_the_next_step) {
    for (int is_deferred = 0; is_deferred < 2; is_deferred++) {
        Fixture f = fixture_create();
        IrDomain *domain = ir_domain_create(f.node, f.root);
        give(&f, counter(&f, f.base, domain));
        ir_restart(when(&f, is_positive(&f, f.x)), domain, is_deferred);
        expect_outputs(&f, 4, INTEGERS(0, 0, 1, 0),
                       is_deferred ? INTEGERS(0, 1, 2, 0) : INTEGERS(0, 1, 0, 1));
        fixture_destroy(&f);
    }
}

Test(ir_interpreter, each_iteration_has_its_own_state) {
    Fixture f = fixture_create();
    IrNode *body = f.node;
    give(&f, plus(f.base, f.x, counter(&f, f.base, f.root)));
    fixture_add_node(&f, "main");
    give(&f, ir_result(f.base, ir_loop(f.base, f.root, body, &f.x, 4, 1), 0));
    expect_outputs(&f, 3, INTEGERS(100, 100, 100), INTEGERS(100, 104, 108));
    fixture_destroy(&f);
}

Test(ir_interpreter, false_absorbs_nil_and_nil_is_not_judged) {
    Fixture f = fixture_create();
    IrValue *before = ir_register(f.base, f.root, ir_nil(f.base, f.integer), f.x);
    IrValue *both = ir_binary(f.base, OP_AND, is_positive(&f, before), is_positive(&f, f.x));
    give(&f, ir_convert(f.base, OP_CONVERT, both, f.integer));
    ir_assert(f.base, both);
    IrInterpreter *interpreter = fixture_interpreter(&f);
    int32_t y = 0;
    IrStepReport report = ir_interpreter_step(interpreter, INTEGERS(1), &y);
    cr_assert(report.is_nil[0] && !report.assertion_failed);
    ir_interpreter_reset(interpreter);
    report = ir_interpreter_step(interpreter, INTEGERS(0), &y);
    cr_assert(!report.is_nil[0] && report.assertion_failed);
    fixture_destroy(&f);
}

Test(ir_interpreter, a_division_by_zero_is_reported_only_at_an_output) {
    Fixture f = fixture_create();
    IrValue *quotient = ir_binary(f.base, OP_DIVIDE, number(&f, 6), f.x);
    give(&f, ir_select(f.base, is_positive(&f, f.x), quotient, number(&f, 9)));
    give(&f, plus(f.base, quotient, number(&f, 1)));
    IrInterpreter *interpreter = fixture_interpreter(&f);
    int32_t y[2];
    cr_assert_null(ir_interpreter_step(interpreter, INTEGERS(2), y).partial.what);
    IrStepReport report = ir_interpreter_step(interpreter, INTEGERS(0), y);
    cr_assert_str_eq(report.partial.what, "a division by zero");
    cr_assert_eq(report.partial.output, 1);
    cr_assert_arr_eq(y, INTEGERS(9, 1), sizeof y);
    fixture_destroy(&f);
}

static void accumulate(void *context, const IrExternalCall *call) {
    int32_t *total = context;
    *total = (call->is_first ? 0 : *total) + *(const int32_t *)call->arguments[0];
    *(int32_t *)call->results[0] = *total;
}

Test(ir_interpreter, an_external_node_learns_of_a_reset) {
    Fixture f = fixture_create();
    IrNode *external = f.node;
    external->linkage = IR_EXTERN_NODE;
    give(&f, ir_undefined(f.base, f.integer));
    fixture_add_node(&f, "main");
    give(&f, ir_result(f.base, ir_call(f.base, f.root, external, &f.x), 0));
    int32_t total = 99;
    int32_t y = 0;
    IrInterpreter *interpreter = ir_interpreter_create(
        f.program->arena, f.program, (IrInterpreterExternals){accumulate, &total});
    ir_interpreter_step(interpreter, INTEGERS(2), &y);
    ir_interpreter_step(interpreter, INTEGERS(3), &y);
    cr_assert_eq(y, 5);
    ir_interpreter_reset(interpreter);
    ir_interpreter_step(interpreter, INTEGERS(4), &y);
    cr_assert_eq(y, 4);
    fixture_destroy(&f);
}

Test(ir_observe, a_slow_local_comes_with_its_presence) {
    Fixture f = fixture_create();
    IrPlace active = when(&f, is_positive(&f, f.x));
    PUSH(f.program->arena, f.node->locals,
         (IrVariable){.name = "twice", .value = plus(active, f.x, f.x), .clock = active.clock});
    give(&f, f.x);
    IrObserved twice = ir_observe(f.program, true).variables.items[2];
    cr_assert(twice.role == IR_ROLE_LOCAL && twice.has_presence);
    IrInterpreter *interpreter = fixture_interpreter(&f);
    unsigned char out[3 * sizeof(int32_t)];
    ir_interpreter_step(interpreter, INTEGERS(4), out);
    cr_assert(out[twice.presence_offset]);
    cr_assert_eq(ir_load_scalar(f.integer, out + twice.offset).integer, 8);
    ir_interpreter_step(interpreter, INTEGERS(0), out);
    cr_assert_not(out[twice.presence_offset]);
    fixture_destroy(&f);
}
