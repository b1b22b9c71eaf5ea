// The lattice operations and transfer functions of the domain. Each works on the interval and on
// the known bits, and `reduce` then lets each of the two tighten the other.
#include "llvm_backend/timing/paths/value.h"

#include <limits.h>
#include <sys/param.h>

// LLVM turns the addition of a small offset to an aligned stack address into an OR. No object is
// more aligned than this, so such an offset is smaller.
enum {
    LARGEST_ALIGNMENT = 8
};

AbstractValue value_exact(AddressBase base, uint32_t offset) {
    return (AbstractValue){.base = base,
                           .low = offset,
                           .zeros = ~offset,
                           .ones = offset,
                           .origin = base == BASE_IMAGE ? offset : 0};
}

AbstractValue value_unknown(AddressBase base) {
    return (AbstractValue){.base = base, .span = UINT32_MAX};
}

bool value_is_exact(AbstractValue value) {
    return value.span == 0;
}

bool value_is_number(AbstractValue value) {
    return value.span == 0 && value.base == BASE_NONE;
}

// Whether the interval, once shifted by `bias`, passes from 2^32 - 1 to 0.
static bool wraps(AbstractValue value, uint32_t bias) {
    return value.low + bias + value.span < value.span;
}

uint32_t value_least(AbstractValue value, uint32_t bias) {
    return wraps(value, bias) ? 0 : value.low + bias;
}

uint32_t value_greatest(AbstractValue value, uint32_t bias) {
    return wraps(value, bias) ? UINT32_MAX : value.low + bias + value.span;
}

// A mask of the known bits, from the lowest up to the first that is unknown.
static uint32_t known_low_bits(AbstractValue value) {
    uint32_t known = value.zeros | value.ones;
    return known & ~(known + 1);
}

// Narrows the value's interval to its intersection with another, and returns false if they are
// disjoint. Two wrapped intervals may overlap at both ends. Such an intersection is not an
// interval, so the shorter of the two stands for it.
static bool intersect(AbstractValue *value, uint32_t low, uint32_t span) {
    // The other interval, counted from the start of the value's.
    uint32_t start = low - value->low;
    uint64_t end = (uint64_t)start + span;
    bool starts_inside = start <= value->span;
    bool wraps_into = end > UINT32_MAX;
    if (starts_inside && wraps_into) {
        if (span < value->span) {
            value->low = low;
            value->span = span;
        }
    } else if (starts_inside) {
        value->low = low;
        value->span = (uint32_t)MIN(end, value->span) - start;
    } else if (wraps_into && (uint32_t)end < value->span) {
        value->span = (uint32_t)end;
    }
    return starts_inside || wraps_into;
}

// Makes the interval and the known bits agree, and returns false if the value is empty. The known
// bits give a least and a greatest number, and the known low bits move both ends inwards to numbers
// that have them. Then the high bits that the two ends share become known.
static bool reduce(AbstractValue *value) {
    if ((value->zeros & value->ones) ||
        !intersect(value, value->ones, ~value->zeros - value->ones)) {
        return false;
    }
    uint32_t mask = known_low_bits(*value);
    uint32_t rise = (value->ones - value->low) & mask;
    if (rise > value->span) {
        return false;
    }
    value->low += rise;
    value->span = (value->span - rise) & ~mask;
    if (!wraps(*value, 0)) {
        uint32_t differing = value->low ^ (value->low + value->span);
        uint32_t shared = differing ? ~(UINT32_MAX >> __builtin_clz(differing)) : UINT32_MAX;
        value->ones |= value->low & shared;
        value->zeros |= ~value->low & shared;
    }
    return !(value->zeros & value->ones);
}

// An empty result comes from a path that is infeasible, so any value will do.
static AbstractValue reduced(AbstractValue value) {
    return reduce(&value) ? value : value_unknown(value.base);
}

AbstractValue value_range(uint32_t low, uint32_t high) {
    return reduced((AbstractValue){.low = low, .span = high - low});
}

// A span that does not fit in a word covers every word.
static AbstractValue with_span(AbstractValue value, uint64_t span) {
    value.span = (uint32_t)MIN(span, UINT32_MAX);
    return value;
}

