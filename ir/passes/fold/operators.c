// The laws of operators. Comparisons are brought to one form, so that `a < b`, `b > a` and
// `a >= b` share a value: only `eq` and `lt` remain, and `le` on reals, where NaN keeps it apart.
#include "ir/passes/fold/fold.h"

#include "ir/passes/common/shapes.h"

#include <math.h>

// A constant goes last, and otherwise the older operand first, so that `a + b` meets `b + a`.
static void order_operands(IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    if (right->kind != IR_CONSTANT && (left->kind == IR_CONSTANT || right->id < left->id)) {
        value->operands[0] = right;
        value->operands[1] = left;
    }
}

static IrValue *opposite(const Folder *folder, Operator op, IrValue *left, IrValue *right) {
    IrValue *test = simplified(folder, ir_binary(folder->place, op, left, right));
    return ir_unary(folder->place, OP_NOT, test);
}

static bool are_opposite(const IrValue *left, const IrValue *right) {
    return (is_operator(left, OP_NOT) && left->operands[0] == right) ||
           (is_operator(right, OP_NOT) && right->operands[0] == left);
}

// Folds `a op b` where b is an `and` or an `or` of a or of its opposite.
static IrValue *absorb(IrPlace place, IrValue *value, IrValue *a, IrValue *b) {
    Operator op = value->op;
    if (!is_operator(b, OP_AND) && !is_operator(b, OP_OR)) {
        return value;
    }
    for (uint32_t i = 0; i < 2; i++) {
        if (b->operands[i] == a) {
            return b->op == op ? b : a;
        }
        if (are_opposite(b->operands[i], a)) {
            return b->op == op ? ir_bool(place, op == OP_OR)
                               : ir_binary(place, op, a, b->operands[1 - i]);
        }
    }
    return value;
}

static IrValue *fold_logic(IrPlace place, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    bool decisive = value->op == OP_OR;
    if (is_whole(right, decisive) || are_opposite(left, right)) {
        return ir_bool(place, decisive);
    }
    if (is_whole(right, !decisive) || left == right) {
        return left;
    }
    IrValue *absorbed = absorb(place, value, left, right);
    return absorbed == value ? absorb(place, value, right, left) : absorbed;
}

static IrValue *fold_equality(const Folder *folder, IrValue *value) {
    IrPlace place = folder->place;
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    bool if_same = value->op == OP_EQUAL;
    if (left == right || are_opposite(left, right)) {
        return ir_bool(place, (left == right) == if_same);
    }
    if (right->kind == IR_CONSTANT && right->type->kind == IR_TYPE_BOOL) {
        return is_whole(right, if_same) ? left : ir_unary(place, OP_NOT, left);
    }
    if (is_whole(right, 0) && right->type->kind == IR_TYPE_ENUM &&
        ir_type_case_count(right->type) == 2) {
        IrValue *other = ir_constant(place, right->type, (Scalar){.integer = 1});
        return opposite(folder, OP_EQUAL, left, simplified(folder, other));
    }
    return value;
}

// `k < x` is `not (x < k + 1)`.
static IrValue *fold_less(const Folder *folder, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    const IrType *type = left->type;
    if (left == right) {
        return ir_bool(folder->place, false);
    }
    if (left->kind != IR_CONSTANT || type->kind != IR_TYPE_INTEGER) {
        return value;
    }
    Scalar above = integer_wrap(type, (uint64_t)left->scalar.integer + 1);
    if (!operator_apply(OP_LESS, type, value->type, left->scalar, above).integer) {
        return ir_bool(folder->place, false);
    }
    IrValue *bound = simplified(folder, ir_constant(folder->place, type, above));
    return opposite(folder, OP_LESS, right, bound);
}

static IrValue *fold_exact(const Folder *folder, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[value->operand_count - 1];
    switch (value->op) {
    case OP_AND:
    case OP_OR:
        return fold_logic(folder->place, value);
    case OP_SUBTRACT:
    case OP_BIT_XOR:
        if (left == right) {
            return ir_constant(folder->place, value->type, (Scalar){0});
        }
        return is_whole(right, 0) ? left : value;
    case OP_ADD:
    case OP_BIT_OR:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        return is_whole(right, 0) ? left : value;
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        if (is_whole(right, 0)) {
            return right;
        }
        return is_whole(right, 1) ? left : value;
    case OP_XOR:
    case OP_EQUAL:
        return fold_equality(folder, value);
    case OP_LESS:
        return fold_less(folder, value);
    case OP_LESS_EQUAL:
        return opposite(folder, OP_LESS, right, left);
    default:
        return value;
    }
}

