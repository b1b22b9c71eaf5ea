// Types, operators, the verifier and the printer.
#include "ir/text/text.h"
#include "ir/verify.h"
#include "tests/unit/ir/fixture.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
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
        Operator op;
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
        Scalar result = operator_apply(cases[i].op, type, type, (Scalar){.integer = cases[i].left},
                                       (Scalar){.integer = cases[i].right});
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
        Scalar x = {.real = cases[i].real};
        cr_assert_eq(operator_apply(OP_CONVERT, from, to, x, x).integer, cases[i].truncated);
        cr_assert_eq(operator_apply(OP_FLOOR, from, to, x, x).integer, cases[i].floored);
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

Test(ir_print, shows_clocks_and_constants_in_place) {
    Fixture f = fixture_create();
    IrPlace slow = {f.node, ir_clock_on(f.node, f.base.clock, is_positive(&f, f.x), 1), NO_SPAN};
    give(&f, ir_lift(f.base, counter(&f, slow, f.root), f.x));
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    ir_print_program(stream, f.program);
    fclose(stream);
    cr_assert_str_eq(text, "node f(x: int32) returns (y: int32) {\n"
                           "  clock @1 = @0 when %2 is true\n"
                           "  %0: int32 = input[0]  -- x\n"
                           "  %2: bool = gt %0, 0\n"
                           "  %4: int32 = register 0, %6 on @1\n"
                           "  %6: int32 = add %4, 1 on @1\n"
                           "  %7: int32 = merge %2, %0, %4\n"
                           "  return %7\n"
                           "}\n");
    free(text);
    fixture_destroy(&f);
}