// The span of an interval that starts where `from` does, and covers both.
static uint64_t span_to_cover(AbstractValue from, AbstractValue other) {
    uint64_t end = (uint64_t)(other.low - from.low) + other.span;
    return MAX(end, from.span);
}

AbstractValue value_join(AbstractValue left, AbstractValue right) {
    if (left.base != right.base) {
        return value_unknown(BASE_ANY);
    }
    // On a circle, a cover may start at either interval. The shorter of the two is taken.
    uint64_t from_left = span_to_cover(left, right);
    uint64_t from_right = span_to_cover(right, left);
    AbstractValue joined =
        from_left <= from_right ? with_span(left, from_left) : with_span(right, from_right);
    joined.zeros = left.zeros & right.zeros;
    joined.ones = left.ones & right.ones;
    if (left.symbol != right.symbol || left.delta != right.delta) {
        joined.symbol = 0;
    }
    if (left.origin != right.origin) {
        joined.origin = 0;
    }
    return joined;
}

bool value_meet(AbstractValue *value, AbstractValue fact) {
    value->zeros |= fact.zeros;
    value->ones |= fact.ones;
    return intersect(value, fact.low, fact.span) && reduce(value);
}

// Bits of a sum are known only below the first unknown bit of either term, since a carry from there
// is unknown.
static AbstractValue sum(AbstractValue left, AbstractValue right, AddressBase base) {
    uint32_t known = known_low_bits(left) & known_low_bits(right);
    uint32_t bits = left.ones + right.ones;
    AbstractValue result = {
        .base = base, .low = left.low + right.low, .zeros = ~bits & known, .ones = bits & known};
    result = reduced(with_span(result, (uint64_t)left.span + right.span));
    // At most one of the two is an address, so at most one has an origin.
    result.origin = left.origin | right.origin;
    return result;
}

AbstractValue value_plus(AbstractValue value, uint32_t amount) {
    if (amount == 0) {
        return value;
    }
    if (value_is_exact(value)) {
        return value_exact(value.base, value.low + amount);
    }
    AbstractValue result = sum(value, value_exact(BASE_NONE, amount), value.base);
    result.symbol = value.symbol;
    result.delta = value.delta + amount;
    return result;
}

// Bitwise NOT, which reverses the interval.
static AbstractValue complement(AbstractValue value) {
    return (AbstractValue){.low = ~(value.low + value.span),
                           .span = value.span,
                           .zeros = value.ones,
                           .ones = value.zeros};
}

static AbstractValue add(AbstractValue left, AbstractValue right) {
    if (value_is_number(right)) {
        return value_plus(left, right.low);
    }
    if (value_is_number(left)) {
        return value_plus(right, left.low);
    }
    if (left.base != BASE_NONE && right.base != BASE_NONE) {
        return value_unknown(BASE_ANY);
    }
    return sum(left, right, left.base == BASE_NONE ? right.base : left.base);
}

// The difference of two words with one symbol is exact, and that of two addresses in one region is
// a number.
static AbstractValue subtract(AbstractValue left, AbstractValue right) {
    if (left.symbol && left.symbol == right.symbol) {
        return value_exact(BASE_NONE, left.delta - right.delta);
    }
    AbstractValue negated = value_plus(complement(right), 1);
    if (right.base == BASE_NONE) {
        return add(left, negated);
    }
    if (left.base != right.base || left.base >= BASE_CASE) {
        return value_unknown(BASE_ANY);
    }
    left.origin = 0;
    return sum(left, negated, BASE_NONE);
}

// Only a product by an exact factor is bounded. It has the trailing zeros of that factor.
static AbstractValue multiply(AbstractValue left, AbstractValue right) {
    if (!value_is_exact(right)) {
        return value_is_exact(left) ? multiply(right, left) : value_unknown(BASE_NONE);
    }
    uint32_t factor = right.low;
    AbstractValue product = {.low = left.low * factor, .zeros = ~factor & (factor - 1)};
    return reduced(with_span(product, (uint64_t)left.span * factor));
}

static AbstractValue with_bits(AbstractValue value, uint32_t zeros, uint32_t ones) {
    value.zeros |= zeros;
    value.ones |= ones;
    return reduced(value);
}

