// The IR's operators, which are total. Where LLVM's instruction is undefined on some operands,
// selects replace them and then correct the result, so no branch is needed.
#include "llvm_backend/codegen/builder.h"

#include <string.h>

typedef struct {
    Codegen *codegen;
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
static LLVMValueRef divisor_may_trap(Operands in) {
    if (in.has_safe_divisor) {
        return LLVMConstNull(LLVMInt1TypeInContext(in.codegen->context));
    }
    if (!in.type->is_signed) {
        return compare_with(in.builder, in.right, LLVMIntEQ, 0);
    }
    // Adding 1 takes -1 and 0 to 0 and 1, so one unsigned comparison finds both.
    LLVMValueRef shifted = LLVMBuildAdd(in.builder, in.right, number_like(in.right, 1), "");
    return compare_with(in.builder, shifted, LLVMIntULT, 2);
}

static LLVMValueRef safe_divisor(Operands in, LLVMValueRef may_trap) {
    return LLVMBuildSelect(in.builder, may_trap, number_like(in.right, 1), in.right, "");
}

// x / 0 is 0 and x / -1 is -x, so for both divisors the quotient equals the product.
static LLVMValueRef quotient(Operands in) {
    LLVMValueRef may_trap = divisor_may_trap(in);
    LLVMValueRef divided = LLVMBuildBinOp(in.builder, in.type->is_signed ? LLVMSDiv : LLVMUDiv,
                                          in.left, safe_divisor(in, may_trap), "");
    LLVMValueRef multiplied = LLVMBuildMul(in.builder, in.left, in.right, "");
    return LLVMBuildSelect(in.builder, may_trap, multiplied, divided, "");
}

// The remainder, except that it is 0 for a divisor of 0.
static LLVMValueRef bare_remainder(Operands in) {
    return LLVMBuildBinOp(in.builder, in.type->is_signed ? LLVMSRem : LLVMURem, in.left,
                          safe_divisor(in, divisor_may_trap(in)), "");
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

// Where the truncated remainder is negative, the quotient moves one step, so that the remainder
// becomes positive: down for a positive divisor, and up for a negative one.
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

// LLVM's shift by the width or more is poison. An arithmetic shift by the width less one gives the
// sign, as it should. For the others the count is masked, and the result replaced by 0.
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

static LLVMValueRef or_empty(Codegen *codegen, LLVMValueRef text) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMValueRef empty = new_local(codegen, codegen->byte, 1);
    LLVMBuildStore(builder, LLVMConstNull(codegen->byte), empty);
    return LLVMBuildSelect(builder, LLVMBuildIsNull(builder, text, ""), empty, text, "");
}

static LLVMValueRef character_at(Codegen *codegen, LLVMValueRef text, LLVMValueRef index) {
    return LLVMBuildLoad2(codegen->builder, codegen->byte, cell_address(codegen, text, 1, index),
                          "");
}

// Compares the texts, without the C library. A null pointer is the empty string.
static LLVMValueRef equal_strings(Codegen *codegen, LLVMValueRef left, LLVMValueRef right) {
    LLVMBuilderRef builder = codegen->builder;
    left = or_empty(codegen, left);
    right = or_empty(codegen, right);
    CountedLoop loop = loop_begin(codegen, LLVMConstAllOnes(codegen->size));
    LLVMValueRef character = character_at(codegen, left, loop.index);
    LLVMValueRef other = character_at(codegen, right, loop.index);
    LLVMValueRef is_same = LLVMBuildICmp(builder, LLVMIntEQ, character, other, "");
    LLVMValueRef goes_on =
        LLVMBuildAnd(builder, is_same, LLVMBuildIsNotNull(builder, character, ""), "");
    // The count is not known beforehand: it becomes this iteration's once the texts differ or end.
    LLVMValueRef last = LLVMBuildAdd(builder, loop.index, size_constant(codegen, 1), "");
    loop.count = LLVMBuildSelect(builder, goes_on, loop.count, last, "");
    loop_end(codegen, loop);
    return is_same;
}

static LLVMValueRef equality(Operands in);

static LLVMValueRef equal_parts(Operands whole, const IrType *type, LLVMValueRef left,
                                LLVMValueRef right) {
    Operands parts = whole;
    parts.type = type;
    parts.left = load_value(whole.codegen, type, left, BITS_UNTRUSTED);
    parts.right = load_value(whole.codegen, type, right, BITS_UNTRUSTED);
    return equality(parts);
}

// The loop has no early exit. The result so far is kept in a local, which LLVM turns into a phi.
static LLVMValueRef equal_cells(Operands in, const IrType *cell, uint64_t count) {
    Codegen *codegen = in.codegen;
    LLVMTypeRef truth = LLVMInt1TypeInContext(codegen->context);
    LLVMValueRef so_far = new_local(codegen, truth, 1);
    LLVMBuildStore(in.builder, LLVMConstAllOnes(truth), so_far);
    CountedLoop loop = loop_begin(codegen, size_constant(codegen, count));
    LLVMValueRef left = cell_address(codegen, in.left, cell->size, loop.index);
    LLVMValueRef right = cell_address(codegen, in.right, cell->size, loop.index);
    LLVMValueRef is_equal = equal_parts(in, cell, left, right);
    LLVMValueRef before = LLVMBuildLoad2(in.builder, truth, so_far, "");
    LLVMValueRef all = LLVMBuildAnd(in.builder, before, is_equal, "");
    LLVMBuildStore(in.builder, all, so_far);
    loop_end(codegen, loop);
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
        return equal_strings(in.codegen, in.left, in.right);
    }
    if (in.type->kind != IR_TYPE_RECORD) {
        return comparison(in, LLVMIntEQ, LLVMIntEQ, LLVMRealOEQ);
    }
    LLVMValueRef all = LLVMConstAllOnes(LLVMInt1TypeInContext(in.codegen->context));
    FOR_EACH (field, in.type->fields) {
        LLVMValueRef left = address_at(in.codegen, in.left, field.offset);
        LLVMValueRef right = address_at(in.codegen, in.right, field.offset);
        all = LLVMBuildAnd(in.builder, all, equal_parts(in, field.type, left, right), "");
    }
    return all;
}