// Whether it is a power of two whose inverse is a normal number of either width.
static bool has_exact_inverse(double real) {
    enum {
        WIDEST_EXPONENT = 120
    };
    int exponent = 0;
    return fabs(frexp(real, &exponent)) == 0.5 && abs(exponent) <= WIDEST_EXPONENT;
}

// `x + 0.0` is not x, since x may be -0.0.
static IrValue *fold_real(const Folder *folder, IrValue *value) {
    IrPlace place = folder->place;
    IrValue *left = value->operands[0];
    const IrValue *right = value->operands[value->operand_count - 1];
    if (right->kind != IR_CONSTANT) {
        return value;
    }
    double real = right->scalar.real;
    if (real == 0 && value->op == (signbit(real) ? OP_ADD : OP_SUBTRACT)) {
        return left;
    }
    if (value->op == OP_MULTIPLY && fabs(real) == 1) {
        return real > 0 ? left : ir_unary(place, OP_NEGATE, left);
    }
    if (value->op == OP_DIVIDE && has_exact_inverse(real)) {
        IrValue *inverse = ir_constant(place, value->type, (Scalar){.real = 1 / real});
        return ir_binary(place, OP_MULTIPLY, left, simplified(folder, inverse));
    }
    return value;
}

// The laws that hold for integers and reals alike. Returns NULL if none applies.
static IrValue *fold_any(const Folder *folder, const IrValue *value) {
    IrPlace place = folder->place;
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[value->operand_count - 1];
    switch (value->op) {
    case OP_NOT:
    case OP_NEGATE:
    case OP_BIT_NOT:
        return is_operator(left, value->op) ? left->operands[0] : NULL;
    case OP_ADD:
        if (is_operator(left, OP_NEGATE)) {
            return ir_binary(place, OP_SUBTRACT, right, left->operands[0]);
        }
        return is_operator(right, OP_NEGATE)
                   ? ir_binary(place, OP_SUBTRACT, left, right->operands[0])
                   : NULL;
    case OP_SUBTRACT:
        return is_operator(right, OP_NEGATE) ? ir_binary(place, OP_ADD, left, right->operands[0])
                                             : NULL;
    case OP_NOT_EQUAL:
        return opposite(folder, OP_EQUAL, left, right);
    case OP_GREATER:
        return ir_binary(place, OP_LESS, right, left);
    case OP_GREATER_EQUAL:
        return ir_binary(place, OP_LESS_EQUAL, right, left);
    case OP_CONVERT:
        return left->type == value->type ? left : NULL;
    default:
        return NULL;
    }
}

static IrValue *apply(IrPlace place, const IrValue *value, const IrValue *left,
                      const IrValue *right) {
    Scalar result = operator_apply(value->op, left->type, value->type, left->scalar, right->scalar);
    return ir_constant(place, value->type, result);
}

// An operator on constants and on a choice between constants is such a choice itself. For a merge
// that is a second table, which pays only if it is one of bools. Returns NULL otherwise.
static IrValue *push_into_arms(const Folder *folder, const IrValue *value) {
    const IrValue *left = value->operands[0];
    const IrValue *right = value->operands[value->operand_count - 1];
    const IrValue *choice = left->kind == IR_CONSTANT ? right : left;
    if ((right != choice && right->kind != IR_CONSTANT) || !chooses_constant(choice) ||
        (choice->kind == IR_MERGE && value->type->kind != IR_TYPE_BOOL)) {
        return NULL;
    }
    IrValue *pushed = ir_value_of(folder->place, choice->kind, value->type, choice->operands,
                                  choice->operand_count);
    for (uint32_t i = 1; i < choice->operand_count; i++) {
        const IrValue *arm = choice->operands[i];
        IrValue *result =
            apply(folder->place, value, left == choice ? arm : left, right == choice ? arm : right);
        pushed->operands[i] = simplified(folder, result);
    }
    return simplified(folder, pushed);
}

IrValue *fold_operator(const Folder *folder, IrValue *value) {
    if (operator_commutes(value->op)) {
        order_operands(value);
    }
    const IrValue *left = value->operands[0];
    const IrValue *right = value->operands[value->operand_count - 1];
    if (left->kind == IR_CONSTANT && right->kind == IR_CONSTANT) {
        return apply(folder->place, value, left, right);
    }
    IrValue *folded = push_into_arms(folder, value);
    folded = folded ? folded : fold_any(folder, value);
    if (folded) {
        return folded;
    }
    if (left->type->kind == IR_TYPE_FLOAT) {
        return fold_real(folder, value);
    }
    return is_exact(left->type) ? fold_exact(folder, value) : value;
}