static AbstractValue bitwise_and(AbstractValue left, AbstractValue right) {
    // A mask that can clear no bit gives the operand itself, so that its symbol survives.
    if ((left.zeros | right.ones) == UINT32_MAX) {
        return left;
    }
    if ((right.zeros | left.ones) == UINT32_MAX) {
        return right;
    }
    uint32_t greatest = MIN(value_greatest(left, 0), value_greatest(right, 0));
    return with_bits(value_range(0, greatest), left.zeros | right.zeros, left.ones & right.ones);
}

static AbstractValue shift(MicroOpKind kind, AbstractValue value, AbstractValue amount) {
    if (!value_is_exact(amount) || amount.low >= WORD_BITS) {
        return value_unknown(BASE_NONE);
    }
    uint32_t count = amount.low;
    if (kind == UOP_SHIFT_LEFT) {
        return with_bits(multiply(value, value_exact(BASE_NONE, 1U << count)), value.zeros << count,
                         value.ones << count);
    }
    // A signed shift is an unsigned shift of the biased value, less the shifted bias.
    uint32_t bias = kind == UOP_SHIFT_SIGNED ? SIGN_BIT : 0;
    AbstractValue range = value_range((value_least(value, bias) >> count) - (bias >> count),
                                      (value_greatest(value, bias) >> count) - (bias >> count));
    return with_bits(range, value.zeros >> count, value.ones >> count);
}

static AbstractValue bitwise_xor(AbstractValue left, AbstractValue right) {
    if (right.ones == UINT32_MAX) {
        return complement(left);
    }
    uint32_t same = (left.zeros & right.zeros) | (left.ones & right.ones);
    uint32_t different = (left.zeros & right.ones) | (left.ones & right.zeros);
    return with_bits(value_unknown(BASE_NONE), same, different);
}

// Whether `left | right` adds an offset to an aligned stack address.
static bool is_disjoint_offset(AbstractValue left, AbstractValue right) {
    return left.base == BASE_STACK && value_is_number(right) && right.low < LARGEST_ALIGNMENT &&
           (left.zeros & right.low) == right.low;
}

AbstractValue value_compute(MicroOpKind kind, AbstractValue left, AbstractValue right) {
    bool are_numbers = left.base == BASE_NONE && right.base == BASE_NONE;
    AbstractValue unknown = value_unknown(are_numbers ? BASE_NONE : BASE_ANY);
    switch (kind) {
    case UOP_MOVE:
        return left;
    case UOP_ADD:
        return add(left, right);
    case UOP_SUBTRACT:
        return subtract(left, right);
    case UOP_MULTIPLY:
        return are_numbers ? multiply(left, right) : unknown;
    case UOP_AND:
        return are_numbers ? bitwise_and(left, right) : unknown;
    case UOP_OR:
        if (is_disjoint_offset(left, right)) {
            return value_plus(left, right.low);
        }
        // By De Morgan's law.
        return are_numbers ? complement(bitwise_and(complement(left), complement(right))) : unknown;
    case UOP_XOR:
        return are_numbers ? bitwise_xor(left, right) : unknown;
    case UOP_SHIFT_LEFT:
    case UOP_SHIFT_RIGHT:
    case UOP_SHIFT_SIGNED:
        return are_numbers ? shift(kind, left, right) : unknown;
    case UOP_OTHER:
    case UOP_LOAD:
    case UOP_STORE:
        break;
    }
    return unknown;
}

AbstractValue value_truncate(AbstractValue value, uint32_t size, bool is_signed) {
    if (size == WORD_BYTES) {
        return value;
    }
    uint32_t mask = (1U << size * CHAR_BIT) - 1;
    AbstractValue low = value.base == BASE_NONE ? bitwise_and(value, value_exact(BASE_NONE, mask))
                                                : value_range(0, mask);
    if (!is_signed || value_greatest(low, 0) <= mask / 2) {
        return low;
    }
    // The sign is extended by a shift to the top of the word and back.
    AbstractValue unused = value_exact(BASE_NONE, WORD_BITS - size * CHAR_BIT);
    return shift(UOP_SHIFT_SIGNED, shift(UOP_SHIFT_LEFT, low, unused), unused);
}