static LLVMValueRef conversion(Operands in, const IrType *result) {
    LLVMTypeRef to = value_type(in.codegen, result);
    if (in.type->kind != IR_TYPE_FLOAT) {
        return result->kind == IR_TYPE_FLOAT
                   ? LLVMBuildCast(in.builder, in.type->is_signed ? LLVMSIToFP : LLVMUIToFP,
                                   in.left, to, "")
                   : LLVMBuildIntCast2(in.builder, in.left, to, in.type->is_signed, "");
    }
    if (result->kind == IR_TYPE_FLOAT) {
        return LLVMBuildFPCast(in.builder, in.left, to, "");
    }
    const char *name = result->is_signed ? "llvm.fptosi.sat" : "llvm.fptoui.sat";
    LLVMTypeRef types[] = {to, LLVMTypeOf(in.left)};
    LLVMValueRef saturate = LLVMGetIntrinsicDeclaration(
        in.codegen->module, LLVMLookupIntrinsicID(name, strlen(name)), types, COUNT_OF(types));
    return build_call(in.codegen, saturate, &in.left);
}

// Truncates, and subtracts 1 if that rounded up, unless the result has saturated. This needs no
// libm.
static LLVMValueRef rounded_down(Operands in, const IrType *result) {
    LLVMBuilderRef builder = in.builder;
    LLVMValueRef truncated = conversion(in, result);
    if (!result->is_signed) {
        return truncated;
    }
    LLVMTypeRef type = LLVMTypeOf(truncated);
    LLVMValueRef back = LLVMBuildSIToFP(builder, truncated, LLVMTypeOf(in.left), "");
    LLVMValueRef went_up = LLVMBuildFCmp(builder, LLVMRealOGT, back, in.left, "");
    LLVMValueRef least = LLVMConstInt(type, UINT64_C(1) << (result->bits - 1), false);
    LLVMValueRef has_room = LLVMBuildICmp(builder, LLVMIntNE, truncated, least, "");
    LLVMValueRef step = LLVMBuildAnd(builder, went_up, has_room, "");
    return LLVMBuildSub(builder, truncated, LLVMBuildZExt(builder, step, type, ""), "");
}

LLVMValueRef build_operator(Codegen *codegen, const IrValue *value, LLVMValueRef left,
                            LLVMValueRef right) {
    IrOperator op = value->op;
    const IrType *operand_type = value->operands[0]->type;
    LLVMBuilderRef builder = codegen->builder;
    Operands in = {codegen, builder, operand_type, left, right, value->is_in_range};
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

LLVMValueRef build_clamped_index(Codegen *codegen, const IrType *index_type, LLVMValueRef index,
                                 uint32_t length) {
    LLVMBuilderRef builder = codegen->builder;
    if (index_type->is_signed) {
        LLVMValueRef is_negative = compare_with(builder, index, LLVMIntSLT, 0);
        index = LLVMBuildSelect(builder, is_negative, number_like(index, 0), index, "");
    }
    // The comparison is made in the wider of the two types, where both the index and the bound fit.
    if (index_type->bits < LLVMGetIntTypeWidth(codegen->size)) {
        index = LLVMBuildZExt(builder, index, codegen->size, "");
    }
    LLVMValueRef last = LLVMConstInt(LLVMTypeOf(index), length - 1, false);
    LLVMValueRef is_inside = LLVMBuildICmp(builder, LLVMIntULT, index, last, "");
    index = LLVMBuildSelect(builder, is_inside, index, last, "");
    return LLVMBuildIntCast2(builder, index, codegen->size, false, "");
}
