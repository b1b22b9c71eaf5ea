// Integers are computed on 64 unsigned bits, where C defines wrapping, then cut to their type. A
// binary32 operation is done in binary64 and rounded, which gives the same bits for + - * and /.
#include "ir/operators.h"

#include <math.h>
#include <string.h>

enum {
    WIDEST = 64
};

const IrOperatorInfo *ir_operator_info(IrOperator op) {
    static const IrOperatorInfo table[] = {
#define X(enumerator, name, operands, takes, gives) {name, operands, takes, gives},
        OPERATORS(X)
#undef X
    };
    return &table[op];
}

bool ir_operator_divides(IrOperator op) {
    return op == OP_DIVIDE || op == OP_MODULO || op == OP_EUCLID_DIVIDE || op == OP_EUCLID_MODULO;
}

bool ir_operator_commutes(IrOperator op) {
    return op == OP_AND || op == OP_OR || op == OP_XOR || op == OP_ADD || op == OP_MULTIPLY ||
           op == OP_BIT_AND || op == OP_BIT_OR || op == OP_BIT_XOR || op == OP_EQUAL;
}

bool ir_operator_takes(IrOperator op, const IrType *type) {
    static const unsigned classes[IR_TYPE_RECORD + 1] = {
        [IR_TYPE_BOOL] = TAKES_BOOL,
        [IR_TYPE_INTEGER] = TAKES_INTEGER,
        [IR_TYPE_FLOAT] = TAKES_FLOAT,
        [IR_TYPE_ENUM] = TAKES_ENUM,
    };
    return op == OP_EQUAL || op == OP_NOT_EQUAL ||
           (classes[type->kind] & ir_operator_info(op)->takes) != 0;
}

static uint64_t all_ones(unsigned bits) {
    return bits >= WIDEST ? UINT64_MAX : (UINT64_C(1) << bits) - 1;
}

static uint64_t largest(const IrType *type) {
    return all_ones(type->is_signed ? type->bits - 1 : type->bits);
}

IrScalar ir_integer_wrap(const IrType *type, uint64_t bits) {
    bits &= all_ones(type->bits);
    return (IrScalar){.integer = (int64_t)(bits > largest(type) ? bits | ~largest(type) : bits)};
}

static IrScalar rounded(const IrType *type, double real) {
    return (IrScalar){.real = type->bits == 32 ? (float)real : real};
}

static IrScalar truth(bool holds) {
    return (IrScalar){.integer = holds};
}

typedef struct {
    uint64_t quotient;
    uint64_t remainder;
} Division;

static Division divide(const IrType *type, int64_t x, int64_t y, bool is_euclidean) {
    if (y == 0) {
        return (Division){0, (uint64_t)x};
    }
    if (!type->is_signed) {
        return (Division){(uint64_t)x / (uint64_t)y, (uint64_t)x % (uint64_t)y};
    }
    if (y == -1) {
        return (Division){0 - (uint64_t)x, 0};
    }
    Division division = {(uint64_t)(x / y), (uint64_t)(x % y)};
    if (is_euclidean && x % y < 0) {
        division.quotient += y > 0 ? UINT64_MAX : 1;
        division.remainder += y > 0 ? (uint64_t)y : 0 - (uint64_t)y;
    }
    return division;
}

static uint64_t shift_right(const IrType *type, int64_t x, uint64_t count) {
    uint64_t sign = type->is_signed && x < 0 ? UINT64_MAX : 0;
    return count >= type->bits ? sign : (((uint64_t)x ^ sign) >> count) ^ sign;
}

static bool is_less(const IrType *type, IrScalar left, IrScalar right) {
    if (type->kind == IR_TYPE_FLOAT) {
        return left.real < right.real;
    }
    return type->is_signed ? left.integer < right.integer
                           : (uint64_t)left.integer < (uint64_t)right.integer;
}

static bool is_equal(const IrType *type, IrScalar left, IrScalar right) {
    if (type->kind == IR_TYPE_STRING) {
        return strcmp(left.text ? left.text : "", right.text ? right.text : "") == 0;
    }
    return type->kind == IR_TYPE_FLOAT ? left.real == right.real : left.integer == right.integer;
}

// The type holds the whole numbers from lower_bound up to, but not including, upper_bound. Both are
// zero or powers of two, apart from the sign, so a double holds them exactly.
static double upper_bound(const IrType *type) {
    return ldexp(1, (int)type->bits - type->is_signed);
}

static double lower_bound(const IrType *type) {
    return type->is_signed ? -upper_bound(type) : 0;
}

static IrScalar saturate(const IrType *type, double whole) {
    if (isnan(whole)) {
        return (IrScalar){0};
    }
    if (whole >= upper_bound(type)) {
        return ir_integer_wrap(type, largest(type));
    }
    if (whole < lower_bound(type)) {
        return ir_integer_wrap(type, ~largest(type));
    }
    return (IrScalar){.integer = type->is_signed ? (int64_t)whole : (int64_t)(uint64_t)whole};
}

static IrScalar convert(const IrType *from, const IrType *to, IrScalar x) {
    if (from->kind == IR_TYPE_FLOAT) {
        return to->kind == IR_TYPE_FLOAT ? rounded(to, x.real) : saturate(to, trunc(x.real));
    }
    if (to->kind != IR_TYPE_FLOAT) {
        return ir_integer_wrap(to, (uint64_t)x.integer);
    }
    if (to->bits == 32) { // going through binary64 would round twice
        return (IrScalar){.real = from->is_signed ? (float)x.integer : (float)(uint64_t)x.integer};
    }
    return (IrScalar){.real = from->is_signed ? (double)x.integer : (double)(uint64_t)x.integer};
}

