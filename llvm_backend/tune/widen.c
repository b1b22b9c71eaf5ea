// Integer promotion. LLVM computes booleans in an i1 and small numbers in an i8, and its code
// generator then forgets that the rest of the register is clear: it masks before each store and
// shifts before each test. So each such instruction gets a wide copy, which computes its value
// zero-extended to a word, and its users are redirected to that.
//
// The copies are made first and connected afterwards, since a phi may read a value that is defined
// later. Logic that only joins comparisons for one branch or select is left alone: the code
// generator makes better tests of it than of words.
#include "llvm_backend/tune/tune.h"

#include <limits.h>

enum {
    LONGEST_TEST = 8 // in logical operations between a comparison and its branch
};

typedef struct {
    Arena *arena;
    LLVMBuilderRef builder;
    LLVMTypeRef word;
    PointerMap tests;      // comparisons, and the logic on them that stays as it is
    PointerMap flags;      // the bytes that are 0 or 1
    PointerMap widened;    // the wide copy of each instruction that has one
    PointerMap extensions; // the zero extension of each value that has no wide copy
} Widener;

// An instruction and its two operands. A select that stands for `and` or `or` is given as that.
typedef struct {
    LLVMOpcode opcode;
    LLVMValueRef left;
    LLVMValueRef right;
} Operation;

static unsigned width_of(LLVMValueRef value) {
    LLVMTypeRef type = LLVMTypeOf(value);
    return LLVMGetTypeKind(type) == LLVMIntegerTypeKind ? LLVMGetIntTypeWidth(type) : 0;
}

static bool is_number(LLVMValueRef value, unsigned number) {
    return LLVMIsAConstantInt(value) && LLVMConstIntGetZExtValue(value) == number;
}

// LLVM spells `a and b` as a select when b might be poison. No pass that follows cares.
static Operation operation_of(LLVMValueRef instruction) {
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    if (LLVMIsABinaryOperator(instruction)) {
        return (Operation){opcode, LLVMGetOperand(instruction, 0), LLVMGetOperand(instruction, 1)};
    }
    if (opcode != LLVMSelect) {
        return (Operation){.opcode = opcode};
    }
    Operation choice = {opcode, LLVMGetOperand(instruction, 1), LLVMGetOperand(instruction, 2)};
    if (width_of(instruction) == 1 && is_number(choice.right, 0)) {
        return (Operation){LLVMAnd, LLVMGetOperand(instruction, 0), choice.left};
    }
    if (width_of(instruction) == 1 && is_number(choice.left, 1)) {
        return (Operation){LLVMOr, LLVMGetOperand(instruction, 0), choice.right};
    }
    return choice;
}

// Whether the value is known to be 0 or 1.
static bool is_flag(const Widener *widener, LLVMValueRef value) {
    LLVMContextRef context = LLVMGetTypeContext(widener->word);
    LLVMValueRef range = LLVMIsALoadInst(value)
                             ? LLVMGetMetadata(value, LLVMGetMDKindIDInContext(context, "range", 5))
                             : NULL;
    LLVMValueRef bounds[2] = {0};
    if (range && LLVMGetMDNodeNumOperands(range) == COUNT_OF(bounds)) {
        LLVMGetMDNodeOperands(range, bounds);
        return is_number(bounds[0], 0) && is_number(bounds[1], 2);
    }
    return width_of(value) == 1 || is_number(value, 0) || is_number(value, 1) ||
           pointer_map_get(&widener->flags, value);
}

// x if the value is `not x`, and otherwise NULL.
static LLVMValueRef negated_by(const Widener *widener, LLVMValueRef value) {
    Operation operation = LLVMIsAInstruction(value) ? operation_of(value) : (Operation){0};
    return operation.opcode == LLVMXor && is_number(operation.right, 1) &&
                   is_flag(widener, operation.left)
               ? operation.left
               : NULL;
}

// Whether a chain of single uses leads from the instruction to a branch or a select, through
// nothing but one-bit logic.
static bool only_feeds_a_condition(LLVMValueRef instruction) {
    for (int length = 0; length < LONGEST_TEST; length++) {
        LLVMUseRef use = LLVMGetFirstUse(instruction);
        if (!use || LLVMGetNextUse(use) || LLVMIsAPHINode(LLVMGetUser(use))) {
            return false;
        }
        instruction = LLVMGetUser(use);
        if (width_of(instruction) != 1) {
            return LLVMIsABranchInst(instruction) || LLVMIsASelectInst(instruction);
        }
    }
    return false;
}

// Whether it is a comparison, or logic on comparisons that is better left narrow.
static bool is_test(const Widener *widener, LLVMValueRef instruction) {
    Operation operation = operation_of(instruction);
    if (operation.opcode != LLVMAnd && operation.opcode != LLVMOr &&
        !negated_by(widener, instruction)) {
        return LLVMIsACmpInst(instruction) != NULL;
    }
    bool joins_tests = pointer_map_get(&widener->tests, operation.left) ||
                       pointer_map_get(&widener->tests, operation.right);
    return joins_tests && (operation.opcode == LLVMXor || only_feeds_a_condition(instruction));
}

