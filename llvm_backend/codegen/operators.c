#include "llvm_backend/codegen/operators.h"

#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/strings.h"

#include <string.h>

typedef struct {
    Generator *generator;
    LLVMBuilderRef builder;
    const IrType *type; // of the operands
    LLVMValueRef left;
    LLVMValueRef right;
    bool has_safe_divisor;
} Operands;

static LLVMValueRef number_like(LLVMValueRef value, int64_t number) {
    return LLVMConstInt(LLVMTypeOf(value), (uint64_t)number, true);
}

static LLVMValueRef compare_with(LLVMBuilderRef builder, LLVMValueRef value,
                                 LLVMIntPredicate predicate, int64_t number) {
    return LLVMBuildICmp(builder, predicate, value, number_like(value, number), "");
}

static LLVMValueRef arithmetic(Operands in, LLVMOpcode on_integers, LLVMOpcode on_reals) {
    LLVMOpcode opcode = in.type->kind == IR_TYPE_FLOAT ? on_reals : on_integers;
    return LLVMBuildBinOp(in.builder, opcode, in.left, in.right, "");
}

// The divisors that hardware may trap on: 0 and, if signed, -1. The builder folds this test for a
// constant, so LLVM still sees a division by that constant.
static LLVMValueRef is_awkward_divisor(Operands in) {
    if (in.has_safe_divisor) {
        return LLVMConstNull(LLVMInt1TypeInContext(in.generator->context));
    }
    if (!in.type->is_signed) {
        return compare_with(in.builder, in.right, LLVMIntEQ, 0);
    }
    LLVMValueRef shifted = LLVMBuildAdd(in.builder, in.right, number_like(in.right, 1), "");
    return compare_with(in.builder, shifted, LLVMIntULT, 2);
}

static LLVMValueRef safe_divisor(Operands in, LLVMValueRef is_awkward) {
    return LLVMBuildSelect(in.builder, is_awkward, number_like(in.right, 1), in.right, "");
}

// Dividing by 0 or by -1 gives the same as multiplying.
static LLVMValueRef quotient(Operands in) {
    LLVMValueRef is_awkward = is_awkward_divisor(in);
    LLVMValueRef divided = LLVMBuildBinOp(in.builder, in.type->is_signed ? LLVMSDiv : LLVMUDiv,
                                          in.left, safe_divisor(in, is_awkward), "");
    LLVMValueRef multiplied = LLVMBuildMul(in.builder, in.left, in.right, "");
    return LLVMBuildSelect(in.builder, is_awkward, multiplied, divided, "");
}

// The remainder, except that it is 0 for a divisor of 0.
static LLVMValueRef bare_remainder(Operands in) {
    return LLVMBuildBinOp(in.builder, in.type->is_signed ? LLVMSRem : LLVMURem, in.left,
                          safe_divisor(in, is_awkward_divisor(in)), "");
}

static LLVMValueRef modulo(Operands in, bool is_euclidean) {
    LLVMBuilderRef builder = in.builder;
    LLVMValueRef rest = bare_remainder(in);
    if (is_euclidean && in.type->is_signed) {
        LLVMValueRef is_negative = compare_with(builder, in.right, LLVMIntSLT, 0);
        LLVMValueRef negated = LLVMBuildNeg(builder, in.right, "");
        LLVMValueRef magnitude = LLVMBuildSelect(builder, is_negative, negated, in.right, "");
        LLVMValueRef raised = LLVMBuildAdd(builder, rest, magnitude, "");
        rest =
            LLVMBuildSelect(builder, compare_with(builder, rest, LLVMIntSLT, 0), raised, rest, "");
    }
    if (in.has_safe_divisor) {
        return rest;
    }
    LLVMValueRef is_by_zero = compare_with(builder, in.right, LLVMIntEQ, 0);
    return LLVMBuildSelect(builder, is_by_zero, in.left, rest, "");
}

static LLVMValueRef euclidean_quotient(Operands in) {
    LLVMBuilderRef builder = in.builder;
    LLVMValueRef truncated = quotient(in);
    if (!in.type->is_signed) {
        return truncated;
    }
    LLVMValueRef step = LLVMBuildSelect(builder, compare_with(builder, in.right, LLVMIntSLT, 0),
                                        number_like(in.right, 1), number_like(in.right, -1), "");
    LLVMValueRef is_off = compare_with(builder, bare_remainder(in), LLVMIntSLT, 0);
    LLVMValueRef corrected = LLVMBuildAdd(builder, truncated, step, "");
    return LLVMBuildSelect(builder, is_off, corrected, truncated, "");
}

