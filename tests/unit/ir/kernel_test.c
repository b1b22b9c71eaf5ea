// Types, operators, the table of kinds, the constant folder and the verifier.
#include "ir/fold.h"
#include "ir/verify.h"
#include "tests/unit/ir/fixture.h"
#include "tests/unit/ir/random_values.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

Test(ir_type, a_record_is_interned_and_laid_out_as_in_c) {
    typedef struct {
        bool valid;
        double level;
        int16_t taps[3];
    } Sample;
    IrTypes types = {.arena = arena_create()};
    IrField fields[] = {
        {"valid", ir_type_bool(&types), 0},
        {"level", ir_type_float(&types, 64), 0},
        {"taps", ir_type_array(&types, ir_type_integer(&types, 16, true), 3), 0},
    };
    const IrType *record = ir_type_record(&types, NULL, IR_FLAVOUR_PLAIN, (IrFields){fields, 3, 3});
    cr_assert_eq(record->size, sizeof(Sample));
    cr_assert_eq(record->fields.items[2].offset, offsetof(Sample, taps));
    cr_assert_eq(record, ir_type_record(&types, NULL, IR_FLAVOUR_PLAIN, (IrFields){fields, 3, 3}));
    cr_assert_str_eq(ir_type_text(types.arena, record),
                     "{valid: bool, level: float64, taps: int16^3}");
    arena_destroy(types.arena);
}

Test(ir_operators, integer_operations_are_total) {
    static const struct {
        IrOperator op;
        int32_t left, right, result;
    } cases[] = {
        {OP_DIVIDE, 5, 0, 0},          {OP_MODULO, 5, 0, 5},
        {OP_DIVIDE, -7, 2, -3},        {OP_DIVIDE, INT32_MIN, -1, INT32_MIN},
        {OP_MODULO, INT32_MIN, -1, 0}, {OP_EUCLID_DIVIDE, -7, 2, -4},
        {OP_EUCLID_DIVIDE, -7, -2, 4}, {OP_EUCLID_MODULO, -7, -2, 1},
        {OP_SHIFT_LEFT, 1, 32, 0},     {OP_SHIFT_RIGHT, -8, 1, -4},
        {OP_SHIFT_RIGHT, -8, -1, -1},  {OP_ADD, INT32_MAX, 1, INT32_MIN},
    };
    IrTypes types = {.arena = arena_create()};
    const IrType *type = ir_type_integer(&types, 32, true);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        IrScalar result =
            ir_operator_apply(cases[i].op, type, type, (IrScalar){.integer = cases[i].left},
                              (IrScalar){.integer = cases[i].right});
        cr_assert_eq(result.integer, cases[i].result, "case %zu", i);
    }
    arena_destroy(types.arena);
}

Test(ir_operators, conversions_saturate) {
    static const struct {
        double real;
        int64_t truncated, floored;
    } cases[] = {
        {-1.5, -1, -2},
        {NAN, 0, 0},
        {0x1p63, INT64_MAX, INT64_MAX},
        {-INFINITY, INT64_MIN, INT64_MIN},
    };
    IrTypes types = {.arena = arena_create()};
    const IrType *from = ir_type_float(&types, 64);
    const IrType *to = ir_type_integer(&types, 64, true);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        IrScalar x = {.real = cases[i].real};
        cr_assert_eq(ir_operator_apply(OP_CONVERT, from, to, x, x).integer, cases[i].truncated);
        cr_assert_eq(ir_operator_apply(OP_FLOOR, from, to, x, x).integer, cases[i].floored);
    }
    arena_destroy(types.arena);
}

static void expect_fault(const Fixture *f, const char *words) {
    const char *fault = ir_verify(f->program);
    cr_assert(fault && strstr(fault, words), "the verifier says: %s", fault ? fault : "nothing");
}

Test(ir_verify, finds_wrong_types_clocks_and_cycles) {
    Fixture f = fixture_create();
    IrValue *positive = is_positive(&f, f.x);
    IrPlace slow = {f.node, ir_clock_on(f.node, f.base.clock, positive, 1), NO_SPAN};
    IrValue *sum = plus(f.base, f.x, positive);
    expect_fault(&f, "ill-typed");
    sum->operands[1] = ir_sample(slow, f.x);
    expect_fault(&f, "not available");
    sum->operands[1] = sum;
    expect_fault(&f, "cycle");
    sum->operands[1] = f.x;
    cr_assert_null(ir_verify(f.program));
    fixture_destroy(&f);
}

Test(ir_kinds, every_kind_has_a_row) {
    for (size_t kind = 0; kind < IR_KIND_COUNT; kind++) {
        cr_assert(ir_kinds[kind].name && ir_kinds[kind].traits != 0, "kind %zu", kind);
    }
}

// Whatever the folder says with one operand unknown must be what the operator gives for any value.
static size_t check_partial_folds(IrOperator op, const IrType *type, const IrType *result) {
    RandomSource random = {op};
    size_t folds = 0;
    for (int trial = 0; trial < 4000; trial++) {
        IrScalar left = random_scalar(&random, type);
        IrScalar right = random_scalar(&random, type);
        bool knows_left = trial % 2 == 0;
        IrFoldKind kind =
            ir_fold(op, type, result, knows_left ? &left : NULL, knows_left ? NULL : &right).kind;
        if (kind == IR_FOLDS_NOT) {
            continue;
        }
        IrScalar said = kind == IR_FOLDS_TO_LEFT ? left : right;
        IrScalar exact = ir_fold(op, type, result, &left, &right).scalar;
        bool are_nan = type->kind == IR_TYPE_FLOAT && isnan(said.real) && isnan(exact.real);
        cr_assert(said.integer == exact.integer || are_nan, "%s", ir_operator_info(op)->name);
        folds++;
    }
    return folds;
}

Test(ir_fold, identities_and_absorbing_elements_are_exact) {
    IrTypes types = {.arena = arena_create()};
    const IrType *scalars[] = {ir_type_bool(&types), ir_type_integer(&types, 8, true),
                               ir_type_integer(&types, 64, false), ir_type_float(&types, 64)};
    for (size_t i = 0; i < COUNT_OF(scalars); i++) {
        size_t folds = 0;
        for (IrOperator op = OP_NOT; op <= OP_FLOOR; op++) {
            const IrOperatorInfo *info = ir_operator_info(op);
            if (info->operand_count == 2 && ir_operator_takes(op, scalars[i])) {
                folds += check_partial_folds(op, scalars[i],
                                             info->gives == GIVES_BOOL ? scalars[0] : scalars[i]);
            }
        }
        cr_assert_gt(folds, 0);
    }
    arena_destroy(types.arena);
}
