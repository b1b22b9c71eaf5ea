// ir_operator_apply does the arithmetic. This adds identity elements and absorbing elements.
#include "ir/fold.h"

bool ir_find_identity(IrOperator op, const IrType *type, IrScalar *identity) {
    bool is_real = type->kind == IR_TYPE_FLOAT;
    switch (op) {
    case OP_ADD: // on reals the identity is -0.0, since -0.0 + 0.0 is 0.0
        *identity = is_real ? (IrScalar){.real = -0.0} : (IrScalar){0};
        return true;
    case OP_AND:
    case OP_MULTIPLY:
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
        *identity = is_real ? (IrScalar){.real = 1} : (IrScalar){.integer = 1};
        return true;
    case OP_OR:
    case OP_XOR:
    case OP_SUBTRACT:
    case OP_BIT_OR:
    case OP_BIT_XOR:
    case OP_SHIFT_LEFT:
    case OP_SHIFT_RIGHT:
        *identity = (IrScalar){0};
        return true;
    default:
        return false;
    }
}

// Reals are compared by their bits.
static bool is_identity(IrOperator op, const IrType *type, IrScalar right) {
    IrScalar identity;
    return ir_find_identity(op, type, &identity) && right.integer == identity.integer;
}

// Whether this right operand is the result, whatever the left one is. For integers, x / 0 is 0.
static bool is_absorbing(IrOperator op, const IrType *type, IrScalar right) {
    bool has_zero = op == OP_AND || op == OP_MULTIPLY || op == OP_DIVIDE || op == OP_EUCLID_DIVIDE;
    if (has_zero) {
        return type->kind != IR_TYPE_FLOAT && right.integer == 0;
    }
    return op == OP_OR && right.integer == 1;
}

IrFolded ir_fold(IrOperator op, const IrType *operand_type, const IrType *result_type,
                 const IrScalar *left, const IrScalar *right) {
    if (left && right) {
        return (IrFolded){IR_FOLDS_TO_SCALAR,
                          ir_operator_apply(op, operand_type, result_type, *left, *right)};
    }
    const IrScalar *known = left && ir_operator_commutes(op) ? left : right;
    if (known && is_identity(op, operand_type, *known)) {
        return (IrFolded){.kind = right ? IR_FOLDS_TO_LEFT : IR_FOLDS_TO_RIGHT};
    }
    if (known && is_absorbing(op, operand_type, *known)) {
        return (IrFolded){.kind = right ? IR_FOLDS_TO_RIGHT : IR_FOLDS_TO_LEFT};
    }
    return (IrFolded){.kind = IR_FOLDS_NOT};
}

static const IrScalar *known_scalar(const IrValue *value) {
    return value->kind == IR_CONSTANT ? &value->scalar : NULL;
}

IrValue *ir_fold_value(IrPlace place, IrValue *operation) {
    IrValue *left = operation->operands[0];
    IrValue *right = ir_last_operand(operation);
    IrFolded folded = ir_fold(operation->op, left->type, operation->type, known_scalar(left),
                              known_scalar(right));
    switch (folded.kind) {
    case IR_FOLDS_TO_SCALAR:
        return ir_constant(place, operation->type, folded.scalar);
    case IR_FOLDS_TO_LEFT:
        return left;
    case IR_FOLDS_TO_RIGHT:
        return right;
    case IR_FOLDS_NOT:
        break;
    }
    return operation;
}

IrValue *ir_fold_constants(IrPlace place, IrValue *operation) {
    bool is_known =
        known_scalar(operation->operands[0]) && known_scalar(ir_last_operand(operation));
    return is_known ? ir_fold_value(place, operation) : operation;
}

IrScalar ir_fold_with(const IrValue *operation, IrScalar left, IrScalar right) {
    return ir_operator_apply(operation->op, operation->operands[0]->type, operation->type, left,
                             right);
}
