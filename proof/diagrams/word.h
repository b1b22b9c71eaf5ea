// Bools, enumerations and integers as words of decision diagrams, the lowest bit first.
#pragma once

#include "ir/operators.h"
#include "proof/diagrams/bdd.h"

typedef struct {
    Bdd *bits;
    uint32_t width;
} BddWord;

// Where words are computed.
typedef struct {
    Arena *arena;
    Bdds *bdds;
} Logic;

uint32_t word_width(const IrType *type);
BddWord word_constant(Logic logic, uint32_t width, uint64_t bits);
BddWord word_select(Logic logic, Bdd condition, BddWord if_true, BddWord if_false);
// What operator_apply computes, for types other than reals.
BddWord word_apply(Logic logic, Operator op, const IrType *operand_type, const IrType *result_type,
                   BddWord left, BddWord right);

Bdd word_is(Logic logic, BddWord word, uint64_t bits);
Bdd word_is_within(Logic logic, BddWord word, bool is_signed, int64_t low, int64_t high);
