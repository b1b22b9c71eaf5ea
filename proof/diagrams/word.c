// The circuits are the schoolbook ones: a ripple-carry adder, a shift-and-add multiplier, restoring
// division and a barrel shifter.
#include "proof/diagrams/word.h"

#include "support/numbers.h"

uint32_t word_width(const IrType *type) {
    if (type->kind == IR_TYPE_INTEGER) {
        return type->bits;
    }
    uint32_t count = ir_type_case_count(type);
    return count > 2 ? bits_for(count) : 1;
}

BddWord word_constant(BddManager *bdds, uint32_t width, uint64_t bits) {
    BddWord word = {NEW_ARRAY(bdd_arena(bdds), Bdd, width), width};
    for (uint32_t i = 0; i < width && i < 64; i++) {
        word.bits[i] = (bits >> i) & 1;
    }
    return word;
}

static BddWord word_of_bit(BddManager *bdds, Bdd bit) {
    return (BddWord){arena_copy(bdd_arena(bdds), &bit, sizeof bit), 1};
}

BddWord word_select(BddManager *bdds, Bdd condition, BddWord if_true, BddWord if_false) {
    BddWord result = word_constant(bdds, if_true.width, 0);
    for (uint32_t i = 0; i < result.width; i++) {
        result.bits[i] = bdd_ite(bdds, condition, if_true.bits[i], if_false.bits[i]);
    }
    return result;
}

static BddWord bitwise(BddManager *bdds, Bdd (*combine)(BddManager *, Bdd, Bdd), BddWord left,
                       BddWord right) {
    BddWord result = word_constant(bdds, left.width, 0);
    for (uint32_t i = 0; i < result.width; i++) {
        result.bits[i] = combine(bdds, left.bits[i], right.bits[i]);
    }
    return result;
}

static Bdd sign_of(BddWord word, bool is_signed) {
    return is_signed ? word.bits[word.width - 1] : BDD_FALSE;
}

// The `width` bits from `first` on. There are zeros below the word, and `above` above it.
static BddWord window(BddManager *bdds, BddWord word, int64_t first, uint32_t width, Bdd above) {
    BddWord result = word_constant(bdds, width, 0);
    for (uint32_t i = 0; i < width; i++) {
        if (first + i >= 0) {
            result.bits[i] = first + i < word.width ? word.bits[first + i] : above;
        }
    }
    return result;
}

// Subtraction adds the complement and a carry of 1. Where the two bits added are equal, the carry
// out is that bit; where they differ, it is the carry in.
static BddWord add(BddManager *bdds, BddWord left, BddWord right, bool subtracts) {
    BddWord sum = word_constant(bdds, left.width, 0);
    Bdd carry = subtracts;
    for (uint32_t i = 0; i < sum.width; i++) {
        Bdd differs = (subtracts ? bdd_iff : bdd_xor)(bdds, left.bits[i], right.bits[i]);
        sum.bits[i] = bdd_xor(bdds, differs, carry);
        carry = bdd_ite(bdds, differs, carry, left.bits[i]);
    }
    return sum;
}

static BddWord negate_if(BddManager *bdds, Bdd condition, BddWord word) {
    if (condition == BDD_FALSE) {
        return word;
    }
    BddWord negation = add(bdds, word_constant(bdds, word.width, 0), word, true);
    return word_select(bdds, condition, negation, word);
}

static Bdd is_equal(BddManager *bdds, BddWord left, BddWord right) {
    Bdd result = BDD_TRUE;
    for (uint32_t i = 0; i < left.width; i++) {
        result = bdd_and(bdds, bdd_iff(bdds, left.bits[i], right.bits[i]), result);
    }
    return result;
}

// The highest bit that differs decides, and a sign bit counts the other way.
static Bdd is_less(BddManager *bdds, BddWord left, BddWord right, bool is_signed) {
    Bdd result = BDD_FALSE;
    for (uint32_t i = 0; i < left.width; i++) {
        Bdd if_different = is_signed && i + 1 == left.width ? left.bits[i] : right.bits[i];
        result = bdd_ite(bdds, bdd_xor(bdds, left.bits[i], right.bits[i]), if_different, result);
    }
    return result;
}

Bdd word_is(BddManager *bdds, BddWord word, uint64_t bits) {
    Bdd result = BDD_TRUE;
    for (uint32_t i = 0; i < word.width; i++) {
        result = ((bits >> i) & 1 ? bdd_and : bdd_without)(bdds, result, word.bits[i]);
    }
    return result;
}

Bdd word_is_within(BddManager *bdds, BddWord word, bool is_signed, int64_t low, int64_t high) {
    Bdd is_below = is_less(bdds, word, word_constant(bdds, word.width, (uint64_t)low), is_signed);
    Bdd is_above = is_less(bdds, word_constant(bdds, word.width, (uint64_t)high), word, is_signed);
    return bdd_not(bdds, bdd_or(bdds, is_below, is_above));
}

static bool is_constant(BddWord word) {
    for (uint32_t i = 0; i < word.width; i++) {
        if (word.bits[i] > BDD_TRUE) {
            return false;
        }
    }
    return true;
}

// A constant factor costs an addition for each bit that is set in it, so it goes on the right, and
// a negative one is negated first.
static BddWord multiply(BddManager *bdds, BddWord left, BddWord right) {
    if (is_constant(left) && !is_constant(right)) {
        return multiply(bdds, right, left);
    }
    Bdd is_negative = sign_of(right, is_constant(right));
    BddWord factor = negate_if(bdds, is_negative, right);
    BddWord product = word_constant(bdds, left.width, 0);
    for (uint32_t i = 0; i < factor.width; i++) {
        if (factor.bits[i] != BDD_FALSE) {
            BddWord shifted = window(bdds, left, -(int64_t)i, left.width, BDD_FALSE);
            product =
                word_select(bdds, factor.bits[i], add(bdds, product, shifted, false), product);
        }
    }
    return negate_if(bdds, is_negative, product);
}

