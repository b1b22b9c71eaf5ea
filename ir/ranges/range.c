// Interval arithmetic. Bounds are computed without wrapping. A result that leaves its type may have
// wrapped, and so may be anything.
#include "ir/ranges/range.h"

#include <sys/param.h>

enum {
    WIDEST = 64
};

static const IrRange widest = {INT64_MIN, INT64_MAX, 0};

static const IrType *cell_type(const IrType *type) {
    while (type->kind == IR_TYPE_ARRAY) {
        type = type->element;
    }
    return type;
}

bool range_is_tracked(const IrType *type) {
    type = cell_type(type);
    return ir_type_is_finite(type) ||
           (type->kind == IR_TYPE_INTEGER && (type->is_signed || type->bits < WIDEST));
}

IrRange range_between(int64_t low, int64_t high) {
    return (IrRange){low, high, 0};
}

IrRange range_empty(void) {
    return range_between(INT64_MAX, INT64_MIN);
}

IrRange range_of_type(const IrType *type) {
    type = cell_type(type);
    if (!range_is_tracked(type)) {
        return widest;
    }
    if (type->kind != IR_TYPE_INTEGER) {
        return range_between(0, (int64_t)ir_type_case_count(type) - 1);
    }
    int64_t high = (int64_t)(UINT64_MAX >> (WIDEST - type->bits + type->is_signed));
    return range_between(type->is_signed ? -high - 1 : 0, high);
}

IrRange range_of_case(const IrType *type, int64_t number) {
    return range_is_tracked(type) ? range_between(number, number) : widest;
}

bool range_is_empty(IrRange range) {
    return range.low > range.high;
}

bool range_is_single(IrRange range) {
    return range.low == range.high;
}

static uint64_t bit_of(int64_t number) {
    return number >= 0 && number < WIDEST ? UINT64_C(1) << number : 0;
}

bool range_has(IrRange range, int64_t number) {
    return range.low <= number && number <= range.high && !(range.holes & bit_of(number));
}

// A bit for each of the numbers from 0 to 63 that lie between the bounds.
static uint64_t span_of(IrRange range) {
    if (range_is_empty(range) || range.high < 0 || range.low >= WIDEST) {
        return 0;
    }
    return (UINT64_MAX << MAX(range.low, 0)) &
           (UINT64_MAX >> (WIDEST - 1 - MIN(range.high, WIDEST - 1)));
}

static uint64_t members_of(IrRange range) {
    return span_of(range) & ~range.holes;
}

bool range_includes(IrRange outer, IrRange inner) {
    return range_is_empty(inner) || (outer.low <= inner.low && inner.high <= outer.high &&
                                     !(outer.holes && (outer.holes & members_of(inner))));
}

// Moves each bound off any hole.
static IrRange tightened(IrRange range) {
    while (range.holes & bit_of(range.low)) {
        range.low++;
    }
    while (range.holes & bit_of(range.high)) {
        range.high--;
    }
    range.holes = range.holes ? range.holes & span_of(range) : 0;
    return range_is_empty(range) ? range_empty() : range;
}

IrRange range_join(const IrType *type, IrRange left, IrRange right) {
    IrRange hull = range_between(MIN(left.low, right.low), MAX(left.high, right.high));
    if (type->kind == IR_TYPE_ENUM) {
        hull.holes = span_of(hull) & ~members_of(left) & ~members_of(right);
    }
    return hull;
}

IrRange range_meet(IrRange left, IrRange right) {
    return tightened(
        (IrRange){MAX(left.low, right.low), MIN(left.high, right.high), left.holes | right.holes});
}

// Only an enumeration can lose a number that is not a bound.
static IrRange range_without(const IrType *type, IrRange range, int64_t number) {
    if (range_is_single(range)) {
        return range.low == number ? range_empty() : range;
    }
    range.low += range.low == number ? 1 : 0;
    range.high -= range.high == number ? 1 : 0;
    range.holes |= type->kind == IR_TYPE_ENUM ? bit_of(number) : 0;
    return tightened(range);
}

IrOperator comparison_negated(IrOperator op) {
    static const IrOperator negated[] = {
        [OP_EQUAL] = OP_NOT_EQUAL,    [OP_NOT_EQUAL] = OP_EQUAL,    [OP_LESS] = OP_GREATER_EQUAL,
        [OP_LESS_EQUAL] = OP_GREATER, [OP_GREATER] = OP_LESS_EQUAL, [OP_GREATER_EQUAL] = OP_LESS,
    };
    return negated[op];
}

IrOperator comparison_mirrored(IrOperator op) {
    static const IrOperator mirrored[] = {
        [OP_EQUAL] = OP_EQUAL,  [OP_NOT_EQUAL] = OP_NOT_EQUAL,
        [OP_LESS] = OP_GREATER, [OP_LESS_EQUAL] = OP_GREATER_EQUAL,
        [OP_GREATER] = OP_LESS, [OP_GREATER_EQUAL] = OP_LESS_EQUAL,
    };
    return mirrored[op];
}

IrRange range_where(IrOperator op, const IrType *type, IrRange left, IrRange right) {
    if (range_is_empty(left) || range_is_empty(right)) {
        return range_empty();
    }
    if (op == OP_EQUAL) {
        return range_meet(left, right);
    }
    if (op == OP_NOT_EQUAL) {
        return range_is_single(right) ? range_without(type, left, right.low) : left;
    }
    bool is_below = op == OP_LESS || op == OP_LESS_EQUAL;
    int64_t bound = is_below ? right.high : right.low;
    IrRange loose = range_meet(left, is_below ? range_between(INT64_MIN, bound)
                                              : range_between(bound, INT64_MAX));
    bool is_strict = op == OP_LESS || op == OP_GREATER;
    return is_strict && !range_is_empty(loose) ? range_without(type, loose, bound) : loose;
}