IrScalar ir_operator_apply(IrOperator op, const IrType *operand_type, const IrType *result_type,
                           IrScalar left, IrScalar right) {
    const IrType *type = operand_type;
    bool is_real = type->kind == IR_TYPE_FLOAT;
    uint64_t x = (uint64_t)left.integer;
    uint64_t y = (uint64_t)right.integer;
    switch (op) {
    case OP_NOT:
        return truth(x == 0);
    case OP_NEGATE:
        return is_real ? rounded(type, -left.real) : ir_integer_wrap(type, 0 - x);
    case OP_ADD:
        return is_real ? rounded(type, left.real + right.real) : ir_integer_wrap(type, x + y);
    case OP_SUBTRACT:
        return is_real ? rounded(type, left.real - right.real) : ir_integer_wrap(type, x - y);
    case OP_MULTIPLY:
        return is_real ? rounded(type, left.real * right.real) : ir_integer_wrap(type, x * y);
    case OP_DIVIDE:
        if (is_real) {
            return rounded(type, left.real / right.real);
        }
        return ir_integer_wrap(type, divide(type, left.integer, right.integer, false).quotient);
    case OP_MODULO:
        return ir_integer_wrap(type, divide(type, left.integer, right.integer, false).remainder);
    case OP_EUCLID_DIVIDE:
        return ir_integer_wrap(type, divide(type, left.integer, right.integer, true).quotient);
    case OP_EUCLID_MODULO:
        return ir_integer_wrap(type, divide(type, left.integer, right.integer, true).remainder);
    case OP_BIT_NOT:
        return ir_integer_wrap(type, ~x);
    case OP_AND:
    case OP_BIT_AND:
        return ir_integer_wrap(type, x & y);
    case OP_OR:
    case OP_BIT_OR:
        return ir_integer_wrap(type, x | y);
    case OP_XOR:
    case OP_BIT_XOR:
        return ir_integer_wrap(type, x ^ y);
    case OP_SHIFT_LEFT:
        return ir_integer_wrap(type, y >= type->bits ? 0 : x << y);
    case OP_SHIFT_RIGHT:
        return ir_integer_wrap(type, shift_right(type, left.integer, y));
    case OP_EQUAL:
        return truth(is_equal(type, left, right));
    case OP_NOT_EQUAL:
        return truth(!is_equal(type, left, right));
    case OP_LESS:
        return truth(is_less(type, left, right));
    case OP_LESS_EQUAL:
        return truth(is_less(type, left, right) || is_equal(type, left, right));
    case OP_GREATER:
        return truth(is_less(type, right, left));
    case OP_GREATER_EQUAL:
        return truth(is_less(type, right, left) || is_equal(type, left, right));
    case OP_CONVERT:
        return convert(type, result_type, left);
    case OP_FLOOR:
        break;
    }
    return convert(type, result_type, (IrScalar){.real = floor(left.real)});
}

const char *ir_operator_fault(IrOperator op, const IrType *operand_type, const IrType *result_type,
                              IrScalar left, IrScalar right) {
    bool is_real = operand_type->kind == IR_TYPE_FLOAT;
    if (is_real && (op == OP_CONVERT || op == OP_FLOOR) && result_type->kind != IR_TYPE_FLOAT) {
        double whole = op == OP_FLOOR ? floor(left.real) : trunc(left.real);
        bool fits = whole >= lower_bound(result_type) && whole < upper_bound(result_type);
        return fits ? NULL : "a conversion of a real that no integer of this type can hold";
    }
    bool is_division = op == OP_DIVIDE || op == OP_EUCLID_DIVIDE;
    if (is_real || !ir_operator_divides(op)) {
        return NULL;
    }
    if (right.integer == 0) {
        return is_division ? "a division by zero" : "a remainder of a division by zero";
    }
    bool overflows = is_division && operand_type->is_signed && right.integer == -1 &&
                     (uint64_t)left.integer == ~largest(operand_type);
    return overflows ? "a division of the smallest integer by -1" : NULL;
}

static __int128 exact(const IrType *type, IrScalar integer) {
    return type->is_signed ? (__int128)integer.integer : (__int128)(uint64_t)integer.integer;
}

bool ir_operator_wraps(IrOperator op, const IrType *type, IrScalar left, IrScalar right) {
    if (type->kind != IR_TYPE_INTEGER) {
        return false;
    }
    __int128 x = exact(type, left);
    __int128 y = exact(type, right);
    __int128 result = exact(type, ir_operator_apply(op, type, type, left, right));
    __int128 product = 0;
    switch (op) {
    case OP_NEGATE:
        return result != -x;
    case OP_ADD:
        return result != x + y;
    case OP_SUBTRACT:
        return result != x - y;
    case OP_MULTIPLY:
        return __builtin_mul_overflow(x, y, &product) || result != product;
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        return y == -1 && result != -x;
    case OP_SHIFT_LEFT:
        if (y < 0 || y >= type->bits) {
            return x != 0;
        }
        product = x * ((__int128)1 << y);
        return result != product && (product < 0 || product > all_ones(type->bits));
    default:
        return false;
    }
}

uint32_t ir_index_clamp(const IrType *index_type, IrScalar index, uint32_t length) {
    if (index_type->is_signed && index.integer < 0) {
        return 0;
    }
    return (uint64_t)index.integer >= length ? length - 1 : (uint32_t)index.integer;
}
