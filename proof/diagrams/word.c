// The circuits are the schoolbook ones: a ripple adder, shift and add, restoring division.
#include "proof/diagrams/word.h"

#include "support/numbers.h"

uint32_t word_width(const IrType *type) {
    if (type->kind == IR_TYPE_INTEGER) {
        return type->bits;
    }
    uint32_t count = ir_type_case_count(type);
    return count > 2 ? bits_for(count) : 1;
}

BddWord word_constant(Logic logic, uint32_t width, uint64_t bits) {
    BddWord word = {NEW_ARRAY(logic.arena, Bdd, width), width};
    for (uint32_t i = 0; i < width && i < 64; i++) {
        word.bits[i] = (bits >> i) & 1;
    }
    return word;
}

static BddWord word_of_bit(Logic logic, Bdd bit) {
    return (BddWord){arena_copy(logic.arena, &bit, sizeof bit), 1};
}

BddWord word_select(Logic logic, Bdd condition, BddWord if_true, BddWord if_false) {
    BddWord result = word_constant(logic, if_true.width, 0);
    for (uint32_t i = 0; i < result.width; i++) {
        result.bits[i] = bdd_if(logic.bdds, condition, if_true.bits[i], if_false.bits[i]);
    }
    return result;
}

static BddWord bitwise(Logic logic, Bdd (*combine)(Bdds *, Bdd, Bdd), BddWord left, BddWord right) {
    BddWord result = word_constant(logic, left.width, 0);
    for (uint32_t i = 0; i < result.width; i++) {
        result.bits[i] = combine(logic.bdds, left.bits[i], right.bits[i]);
    }
    return result;
}

static Bdd sign_of(BddWord word, bool is_signed) {
    return is_signed ? word.bits[word.width - 1] : BDD_FALSE;
}

// The `width` bits from `first` on. There are zeros below the word, and `above` above it.
static BddWord window(Logic logic, BddWord word, int64_t first, uint32_t width, Bdd above) {
    BddWord result = word_constant(logic, width, 0);
    for (uint32_t i = 0; i < width; i++) {
        if (first + i >= 0) {
            result.bits[i] = first + i < word.width ? word.bits[first + i] : above;
        }
    }
    return result;
}

static BddWord add(Logic logic, BddWord left, BddWord right, bool subtracts) {
    BddWord sum = word_constant(logic, left.width, 0);
    Bdd carry = subtracts;
    for (uint32_t i = 0; i < sum.width; i++) {
        Bdd differs = (subtracts ? bdd_same : bdd_xor)(logic.bdds, left.bits[i], right.bits[i]);
        sum.bits[i] = bdd_xor(logic.bdds, differs, carry);
        carry = bdd_if(logic.bdds, differs, carry, left.bits[i]);
    }
    return sum;
}

static BddWord negate_if(Logic logic, Bdd condition, BddWord word) {
    if (condition == BDD_FALSE) {
        return word;
    }
    BddWord negation = add(logic, word_constant(logic, word.width, 0), word, true);
    return word_select(logic, condition, negation, word);
}

static Bdd is_equal(Logic logic, BddWord left, BddWord right) {
    Bdd result = BDD_TRUE;
    for (uint32_t i = 0; i < left.width; i++) {
        result = bdd_and(logic.bdds, bdd_same(logic.bdds, left.bits[i], right.bits[i]), result);
    }
    return result;
}

static Bdd is_less(Logic logic, BddWord left, BddWord right, bool is_signed) {
    Bdd result = BDD_FALSE;
    for (uint32_t i = 0; i < left.width; i++) {
        Bdd if_different = is_signed && i + 1 == left.width ? left.bits[i] : right.bits[i];
        result = bdd_if(logic.bdds, bdd_xor(logic.bdds, left.bits[i], right.bits[i]), if_different,
                        result);
    }
    return result;
}

Bdd word_is(Logic logic, BddWord word, uint64_t bits) {
    Bdd result = BDD_TRUE;
    for (uint32_t i = 0; i < word.width; i++) {
        result = ((bits >> i) & 1 ? bdd_and : bdd_without)(logic.bdds, result, word.bits[i]);
    }
    return result;
}

Bdd word_is_within(Logic logic, BddWord word, bool is_signed, int64_t low, int64_t high) {
    Bdd is_below = is_less(logic, word, word_constant(logic, word.width, (uint64_t)low), is_signed);
    Bdd is_above =
        is_less(logic, word_constant(logic, word.width, (uint64_t)high), word, is_signed);
    return bdd_not(logic.bdds, bdd_or(logic.bdds, is_below, is_above));
}

static bool is_constant(BddWord word) {
    for (uint32_t i = 0; i < word.width; i++) {
        if (word.bits[i] > BDD_TRUE) {
            return false;
        }
    }
    return true;
}