static IrRange compare(IrOperator op, const IrType *type, IrRange left, IrRange right) {
    bool can_hold = !range_is_empty(range_where(op, type, left, right));
    bool can_fail = !range_is_empty(range_where(comparison_negated(op), type, left, right));
    return range_between(!can_fail, can_hold);
}

// Fails if the result needs more than 64 bits.
static bool compute(IrOperator op, int64_t x, int64_t y, int64_t *result) {
    if (op == OP_ADD) {
        return !__builtin_add_overflow(x, y, result);
    }
    return op == OP_SUBTRACT ? !__builtin_sub_overflow(x, y, result)
                             : !__builtin_mul_overflow(x, y, result);
}

// A sum, a difference or a product has its extremes at the corners.
static IrRange at_corners(IrOperator op, IrRange left, IrRange right) {
    IrRange hull = range_empty();
    for (int corner = 0; corner < 4; corner++) {
        int64_t result = 0;
        if (!compute(op, corner & 1 ? left.low : left.high, corner & 2 ? right.low : right.high,
                     &result)) {
            return widest;
        }
        hull = range_between(MIN(hull.low, result), MAX(hull.high, result));
    }
    return hull;
}

// For a divisor that is not negative. Dividing by 0 gives 0.
static IrRange quotient(IrRange left, IrRange right, bool is_euclidean) {
    if (right.low < 0 || (is_euclidean && left.low < 0)) {
        return widest;
    }
    int64_t smallest = MAX(right.low, 1);
    int64_t largest = MAX(right.high, 1);
    IrRange range = range_between(left.low / (left.low < 0 ? smallest : largest),
                                  left.high / (left.high < 0 ? largest : smallest));
    return right.low > 0 ? range : range_between(MIN(range.low, 0), MAX(range.high, 0));
}

// x mod 0 is x, so a divisor that may be zero bounds nothing.
static IrRange remainder_of(IrRange left, IrRange right, bool is_euclidean) {
    if (right.low <= 0) {
        return left.low >= 0 ? range_between(0, left.high) : widest;
    }
    int64_t largest = right.high - 1;
    if (left.low >= 0) {
        return left.high < right.low ? left : range_between(0, MIN(left.high, largest));
    }
    return range_between(is_euclidean ? 0 : -largest, largest);
}

// For operands that are not negative, `and` is at most either, and no result has a higher bit set.
static IrRange bitwise(IrOperator op, IrRange left, IrRange right) {
    if (op == OP_BIT_AND && (left.low >= 0 || right.low >= 0)) {
        return range_between(
            0, MIN(left.low >= 0 ? left.high : INT64_MAX, right.low >= 0 ? right.high : INT64_MAX));
    }
    if (left.low < 0 || right.low < 0) {
        return widest;
    }
    uint64_t bits = (uint64_t)left.high | (uint64_t)right.high | 1;
    return range_between(0, (int64_t)(UINT64_MAX >> __builtin_clzll(bits)));
}

static IrRange shifted(IrOperator op, const IrType *type, IrRange left, IrRange right) {
    if (!range_is_single(right) || right.low < 0 || right.low >= type->bits - 1) {
        return op == OP_SHIFT_RIGHT && left.low >= 0 ? range_between(0, left.high) : widest;
    }
    if (op == OP_SHIFT_LEFT) {
        return at_corners(OP_MULTIPLY, left, range_of_case(type, INT64_C(1) << right.low));
    }
    IrScalar count = {.integer = right.low};
    return range_between(
        ir_operator_apply(op, type, type, (IrScalar){.integer = left.low}, count).integer,
        ir_operator_apply(op, type, type, (IrScalar){.integer = left.high}, count).integer);
}

// The range of the exact results, which may lie outside the type.
static IrRange unwrapped(IrOperator op, const IrType *type, IrRange left, IrRange right) {
    switch (op) {
    case OP_NOT:
        return range_between(!left.high, !left.low);
    case OP_AND:
        return range_between(left.low & right.low, left.high & right.high);
    case OP_OR:
        return range_between(left.low | right.low, left.high | right.high);
    case OP_XOR:
        return compare(OP_NOT_EQUAL, type, left, right);
    case OP_NEGATE:
        return at_corners(OP_SUBTRACT, range_between(0, 0), left);
    case OP_BIT_NOT:
        return range_between(~left.high, ~left.low);
    case OP_ADD:
    case OP_SUBTRACT:
    case OP_MULTIPLY:
        return at_corners(op, left, right);
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        return quotient(left, right, op == OP_EUCLID_DIVIDE);
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return remainder_of(left, right, op == OP_EUCLID_MODULO);
    case OP_BIT_AND:
    case OP_BIT_OR:
    case OP_BIT_XOR:
        return bitwise(op, left, right);
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return shifted(op, type, left, right);
    case OP_EQUAL:
    case OP_NOT_EQUAL:
    case OP_LESS:
    case OP_LESS_EQUAL:
    case OP_GREATER:
    case OP_GREATER_EQUAL:
        return compare(op, type, left, right);
    case OP_CONVERT:
        return range_between(left.low, left.high);
    case OP_FLOOR:
        break;
    }
    return widest;
}

IrRange range_apply(IrOperator op, const IrType *operand_type, const IrType *result_type,
                    IrRange left, IrRange right) {
    if (range_is_empty(left) || range_is_empty(right)) {
        return range_empty();
    }
    IrRange all = range_of_type(result_type);
    if (!range_is_tracked(operand_type) || !range_is_tracked(result_type) ||
        operand_type->kind == IR_TYPE_ARRAY) {
        return all;
    }
    IrRange range = unwrapped(op, operand_type, left, right);
    return range_includes(all, range) ? range : all;
}
