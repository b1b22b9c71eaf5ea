// Refines abstract values by the outcome of a branch: from the condition code back to the operands
// of the comparison or the test that set the flags.
#include "llvm_backend/timing/paths/path.h"

// A set of the 16 combinations of the flags N, Z, C and V is a 16-bit mask. These are the sets in
// which each flag is 1.
enum {
    WITH_N = 0xFF00,
    WITH_Z = 0xF0F0,
    WITH_C = 0xCCCC,
    WITH_V = 0xAAAA,
};

// The combinations in which the condition holds. Conditions come in pairs of opposites, so the
// table has only the first of each pair.
static uint16_t combinations_for(ConditionCode condition) {
    static const uint16_t of_first_in_pair[] = {
        WITH_Z,
        WITH_C,
        WITH_N,
        WITH_V,
        WITH_C & ~WITH_Z,
        UINT16_MAX & ~(WITH_N ^ WITH_V),
        UINT16_MAX & ~(WITH_N ^ WITH_V) & ~WITH_Z,
        UINT16_MAX,
    };
    uint16_t combinations = of_first_in_pair[condition / 2];
    return condition % 2 ? (uint16_t)~combinations : combinations;
}

// Recognises the operations whose flags say something about their operands. A subtraction is a
// comparison. Adding a constant sets the flags as a comparison with its negation does, except for 0
// and 2^31, which are their own negations. A left shift sets Z as a test of the bits that stay
// does.
AbstractFlags flags_after(MicroOpKind kind, AbstractValue left, AbstractValue right,
                          AbstractValue result) {
    AbstractFlags flags = {.possible = UINT16_MAX, .left = left, .right = right, .result = result};
    if (kind == UOP_SUBTRACT) {
        flags.is_comparison = true;
    } else if (!value_is_number(right)) {
        return flags;
    } else if (kind == UOP_ADD && right.low != 0 && right.low != SIGN_BIT) {
        flags.is_comparison = true;
        flags.right = value_exact(BASE_NONE, -right.low);
    } else if (kind == UOP_AND) {
        flags.is_test = true;
    } else if (kind == UOP_SHIFT_LEFT && right.low < WORD_BITS) {
        flags.is_test = true;
        flags.right = value_exact(BASE_NONE, UINT32_MAX >> right.low);
    }
    return flags;
}

// Without a path, it only tests whether the value can meet the fact.
static bool assume_fact(PathState *path, AbstractValue value, AbstractValue fact) {
    return path ? path_assume(path, value, fact) : value_meet(&value, fact);
}

// An exact `other` confines the value to the wrapped interval of all the other words.
static bool assume_different(PathState *path, AbstractValue value, AbstractValue other) {
    return !value_is_exact(other) ||
           assume_fact(path, value, value_range(other.low + 1, other.low - 1));
}

// Assumes `lesser + gap <= greater`, where the gap is 0 or 1. `bias` is SIGN_BIT for a signed
// comparison, and 0 for an unsigned one.
static bool assume_order(PathState *path, AbstractValue lesser, AbstractValue greater, uint32_t gap,
                         uint32_t bias) {
    if (lesser.base != BASE_NONE) { // no object wraps around, so addresses compare as offsets do
        bool is_near = value_is_exact(lesser) && value_is_exact(greater) && bias == 0;
        return !is_near || (int64_t)(int32_t)lesser.low + gap <= (int32_t)greater.low;
    }
    uint32_t least = value_least(lesser, bias);
    uint32_t greatest = value_greatest(greater, bias);
    return (uint64_t)least + gap <= greatest &&
           assume_fact(path, lesser, value_range(bias, greatest - gap - bias)) &&
           assume_fact(path, greater, value_range(least + gap - bias, UINT32_MAX - bias));
}

bool assume_comparison(PathState *path, ConditionCode condition, AbstractValue left,
                       AbstractValue right) {
    // Words that share a symbol are equal just if their deltas are. Their order does not follow,
    // since either may wrap.
    if (left.symbol && left.symbol == right.symbol && condition <= IF_NOT_EQUAL) {
        return (left.delta == right.delta) == (condition == IF_EQUAL);
    }
    // Nothing is known of where regions lie relative to each other, so both outcomes stay feasible.
    if (left.base != right.base || left.base >= BASE_CASE) {
        return true;
    }
    switch (condition) {
    case IF_EQUAL:
        return assume_fact(path, left, right) && assume_fact(path, right, left);
    case IF_NOT_EQUAL:
        return assume_different(path, left, right) && assume_different(path, right, left);
    case IF_BELOW:
    case IF_NOT_ABOVE:
        return assume_order(path, left, right, condition == IF_BELOW, 0);
    case IF_ABOVE:
    case IF_NOT_BELOW:
        return assume_order(path, right, left, condition == IF_ABOVE, 0);
    case IF_LESS:
    case IF_NOT_GREATER:
        return assume_order(path, left, right, condition == IF_LESS, SIGN_BIT);
    case IF_GREATER:
    case IF_NOT_LESS:
        return assume_order(path, right, left, condition == IF_GREATER, SIGN_BIT);
    case IF_NEGATIVE:
    case IF_NOT_NEGATIVE:
    case IF_OVERFLOW:
    case IF_NO_OVERFLOW:
    case IF_ALWAYS:
        break;
    }
    return true;
}

// Whatever operation set the flags, N and Z give the sign of its result and whether it is zero.
static bool assume_result(PathState *path, AbstractValue result, ConditionCode condition) {
    AbstractValue zero = value_exact(BASE_NONE, 0);
    if (condition == IF_NEGATIVE || condition == IF_NOT_NEGATIVE) {
        return assume_comparison(path, condition == IF_NEGATIVE ? IF_LESS : IF_NOT_LESS, result,
                                 zero);
    }
    return condition > IF_NOT_EQUAL || assume_comparison(path, condition, result, zero);
}

// If the test gave zero, all the bits of the mask are clear in the value. If it did not, and only
// one of those bits can be set, then that bit is set.
static bool assume_test(PathState *path, AbstractValue value, uint32_t mask,
                        ConditionCode condition) {
    AbstractValue fact = value_unknown(BASE_NONE);
    uint32_t candidates = mask & ~value.zeros;
    if (condition == IF_EQUAL) {
        fact.zeros = mask;
    } else if (condition == IF_NOT_EQUAL && (candidates & (candidates - 1)) == 0) {
        fact.ones = candidates;
    }
    return value.base != BASE_NONE || assume_fact(path, value, fact);
}

bool assume_flags(PathState *path, const AbstractFlags *flags, ConditionCode condition) {
    // A second test of the same flags, as in an IT block, must agree with the first.
    uint16_t possible = flags->possible & combinations_for(condition);
    if (path) {
        path->flags.possible = possible;
    }
    return possible != 0 && assume_result(path, flags->result, condition) &&
           (!flags->is_comparison ||
            assume_comparison(path, condition, flags->left, flags->right)) &&
           (!flags->is_test || assume_test(path, flags->left, flags->right.low, condition));
}