// A constant factor costs an addition for each one in its magnitude.
static BddWord multiply(Logic logic, BddWord left, BddWord right) {
    if (is_constant(left) && !is_constant(right)) {
        return multiply(logic, right, left);
    }
    Bdd is_negative = sign_of(right, is_constant(right));
    BddWord factor = negate_if(logic, is_negative, right);
    BddWord product = word_constant(logic, left.width, 0);
    for (uint32_t i = 0; i < factor.width; i++) {
        if (factor.bits[i] != BDD_FALSE) {
            BddWord shifted = window(logic, left, -(int64_t)i, left.width, BDD_FALSE);
            product =
                word_select(logic, factor.bits[i], add(logic, product, shifted, false), product);
        }
    }
    return negate_if(logic, is_negative, product);
}

typedef struct {
    BddWord quotient;
    BddWord remainder;
} Division;

static Division divide_magnitudes(Logic logic, BddWord left, BddWord right) {
    uint32_t width = left.width;
    BddWord divisor = window(logic, right, 0, width + 1, BDD_FALSE);
    BddWord quotient = word_constant(logic, width, 0);
    BddWord rest = word_constant(logic, width + 1, 0);
    for (uint32_t i = width; i-- > 0;) {
        rest = window(logic, rest, -1, width + 1, BDD_FALSE);
        rest.bits[0] = left.bits[i];
        quotient.bits[i] = bdd_not(logic.bdds, is_less(logic, rest, divisor, false));
        rest = word_select(logic, quotient.bits[i], add(logic, rest, divisor, true), rest);
    }
    return (Division){quotient, window(logic, rest, 0, width, BDD_FALSE)};
}

static Division divide(Logic logic, BddWord left, BddWord right, bool is_signed,
                       bool is_euclidean) {
    Bdd left_sign = sign_of(left, is_signed);
    Bdd right_sign = sign_of(right, is_signed);
    BddWord magnitude = negate_if(logic, right_sign, right);
    Division result = divide_magnitudes(logic, negate_if(logic, left_sign, left), magnitude);
    BddWord rest = negate_if(logic, left_sign, result.remainder);
    BddWord quotient = result.quotient;
    if (is_euclidean) {
        Bdd is_negative = sign_of(rest, is_signed);
        BddWord one_more = add(logic, quotient, word_constant(logic, left.width, 1), false);
        quotient = word_select(logic, is_negative, one_more, quotient);
        rest = word_select(logic, is_negative, add(logic, rest, magnitude, false), rest);
    }
    quotient = negate_if(logic, bdd_xor(logic.bdds, left_sign, right_sign), quotient);
    BddWord zero = word_constant(logic, left.width, 0);
    return (Division){word_select(logic, word_is(logic, right, 0), zero, quotient), rest};
}

static BddWord shift(Logic logic, BddWord word, BddWord count, int direction, Bdd above) {
    for (uint32_t i = 0; i < count.width; i++) {
        int64_t distance = i < bits_for(word.width) ? INT64_C(1) << i : word.width;
        BddWord shifted = window(logic, word, direction * distance, word.width, above);
        word = word_select(logic, count.bits[i], shifted, word);
    }
    return word;
}

BddWord word_apply(Logic logic, Operator op, const IrType *operand_type, const IrType *result_type,
                   BddWord left, BddWord right) {
    bool is_signed = operand_type->kind == IR_TYPE_INTEGER && operand_type->is_signed;
    switch (op) {
    case OP_NOT:
    case OP_BIT_NOT:
        return bitwise(logic, bdd_same, left, word_constant(logic, left.width, 0));
    case OP_AND:
    case OP_BIT_AND:
        return bitwise(logic, bdd_and, left, right);
    case OP_OR:
    case OP_BIT_OR:
        return bitwise(logic, bdd_or, left, right);
    case OP_XOR:
    case OP_BIT_XOR:
        return bitwise(logic, bdd_xor, left, right);
    case OP_NEGATE:
        return negate_if(logic, BDD_TRUE, left);
    case OP_ADD:
    case OP_SUBTRACT:
        return add(logic, left, right, op == OP_SUBTRACT);
    case OP_MULTIPLY:
        return multiply(logic, left, right);
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        return divide(logic, left, right, is_signed, op == OP_EUCLID_DIVIDE).quotient;
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return divide(logic, left, right, is_signed, op == OP_EUCLID_MODULO).remainder;
    case OP_SHIFT_LEFT:
        return shift(logic, left, right, -1, BDD_FALSE);
    case OP_SHIFT_RIGHT:
        return shift(logic, left, right, 1, sign_of(left, is_signed));
    case OP_EQUAL:
        return word_of_bit(logic, is_equal(logic, left, right));
    case OP_NOT_EQUAL:
        return word_of_bit(logic, bdd_not(logic.bdds, is_equal(logic, left, right)));
    case OP_LESS:
        return word_of_bit(logic, is_less(logic, left, right, is_signed));
    case OP_LESS_EQUAL:
        return word_of_bit(logic, bdd_not(logic.bdds, is_less(logic, right, left, is_signed)));
    case OP_GREATER:
        return word_of_bit(logic, is_less(logic, right, left, is_signed));
    case OP_GREATER_EQUAL:
        return word_of_bit(logic, bdd_not(logic.bdds, is_less(logic, left, right, is_signed)));
    case OP_CONVERT:
    case OP_FLOOR:
        break;
    }
    return window(logic, left, 0, word_width(result_type), sign_of(left, is_signed));
}
