// The circuits for integers against the one definition of each operator.
#include "proof/diagrams/word.h"
#include "tests/unit/ir/random_values.h"

#include "ir/interface.h"

#include <criterion/criterion.h>

static void compare(IrOperator op, const IrType *type, const IrType *result_type) {
    Arena *arena = arena_create();
    BddManager *bdds = bdd_manager_create(arena, 1024);
    RandomSource random = {op};
    for (int i = 0; i < 100; i++) {
        IrScalar x = random_scalar(&random, type);
        IrScalar y = random_scalar(&random, type);
        BddWord result = word_apply(bdds, op, type, result_type,
                                    word_constant(bdds, type->bits, (uint64_t)x.integer),
                                    word_constant(bdds, type->bits, (uint64_t)y.integer));
        IrScalar expected = ir_operator_apply(op, type, result_type, x, y);
        if (word_is(bdds, result, (uint64_t)expected.integer) != BDD_TRUE) {
            cr_assert_fail("%s on %lld and %lld, of %u bits", ir_operator_info(op)->name,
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
            bool compares = ir_operator_info((IrOperator)op)->gives == GIVES_BOOL;
            compare((IrOperator)op, type, compares ? ir_type_bool(&types) : type);
        }
        compare(OP_CONVERT, type, ir_type_integer(&types, 16, true));
    }
    arena_destroy(types.arena);
}
