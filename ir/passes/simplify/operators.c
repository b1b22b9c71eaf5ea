// The laws of operators. Comparisons are brought to one form, so that `a < b`, `b > a` and
// `a >= b` share a value: only `eq` and `lt` remain, and `le` on reals, where NaN keeps it apart.
#include "ir/passes/simplify/laws.h"

#include "ir/fold.h"
#include "ir/passes/common/patterns.h"

#include <math.h>

// A constant goes last, and otherwise the older operand first, so that `a + b` and `b + a` are one.
static void order_operands(IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    if (right->kind != IR_CONSTANT && (left->kind == IR_CONSTANT || right->id < left->id)) {
        value->operands[0] = right;
        value->operands[1] = left;
    }
}

static IrValue *negation_of(const LawContext *context, IrOperator op, IrValue *left,
                            IrValue *right) {
    IrValue *test = simplify_new(context, ir_binary(context->place, op, left, right));
    return ir_unary(context->place, OP_NOT, test);
}

static bool are_opposite(const IrValue *left, const IrValue *right) {
    return (is_operator(left, OP_NOT) && left->operands[0] == right) ||
           (is_operator(right, OP_NOT) && right->operands[0] == left);
}

// The absorption laws: `a op b`, where b is an `and` or an `or` of a or of its negation.
static IrValue *absorb(IrPlace place, IrValue *value, IrValue *a, IrValue *b) {
    IrOperator op = value->op;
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

static IrValue *simplify_logic(IrPlace place, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    if (are_opposite(left, right)) {
        return ir_bool(place, value->op == OP_OR);
    }
    if (left == right) {
        return left;
    }
    IrValue *absorbed = absorb(place, value, left, right);
    return absorbed == value ? absorb(place, value, right, left) : absorbed;
}

static IrValue *simplify_equality(const LawContext *context, IrValue *value) {
    IrPlace place = context->place;
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    bool if_same = value->op == OP_EQUAL;
    if (left == right || are_opposite(left, right)) {
        return ir_bool(place, (left == right) == if_same);
    }
    if (right->kind == IR_CONSTANT && right->type->kind == IR_TYPE_BOOL) {
        return equals_constant(right, if_same) ? left : ir_unary(place, OP_NOT, left);
    }
    if (equals_constant(right, 0) && right->type->kind == IR_TYPE_ENUM &&
        ir_type_case_count(right->type) == 2) {
        IrValue *other = ir_integer(place, right->type, 1);
        return negation_of(context, OP_EQUAL, left, simplify_new(context, other));
    }
    return value;
}

// `k < x` is `not (x < k + 1)`.
static IrValue *simplify_less(const LawContext *context, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = value->operands[1];
    const IrType *type = left->type;
    if (left == right) {
        return ir_bool(context->place, false);
    }
    if (left->kind != IR_CONSTANT || type->kind != IR_TYPE_INTEGER) {
        return value;
    }
    IrScalar above = ir_integer_wrap(type, (uint64_t)left->scalar.integer + 1);
    if (!ir_operator_apply(OP_LESS, type, value->type, left->scalar, above).integer) {
        return ir_bool(context->place, false);
    }
    IrValue *bound = simplify_new(context, ir_constant(context->place, type, above));
    return negation_of(context, OP_LESS, right, bound);
}

static IrValue *simplify_discrete(const LawContext *context, IrValue *value) {
    IrValue *left = value->operands[0];
    IrValue *right = ir_last_operand(value);
    switch (value->op) {
    case OP_AND:
    case OP_OR:
        return simplify_logic(context->place, value);
    case OP_SUBTRACT:
    case OP_BIT_XOR:
        return left == right ? ir_integer(context->place, value->type, 0) : value;
    case OP_XOR:
    case OP_EQUAL:
        return simplify_equality(context, value);
    case OP_LESS:
        return simplify_less(context, value);
    case OP_LESS_EQUAL:
        return negation_of(context, OP_LESS, right, left);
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

static IrValue *simplify_real(const LawContext *context, IrValue *value) {
    IrPlace place = context->place;
    IrValue *left = value->operands[0];
    const IrValue *right = ir_last_operand(value);
    if (right->kind != IR_CONSTANT) {
        return value;
    }
    double real = right->scalar.real;
    if (value->op == OP_MULTIPLY && real == -1) {
        return ir_unary(place, OP_NEGATE, left);
    }
    if (value->op == OP_DIVIDE && has_exact_inverse(real)) {
        IrValue *inverse = ir_constant(place, value->type, (IrScalar){.real = 1 / real});
        return ir_binary(place, OP_MULTIPLY, left, simplify_new(context, inverse));
    }
    return value;
}

// The laws that hold for integers and reals alike. Returns NULL if none applies.
static IrValue *simplify_any(const LawContext *context, const IrValue *value) {
    IrPlace place = context->place;
    IrValue *left = value->operands[0];
    IrValue *right = ir_last_operand(value);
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
        return negation_of(context, OP_EQUAL, left, right);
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

// An operator on constants and on a choice between constants is such a choice itself. For a merge
// that is a second table, which pays only if it is one of bools. Returns NULL otherwise.
static IrValue *push_into_arms(const LawContext *context, const IrValue *value) {
    const IrValue *left = value->operands[0];
    const IrValue *right = ir_last_operand(value);
    const IrValue *choice = left->kind == IR_CONSTANT ? right : left;
    if ((right != choice && right->kind != IR_CONSTANT) || !chooses_constant(choice) ||
        (choice->kind == IR_MERGE && value->type->kind != IR_TYPE_BOOL)) {
        return NULL;
    }
    IrValue *pushed = ir_value_like(context->place, choice, value->type);
    for (uint32_t i = 1; i < choice->operand_count; i++) {
        IrScalar result = ir_fold_with(value, (left == choice ? choice->operands[i] : left)->scalar,
                                       (right == choice ? choice->operands[i] : right)->scalar);
        pushed->operands[i] =
            simplify_new(context, ir_constant(context->place, value->type, result));
    }
    return simplify_new(context, pushed);
}

IrValue *simplify_operator(const LawContext *context, IrValue *value) {
    if (ir_operator_commutes(value->op)) {
        order_operands(value);
    }
    IrValue *folded = ir_fold_constants(context->place, value);
    if (folded != value) {
        return folded;
    }
    folded = push_into_arms(context, value);
    folded = folded ? folded : simplify_any(context, value);
    folded = folded ? folded : ir_fold_value(context->place, value);
    if (folded != value) {
        return folded;
    }
    const IrValue *left = value->operands[0];
    if (left->type->kind == IR_TYPE_FLOAT) {
        return simplify_real(context, value);
    }
    return is_discrete(left->type) ? simplify_discrete(context, value) : value;
}