typedef struct {
    BddWord quotient;
    BddWord remainder;
} Division;

static Division divide_magnitudes(BddManager *bdds, BddWord left, BddWord right) {
    uint32_t width = left.width;
    // The partial remainder needs one more bit than the operands, once it is shifted.
    BddWord divisor = window(bdds, right, 0, width + 1, BDD_FALSE);
    BddWord quotient = word_constant(bdds, width, 0);
    BddWord rest = word_constant(bdds, width + 1, 0);
    for (uint32_t i = width; i-- > 0;) {
        rest = window(bdds, rest, -1, width + 1, BDD_FALSE);
        rest.bits[0] = left.bits[i];
        quotient.bits[i] = bdd_not(bdds, is_less(bdds, rest, divisor, false));
        rest = word_select(bdds, quotient.bits[i], add(bdds, rest, divisor, true), rest);
    }
    return (Division){quotient, window(bdds, rest, 0, width, BDD_FALSE)};
}

// Dividing magnitudes by zero leaves the dividend as the remainder, which is `x mod 0`. Only the
// quotient has to be set to zero.
static Division divide(BddManager *bdds, BddWord left, BddWord right, bool is_signed,
                       bool is_euclidean) {
    Bdd left_sign = sign_of(left, is_signed);
    Bdd right_sign = sign_of(right, is_signed);
    BddWord magnitude = negate_if(bdds, right_sign, right);
    Division result = divide_magnitudes(bdds, negate_if(bdds, left_sign, left), magnitude);
    BddWord rest = negate_if(bdds, left_sign, result.remainder);
    BddWord quotient = result.quotient;
    if (is_euclidean) {
        Bdd is_negative = sign_of(rest, is_signed);
        BddWord one_more = add(bdds, quotient, word_constant(bdds, left.width, 1), false);
        quotient = word_select(bdds, is_negative, one_more, quotient);
        rest = word_select(bdds, is_negative, add(bdds, rest, magnitude, false), rest);
    }
    quotient = negate_if(bdds, bdd_xor(bdds, left_sign, right_sign), quotient);
    BddWord zero = word_constant(bdds, left.width, 0);
    return (Division){word_select(bdds, word_is(bdds, right, 0), zero, quotient), rest};
}

// One stage for each bit of the count. A bit worth the width or more shifts the whole word out.
static BddWord shift(BddManager *bdds, BddWord word, BddWord count, int direction, Bdd above) {
    for (uint32_t i = 0; i < count.width; i++) {
        int64_t distance = i < bits_for(word.width) ? INT64_C(1) << i : word.width;
        BddWord shifted = window(bdds, word, direction * distance, word.width, above);
        word = word_select(bdds, count.bits[i], shifted, word);
    }
    return word;
}

BddWord word_apply(BddManager *bdds, IrOperator op, const IrType *operand_type,
                   const IrType *result_type, BddWord left, BddWord right) {
    bool is_signed = operand_type->kind == IR_TYPE_INTEGER && operand_type->is_signed;
    switch (op) {
    case OP_NOT:
    case OP_BIT_NOT:
        return bitwise(bdds, bdd_iff, left, word_constant(bdds, left.width, 0));
    case OP_AND:
    case OP_BIT_AND:
        return bitwise(bdds, bdd_and, left, right);
    case OP_OR:
    case OP_BIT_OR:
        return bitwise(bdds, bdd_or, left, right);
    case OP_XOR:
    case OP_BIT_XOR:
        return bitwise(bdds, bdd_xor, left, right);
    case OP_NEGATE:
        return negate_if(bdds, BDD_TRUE, left);
    case OP_ADD:
    case OP_SUBTRACT:
        return add(bdds, left, right, op == OP_SUBTRACT);
    case OP_MULTIPLY:
        return multiply(bdds, left, right);
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        return divide(bdds, left, right, is_signed, op == OP_EUCLID_DIVIDE).quotient;
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return divide(bdds, left, right, is_signed, op == OP_EUCLID_MODULO).remainder;
    case OP_SHIFT_LEFT:
        return shift(bdds, left, right, -1, BDD_FALSE);
    case OP_SHIFT_RIGHT:
        return shift(bdds, left, right, 1, sign_of(left, is_signed));
    case OP_EQUAL:
        return word_of_bit(bdds, is_equal(bdds, left, right));
    case OP_NOT_EQUAL:
        return word_of_bit(bdds, bdd_not(bdds, is_equal(bdds, left, right)));
    case OP_LESS:
        return word_of_bit(bdds, is_less(bdds, left, right, is_signed));
    case OP_LESS_EQUAL:
        return word_of_bit(bdds, bdd_not(bdds, is_less(bdds, right, left, is_signed)));
    case OP_GREATER:
        return word_of_bit(bdds, is_less(bdds, right, left, is_signed));
    case OP_GREATER_EQUAL:
        return word_of_bit(bdds, bdd_not(bdds, is_less(bdds, left, right, is_signed)));
    case OP_CONVERT:
    case OP_FLOOR:
        break;
    }
    // A conversion truncates, or extends with the sign.
    return window(bdds, left, 0, word_width(result_type), sign_of(left, is_signed));
}
