// The whole pipeline on programs that are too large to write out. tests/ir/ has each pass alone.
#include "ir/passes/pipeline.h"
#include "support/text.h"
#include "tests/unit/ir/fixture.h"

#include <criterion/criterion.h>

static void optimise(const Fixture *f) {
    ir_optimise(f->program, &(IrPipelineOptions){.level = OPTIMISE_SPEED,
                                                 .costs = {.branch = 16, .select = 1}});
}

Test(ir_passes, an_exponential_call_tree_stays_calls) {
    Fixture f = fixture_create();
    give(&f, ir_register(f.base, f.root, number(&f, 0), f.x));
    for (int depth = 0; depth < 40; depth++) {
        IrNode *callee = f.node;
        fixture_add_node(&f, text_format(f.program->arena, "level%d", depth));
        IrValue *once = ir_result(f.base, ir_call(f.base, f.root, callee, &f.x), 0);
        give(&f, ir_result(f.base, ir_call(f.base, f.root, callee, &once), 0));
    }
    optimise(&f);
    FOR_EACH (node, f.program->nodes) {
        cr_assert_lt(node->values.count, 5000);
    }
    fixture_destroy(&f);
}

Test(ir_passes, a_long_chain_needs_no_stack) {
    Fixture f = fixture_create();
    IrValue *sum = f.x;
    for (int i = 0; i < 100000; i++) {
        sum = ir_sample(f.base, plus(f.base, sum, f.x));
    }
    give(&f, sum);
    optimise(&f);
    cr_assert_eq(count_kind(f.node, IR_SAMPLE), 0);
    expect_outputs(&f, 1, INTEGERS(2), INTEGERS(200002));
    fixture_destroy(&f);
}
