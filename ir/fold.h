// The one constant folder: what can be said of an operation when some of its operands are known.
// Every answer is exact, for NaN and -0.0 too.
#pragma once

#include "ir/build.h"

typedef enum {
    IR_FOLDS_NOT,
    IR_FOLDS_TO_SCALAR, // both operands are known
    IR_FOLDS_TO_LEFT,   // as in `x + 0` and in `false and x`
    IR_FOLDS_TO_RIGHT,
} IrFoldKind;

typedef struct {
    IrFoldKind kind;
    IrScalar scalar;
} IrFolded;

// An operand that is not known is NULL. An operator with one operand gets it on both sides.
IrFolded ir_fold(IrOperator op, const IrType *operand_type, const IrType *result_type,
                 const IrScalar *left, const IrScalar *right);

// The same for an IR_OPERATOR, where the known operands are those of kind IR_CONSTANT. Returns a
// new constant, one of the operands, or the operation itself.
IrValue *ir_fold_value(IrPlace place, IrValue *operation);
// The same, but only if all its operands are constants.
IrValue *ir_fold_constants(IrPlace place, IrValue *operation);
// What an IR_OPERATOR would give for these operands.
IrScalar ir_fold_with(const IrValue *operation, IrScalar left, IrScalar right);

// Finds the right operand that leaves the left one as it is, if the folder knows of one.
bool ir_find_identity(IrOperator op, const IrType *type, IrScalar *identity);