static LLVMValueRef shift(Operands in, LLVMOpcode opcode) {
    LLVMValueRef fits = compare_with(in.builder, in.right, LLVMIntULT, in.type->bits);
    LLVMValueRef most = number_like(in.right, in.type->bits - 1);
    if (opcode == LLVMAShr) {
        LLVMValueRef count = LLVMBuildSelect(in.builder, fits, in.right, most, "");
        return LLVMBuildAShr(in.builder, in.left, count, "");
    }
    LLVMValueRef count = LLVMBuildAnd(in.builder, in.right, most, "");
    LLVMValueRef shifted = LLVMBuildBinOp(in.builder, opcode, in.left, count, "");
    return LLVMBuildSelect(in.builder, fits, shifted, number_like(in.left, 0), "");
}

static LLVMValueRef comparison(Operands in, LLVMIntPredicate if_signed,
                               LLVMIntPredicate if_unsigned, LLVMRealPredicate if_real) {
    if (in.type->kind == IR_TYPE_FLOAT) {
        return LLVMBuildFCmp(in.builder, if_real, in.left, in.right, "");
    }
    return LLVMBuildICmp(in.builder, in.type->is_signed ? if_signed : if_unsigned, in.left,
                         in.right, "");
}

static LLVMValueRef equality(Operands in);

static LLVMValueRef equal_parts(Operands whole, const IrType *type, LLVMValueRef left,
                                LLVMValueRef right) {
    Operands parts = whole;
    parts.type = type;
    parts.left = load_value(whole.generator, type, left, BITS_UNTRUSTED);
    parts.right = load_value(whole.generator, type, right, BITS_UNTRUSTED);
    return equality(parts);
}

static LLVMValueRef equal_cells(Operands in, const IrType *cell, uint64_t count) {
    Generator *generator = in.generator;
    LLVMTypeRef truth = LLVMInt1TypeInContext(generator->context);
    LLVMValueRef so_far = new_local(generator, truth, 1);
    LLVMBuildStore(in.builder, LLVMConstAllOnes(truth), so_far);
    Loop loop = loop_begin(generator, size_constant(generator, count));
    LLVMValueRef left = cell_address(generator, in.left, cell->size, loop.index);
    LLVMValueRef right = cell_address(generator, in.right, cell->size, loop.index);
    LLVMValueRef is_equal = equal_parts(in, cell, left, right);
    LLVMValueRef before = LLVMBuildLoad2(in.builder, truth, so_far, "");
    LLVMValueRef all = LLVMBuildAnd(in.builder, before, is_equal, "");
    LLVMBuildStore(in.builder, all, so_far);
    loop_end(generator, loop);
    return all;
}

static LLVMValueRef equality(Operands in) {
    if (in.type->kind == IR_TYPE_ARRAY) {
        return equal_cells(in, in.type->element, in.type->length);
    }
    if (in.type->kind == IR_TYPE_OPAQUE) {
        static const IrType byte = {.kind = IR_TYPE_INTEGER, .bits = 8, .size = 1, .alignment = 1};
        return equal_cells(in, &byte, in.type->size);
    }
    if (in.type->kind == IR_TYPE_STRING) {
        return build_strings_equal(in.generator, in.left, in.right);
    }
    if (in.type->kind != IR_TYPE_RECORD) {
        return comparison(in, LLVMIntEQ, LLVMIntEQ, LLVMRealOEQ);
    }
    LLVMValueRef all = LLVMConstAllOnes(LLVMInt1TypeInContext(in.generator->context));
    FOR_EACH (field, in.type->fields) {
        LLVMValueRef left = address_at(in.generator, in.left, field.offset);
        LLVMValueRef right = address_at(in.generator, in.right, field.offset);
        all = LLVMBuildAnd(in.builder, all, equal_parts(in, field.type, left, right), "");
    }
    return all;
}

static LLVMValueRef integer_to_real(LLVMBuilderRef builder, const IrType *from, LLVMValueRef value,
                                    LLVMTypeRef to) {
    return LLVMBuildCast(builder, from->is_signed ? LLVMSIToFP : LLVMUIToFP, value, to, "");
}

static LLVMValueRef conversion(Operands in, const IrType *result) {
    LLVMTypeRef to = value_type(in.generator, result);
    if (in.type->kind != IR_TYPE_FLOAT) {
        return result->kind == IR_TYPE_FLOAT
                   ? integer_to_real(in.builder, in.type, in.left, to)
                   : LLVMBuildIntCast2(in.builder, in.left, to, in.type->is_signed, "");
    }
    if (result->kind == IR_TYPE_FLOAT) {
        return LLVMBuildFPCast(in.builder, in.left, to, "");
    }
    const char *name = result->is_signed ? "llvm.fptosi.sat" : "llvm.fptoui.sat";
    LLVMTypeRef types[] = {to, LLVMTypeOf(in.left)};
    LLVMValueRef saturate = LLVMGetIntrinsicDeclaration(
        in.generator->module, LLVMLookupIntrinsicID(name, strlen(name)), types, COUNT_OF(types));
    return build_call(in.generator, saturate, &in.left);
}