// Whether extending it takes no instruction that would not be there anyway.
static bool extends_freely(const Widener *widener, LLVMValueRef value) {
    return width_of(value) == 1 || LLVMIsConstant(value) || LLVMIsALoadInst(value) ||
           pointer_map_get(&widener->widened, value);
}

// The wide form must leave the upper bits clear. A sum or a left shift does so only if it cannot
// wrap.
static bool can_widen(const Widener *widener, LLVMValueRef instruction) {
    switch (LLVMGetInstructionOpcode(instruction)) {
    case LLVMTrunc:
        return width_of(instruction) == 1;
    case LLVMShl:
    case LLVMAdd:
        if (!LLVMGetNUW(instruction)) {
            return false;
        }
        break;
    case LLVMAnd:
    case LLVMOr:
    case LLVMXor:
    case LLVMLShr:
    case LLVMZExt:
    case LLVMSelect:
    case LLVMPHI:
        break;
    default:
        return false;
    }
    bool is_free = true;
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++) {
        is_free &= extends_freely(widener, LLVMGetOperand(instruction, (unsigned)i));
    }
    return is_free;
}

// Whether the result of an instruction that can be widened is always 0 or 1.
static bool gives_flag(const Widener *widener, LLVMValueRef instruction) {
    bool are_all_flags = true;
    bool has_flag = false;
    for (int i = 0; i < LLVMGetNumOperands(instruction); i++) {
        bool is_operand_flag = is_flag(widener, LLVMGetOperand(instruction, (unsigned)i));
        are_all_flags &= is_operand_flag;
        has_flag |= is_operand_flag;
    }
    LLVMOpcode opcode = LLVMGetInstructionOpcode(instruction);
    return opcode == LLVMAnd ? has_flag : are_all_flags && opcode != LLVMShl && opcode != LLVMAdd;
}

static LLVMValueRef word_constant(const Widener *widener, uint64_t number) {
    return LLVMConstInt(widener->word, number, false);
}

// The value as a word: its wide copy, or else an extension made just after its definition, where it
// dominates every use.
static LLVMValueRef word_for(Widener *widener, LLVMValueRef value) {
    if (LLVMIsConstant(value)) {
        return LLVMIsUndef(value)
                   ? word_constant(widener, 0)
                   : LLVMBuildIntCast2(widener->builder, value, widener->word, false, "");
    }
    LLVMValueRef word = pointer_map_get(&widener->widened, value);
    word = word ? word : pointer_map_get(&widener->extensions, value);
    if (word) {
        return word;
    }
    LLVMValueRef next =
        LLVMIsAArgument(value)
            ? LLVMGetFirstInstruction(LLVMGetEntryBasicBlock(LLVMGetParamParent(value)))
            : LLVMGetNextInstruction(value);
    while (LLVMIsAPHINode(next)) {
        next = LLVMGetNextInstruction(next);
    }
    LLVMPositionBuilderBefore(widener->builder, next);
    word = LLVMBuildIntCast2(widener->builder, value, widener->word, false, "");
    pointer_map_put(widener->arena, &widener->extensions, value, word);
    return word;
}

// Makes the wide copy. Its operands are placeholders until connect_wide sets them; a frozen
// constant serves, since the builder cannot fold it away.
static LLVMValueRef create_wide(Widener *widener, LLVMValueRef instruction) {
    LLVMBuilderRef builder = widener->builder;
    LLVMOpcode opcode = operation_of(instruction).opcode;
    LLVMValueRef source = opcode == LLVMPHI ? NULL : LLVMGetOperand(instruction, 0);
    LLVMPositionBuilderBefore(builder, instruction);
    if (opcode == LLVMPHI) {
        return LLVMBuildPhi(builder, widener->word, "");
    }
    LLVMValueRef placeholder = LLVMBuildFreeze(builder, word_constant(widener, 0), "");
    if (opcode == LLVMSelect) {
        return LLVMBuildSelect(builder, source, placeholder, placeholder, "");
    }
    if (opcode == LLVMTrunc || opcode == LLVMZExt) {
        // Masking with all ones is a copy, which is simplified later.
        return LLVMBuildAnd(builder, placeholder,
                            word_constant(widener, is_flag(widener, source) ? UINT32_MAX : 1), "");
    }
    return LLVMBuildBinOp(builder, opcode, placeholder, placeholder, "");
}

// In `a and not b`, the upper bits of a are clear, so the whole word of b may be inverted, and not
// only its lowest bit. That lets the code generator use one instruction, such as BIC. Only one of
// the two operands may be treated so.
static void connect_conjunction(Widener *widener, LLVMValueRef wide, Operation operation) {
    LLVMValueRef operands[] = {operation.left, operation.right};
    bool may_invert = is_flag(widener, operation.left) && is_flag(widener, operation.right);
    for (unsigned i = 0; i < COUNT_OF(operands); i++) {
        LLVMValueRef negated = may_invert && pointer_map_get(&widener->widened, operands[i])
                                   ? negated_by(widener, operands[i])
                                   : NULL;
        LLVMValueRef word = word_for(widener, negated ? negated : operands[i]);
        LLVMPositionBuilderBefore(widener->builder, wide);
        LLVMSetOperand(wide, i, negated ? LLVMBuildNot(widener->builder, word, "") : word);
        may_invert &= !negated;
    }
}

