// The shape that a schedule gives the code: its switches, stores, copies and parts.
#include "tests/unit/llvm_backend/fixture.h"

#include "ir/schedule/schedule.h"

static size_t count_statements(IrSchedule schedule, IrStatementKind kind) {
    size_t count = 0;
    FOR_EACH (part, schedule.parts) {
        FOR_EACH (statement, part) {
            count += statement.kind == kind;
        }
    }
    return count;
}

// Checks the results too, since a short schedule is worth nothing if it is wrong.
static IrSchedule checked_schedule(Bench *bench) {
    bench_finish(bench);
    bench_compare_engines(bench->program, 200);
    return ir_schedule_node(bench->arena, bench->node, SIZE_MAX, 0, NULL);
}

Test(schedule, an_automaton_is_one_switch_for_each_level) {
    Bench bench = bench_create();
    const IrType *mode = bench_enumeration(&bench, "mode", 3);
    IrValue *leave = bench_input(&bench, bench.boolean);
    IrDomain *root = ir_root_domain(bench.node);
    IrValue *state =
        ir_register(bench.base, root, ir_constant(bench.base, mode, (IrScalar){0}), NULL);
    IrDomain *domains[3];
    for (uint32_t i = 0; i < 3; i++) {
        domains[i] = ir_domain_create(bench.node, root);
    }
    IrValue *counts[3];
    IrValue *nexts[3];
    for (uint32_t i = 0; i < 3; i++) {
        IrPlace arm = bench_on(bench.base, state, i);
        counts[i] = bench_counter(&bench, arm, domains[i]);
        uint32_t target = (i + 1) % 3;
        IrValue *choices[] = {state, ir_constant(arm, mode, (IrScalar){.integer = target})};
        nexts[i] = ir_merge(arm, leave, choices);
        ir_restart(bench_on(arm, leave, 1), domains[target], true);
    }
    state->operands[1] = ir_merge(bench.base, state, nexts);
    bench_output(&bench, ir_merge(bench.base, state, counts));

    IrSchedule schedule = checked_schedule(&bench);
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_SWITCH), 1 + 3);
    // Each counter, and the state where it changes.
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_UPDATE), 3 + 3);
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_ASSIGN), 0);
    arena_destroy(bench.arena);
}

Test(schedule, a_clock_is_tested_again_only_when_it_must_be) {
    Bench bench = bench_create();
    IrValue *c = bench_input(&bench, bench.boolean);
    IrValue *x = bench_input(&bench, bench.integer);
    IrPlace slow = bench_on(bench.base, c, 1);
    IrValue *count = bench_counter(&bench, slow, ir_root_domain(bench.node));
    IrValue *sum = ir_binary(bench.base, OP_ADD, ir_lift(bench.base, count, x), x);
    bench_output(&bench, sum);
    for (int i = 0; i < 5; i++) {
        bench_output(&bench, ir_lift(bench.base, ir_binary(slow, OP_MULTIPLY, sum, count), x));
    }
    cr_assert_eq(count_statements(checked_schedule(&bench), IR_STATEMENT_SWITCH), 2);
    arena_destroy(bench.arena);
}

Test(schedule, an_absent_output_is_not_stored) {
    Bench bench = bench_create();
    IrPlace slow = bench_on(bench.base, bench_input(&bench, bench.boolean), 1);
    IrValue *count = bench_counter(&bench, slow, ir_root_domain(bench.node));
    bench_output(&bench, ir_lift(bench.base, count, NULL));
    bench_finish(&bench);
    IrSchedule schedule = ir_schedule_node(bench.arena, bench.node, SIZE_MAX, 0, NULL);
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_CASE), 1);
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_OUTPUT), 1);
    arena_destroy(bench.arena);
}

Test(schedule, restarts_reach_state_that_is_inactive) {
    Bench bench = bench_create();
    IrDomain *outer = ir_domain_create(bench.node, ir_root_domain(bench.node));
    IrDomain *inner = ir_domain_create(bench.node, outer);
    IrPlace slow = bench_on(bench.base, bench_input(&bench, bench.boolean), 1);
    bench_output(&bench,
                 ir_lift(bench.base, bench_counter(&bench, slow, inner), bench_number(&bench, -1)));
    bench_output(&bench, bench_counter(&bench, bench.base, outer));
    const IrType *rare = bench_enumeration(&bench, "rare", 7);
    ir_restart(bench_on(bench.base, bench_input(&bench, rare), 0), outer, false);
    ir_restart(bench_on(bench.base, bench_input(&bench, rare), 0), outer, true);
    ir_restart(bench_on(slow, bench_input(&bench, rare), 0), inner, true);
    checked_schedule(&bench);
    arena_destroy(bench.arena);
}

Test(schedule, arrays_are_copied_only_to_swap_them) {
    Bench bench = bench_create();
    IrValue *input = bench_input(&bench, ir_type_array(&bench.program->types, bench.integer, 40));
    IrDomain *root = ir_root_domain(bench.node);
    IrValue *ones = ir_repeat(bench.base, bench_number(&bench, 1), 40);
    IrValue *once = ir_register(bench.base, root, ones, input);
    IrValue *twice = ir_register(bench.base, root, ones, once);
    IrValue *left = ir_register(bench.base, root, ones, NULL);
    IrValue *right = ir_register(bench.base, root, ir_nil(bench.base, input->type), left);
    left->operands[1] = right;
    bench_output(&bench, ir_slice(bench.base, twice, 3, 1, 5));
    bench_output(&bench, left);

    const IrValueFacts *facts = checked_schedule(&bench).facts;
    cr_assert(!facts[once->id].needs_copy && !facts[twice->id].needs_copy);
    cr_assert_neq(facts[left->id].needs_copy, facts[right->id].needs_copy);
    arena_destroy(bench.arena);
}

Test(schedule, a_long_chain_is_cut_into_parts) {
    Bench bench = bench_create();
    IrValue *sum = bench_input(&bench, bench.integer);
    for (int i = 0; i < 100000; i++) {
        sum = ir_binary(bench.base, OP_ADD, sum, sum);
    }
    bench_output(&bench, sum);
    IrSchedule schedule = ir_schedule_node(bench.arena, bench.node, 1000, 0, NULL);
    cr_assert_eq(schedule.parts.count, 101);
    cr_assert_eq(count_statements(schedule, IR_STATEMENT_COMPUTE), 100001);
    arena_destroy(bench.arena);
}