// Truncates, then steps down if that went up, unless it has saturated. This needs no libm.
static LLVMValueRef rounded_down(Operands in, const IrType *result) {
    LLVMBuilderRef builder = in.builder;
    LLVMValueRef truncated = conversion(in, result);
    if (!result->is_signed) {
        return truncated;
    }
    LLVMTypeRef type = LLVMTypeOf(truncated);
    LLVMValueRef back = integer_to_real(builder, result, truncated, LLVMTypeOf(in.left));
    LLVMValueRef went_up = LLVMBuildFCmp(builder, LLVMRealOGT, back, in.left, "");
    LLVMValueRef least = LLVMConstInt(type, UINT64_C(1) << (result->bits - 1), false);
    LLVMValueRef has_room = LLVMBuildICmp(builder, LLVMIntNE, truncated, least, "");
    LLVMValueRef step = LLVMBuildAnd(builder, went_up, has_room, "");
    return LLVMBuildSub(builder, truncated, LLVMBuildZExt(builder, step, type, ""), "");
}

LLVMValueRef build_operator(Generator *generator, const IrValue *value, LLVMValueRef left,
                            LLVMValueRef right) {
    Operator op = value->op;
    const IrType *operand_type = value->operands[0]->type;
    LLVMBuilderRef builder = generator->builder;
    Operands in = {generator, builder, operand_type, left, right, value->is_in_range};
    bool is_real = operand_type->kind == IR_TYPE_FLOAT;
    switch (op) {
    case OP_NOT:
    case OP_BIT_NOT:
        return LLVMBuildNot(builder, left, "");
    case OP_AND:
    case OP_BIT_AND:
        return LLVMBuildAnd(builder, left, right, "");
    case OP_OR:
    case OP_BIT_OR:
        return LLVMBuildOr(builder, left, right, "");
    case OP_XOR:
    case OP_BIT_XOR:
        return LLVMBuildXor(builder, left, right, "");
    case OP_NEGATE:
        return is_real ? LLVMBuildFNeg(builder, left, "") : LLVMBuildNeg(builder, left, "");
    case OP_ADD:
        return arithmetic(in, LLVMAdd, LLVMFAdd);
    case OP_SUBTRACT:
        return arithmetic(in, LLVMSub, LLVMFSub);
    case OP_MULTIPLY:
        return arithmetic(in, LLVMMul, LLVMFMul);
    case OP_DIVIDE:
        return is_real ? LLVMBuildFDiv(builder, left, right, "") : quotient(in);
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return modulo(in, op == OP_EUCLID_MODULO);
    case OP_EUCLID_DIVIDE:
        return euclidean_quotient(in);
    case OP_SHIFT_LEFT:
        return shift(in, LLVMShl);
    case OP_SHIFT_RIGHT:
        return shift(in, operand_type->is_signed ? LLVMAShr : LLVMLShr);
    case OP_EQUAL:
        return equality(in);
    case OP_NOT_EQUAL:
        return LLVMBuildNot(builder, equality(in), "");
    case OP_LESS:
        return comparison(in, LLVMIntSLT, LLVMIntULT, LLVMRealOLT);
    case OP_LESS_EQUAL:
        return comparison(in, LLVMIntSLE, LLVMIntULE, LLVMRealOLE);
    case OP_GREATER:
        return comparison(in, LLVMIntSGT, LLVMIntUGT, LLVMRealOGT);
    case OP_GREATER_EQUAL:
        return comparison(in, LLVMIntSGE, LLVMIntUGE, LLVMRealOGE);
    case OP_CONVERT:
        return conversion(in, value->type);
    case OP_FLOOR:
        return rounded_down(in, value->type);
    }
    __builtin_unreachable();
}

LLVMValueRef build_clamped_index(Generator *generator, const IrType *index_type, LLVMValueRef index,
                                 uint32_t length) {
    LLVMBuilderRef builder = generator->builder;
    if (index_type->is_signed) {
        LLVMValueRef is_negative = compare_with(builder, index, LLVMIntSLT, 0);
        index = LLVMBuildSelect(builder, is_negative, number_like(index, 0), index, "");
    }
    if (index_type->bits < LLVMGetIntTypeWidth(generator->size)) {
        index = LLVMBuildZExt(builder, index, generator->size, "");
    }
    LLVMValueRef last = LLVMConstInt(LLVMTypeOf(index), length - 1, false);
    LLVMValueRef is_inside = LLVMBuildICmp(builder, LLVMIntULT, index, last, "");
    index = LLVMBuildSelect(builder, is_inside, index, last, "");
    return LLVMBuildIntCast2(builder, index, generator->size, false, "");
}