static void connect_wide(Widener *widener, LLVMValueRef instruction, LLVMValueRef wide) {
    Operation operation = operation_of(instruction);
    if (operation.opcode == LLVMPHI) {
        for (unsigned i = 0; i < LLVMCountIncoming(instruction); i++) {
            LLVMValueRef word = word_for(widener, LLVMGetIncomingValue(instruction, i));
            LLVMBasicBlockRef block = LLVMGetIncomingBlock(instruction, i);
            LLVMAddIncoming(wide, &word, &block, 1);
        }
    } else if (operation.opcode == LLVMAnd) {
        connect_conjunction(widener, wide, operation);
    } else if (operation.left) {
        unsigned first = operation.opcode == LLVMSelect;
        LLVMSetOperand(wide, first, word_for(widener, operation.left));
        LLVMSetOperand(wide, first + 1, word_for(widener, operation.right));
    } else {
        LLVMSetOperand(wide, 0, word_for(widener, LLVMGetOperand(instruction, 0)));
    }
}

// What a user that stays narrow reads in place of a value that was widened.
static LLVMValueRef narrowed(Widener *widener, LLVMValueRef value, LLVMValueRef user) {
    bool is_bit = width_of(value) == 1;
    LLVMValueRef negated = is_bit ? negated_by(widener, value) : NULL;
    LLVMValueRef word = word_for(widener, negated ? negated : value);
    LLVMPositionBuilderBefore(widener->builder, user);
    if (!is_bit) {
        return LLVMBuildTrunc(widener->builder, word, LLVMTypeOf(value), "");
    }
    return LLVMBuildICmp(widener->builder, negated ? LLVMIntEQ : LLVMIntNE, word,
                         word_constant(widener, 0), "");
}

static bool compares_unsigned(LLVMValueRef instruction) {
    LLVMIntPredicate predicate =
        LLVMIsAICmpInst(instruction) ? LLVMGetICmpPredicate(instruction) : LLVMIntSLT;
    return predicate >= LLVMIntEQ && predicate <= LLVMIntULE;
}

// Makes an instruction read the wide copies of its operands. A zero extension and an unsigned
// comparison can use the word as it is. A phi that stays narrow keeps its operands.
static void redirect_user(Widener *widener, LLVMValueRef user) {
    for (unsigned i = 0; i < (unsigned)LLVMGetNumOperands(user); i++) {
        LLVMValueRef operand = LLVMGetOperand(user, i);
        LLVMValueRef wide = pointer_map_get(&widener->widened, operand);
        if (!wide) {
            continue;
        }
        if (LLVMIsAZExtInst(user)) {
            LLVMPositionBuilderBefore(widener->builder, user);
            LLVMReplaceAllUsesWith(
                user, LLVMBuildIntCast2(widener->builder, wide, LLVMTypeOf(user), false, ""));
        } else if (compares_unsigned(user)) {
            LLVMSetOperand(user, 1 - i, word_for(widener, LLVMGetOperand(user, 1 - i)));
            LLVMSetOperand(user, i, wide);
        } else if (!LLVMIsAPHINode(user)) {
            LLVMSetOperand(user, i, narrowed(widener, operand, user));
        }
    }
}

static void plan(Widener *widener, LLVMValueRef instruction) {
    if (width_of(instruction) == 1 && is_test(widener, instruction)) {
        pointer_map_put(widener->arena, &widener->tests, instruction, instruction);
    } else if ((width_of(instruction) == 1 || width_of(instruction) == CHAR_BIT) &&
               can_widen(widener, instruction)) {
        pointer_map_put(widener->arena, &widener->widened, instruction,
                        create_wide(widener, instruction));
        if (gives_flag(widener, instruction)) {
            pointer_map_put(widener->arena, &widener->flags, instruction, instruction);
        }
    }
}

static void widen_function(Widener *widener, LLVMValueRef function) {
    VECTOR(LLVMValueRef) instructions = {0};
    FOR_EACH_BLOCK (block, function) {
        FOR_EACH_INSTRUCTION (next, block) {
            PUSH(widener->arena, instructions, next);
        }
    }
    FOR_EACH (instruction, instructions) {
        plan(widener, instruction);
    }
    FOR_EACH (instruction, instructions) {
        LLVMValueRef wide = pointer_map_get(&widener->widened, instruction);
        if (wide) {
            connect_wide(widener, instruction, wide);
        }
    }
    FOR_EACH (instruction, instructions) {
        LLVMValueRef wide = pointer_map_get(&widener->widened, instruction);
        redirect_user(widener, wide ? wide : instruction);
    }
}

void widen_small_values(Codegen *codegen) {
    FOR_EACH_FUNCTION (function, codegen->module) {
        Widener widener = {arena_create(), codegen->builder, .word = codegen->int32};
        widen_function(&widener, function);
        arena_destroy(widener.arena);
    }
}
