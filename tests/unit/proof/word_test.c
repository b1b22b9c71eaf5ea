// The circuits for integers against the one definition of each operator.
#include "proof/diagrams/word.h"
#include "tests/unit/ir/random_values.h"

#include "ir/interface.h"

#include <criterion/criterion.h>

static void compare(Operator op, const IrType *type, const IrType *result_type) {
    Arena *arena = arena_create();
    BddManager *bdds = bdd_manager_create(arena, 1024);
    RandomSource random = {op};
    for (int i = 0; i < 100; i++) {
        Scalar x = random_scalar(&random, type);
        Scalar y = random_scalar(&random, type);
        BddWord result = word_apply(bdds, op, type, result_type,
                                    word_constant(bdds, type->bits, (uint64_t)x.integer),
                                    word_constant(bdds, type->bits, (uint64_t)y.integer));
        Scalar expected = operator_apply(op, type, result_type, x, y);
        if (word_is(bdds, result, (uint64_t)expected.integer) != BDD_TRUE) {
            cr_assert_fail("%s on %lld and %lld, of %u bits", operator_info(op)->name,
                           (long long)x.integer, (long long)y.integer, type->bits);
        }
    }
    arena_destroy(arena);
}

Test(words, compute_what_the_operators_do) {
    IrTypes types = {.arena = arena_create()};
    for (unsigned shape = 0; shape < 8; shape++) {
        const IrType *type = ir_type_integer(&types, 8U << (shape / 2), shape % 2);
        for (int op = OP_NEGATE; op < OP_CONVERT; op++) {
            bool compares = operator_info((Operator)op)->gives == GIVES_BOOL;
            compare((Operator)op, type, compares ? ir_type_bool(&types) : type);
        }
        compare(OP_CONVERT, type, ir_type_integer(&types, 16, true));
    }
    arena_destroy(types.arena);
}
