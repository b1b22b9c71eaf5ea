// Bit-blasting: bools, enumerations and integers as vectors of BDDs, the lowest bit first.
#pragma once

#include "ir/operators.h"
#include "proof/diagrams/bdd.h"

typedef struct {
    Bdd *bits;
    uint32_t width;
} BddWord;

uint32_t word_width(const IrType *type);
// Words are allocated in the arena of the diagrams.
BddWord word_constant(BddManager *bdds, uint32_t width, uint64_t bits);
BddWord word_select(BddManager *bdds, Bdd condition, BddWord if_true, BddWord if_false);
// What ir_operator_apply computes, for types other than reals.
BddWord word_apply(BddManager *bdds, IrOperator op, const IrType *operand_type,
                   const IrType *result_type, BddWord left, BddWord right);

Bdd word_is(BddManager *bdds, BddWord word, uint64_t bits);
Bdd word_is_within(BddManager *bdds, BddWord word, bool is_signed, int64_t low, int64_t high);
