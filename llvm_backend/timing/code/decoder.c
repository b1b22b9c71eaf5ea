// Splits LLVM's assembly text into tokens, and builds operands and micro-operations.
#include "llvm_backend/timing/code/decoder.h"

// The destination is zeroed, so what is copied always ends in a zero byte.
static void copy_token(char *token, const char *text, size_t length) {
    memcpy(token, text, length < LONGEST_TOKEN ? length : LONGEST_TOKEN - 1);
}

AsmStatement statement_parse(const char *text) {
    AsmStatement statement = {.writes_back = strchr(text, '!') != NULL};
    text += strspn(text, " \t");
    copy_token(statement.mnemonic, text, strcspn(text, ". \t"));
    text += strcspn(text, " \t");
    // Each token starts as a copy of this, which records the brackets that are open.
    AsmToken context = {0};
    // An `@` starts a comment.
    while (*text && *text != '@' && statement.count < MOST_TOKENS) {
        size_t length = strcspn(text, " \t,#![](){}@");
        if (length == 0) {
            context.is_in_brackets ^= strchr("[]()", *text) != NULL;
            context.is_in_braces ^= strchr("{}", *text) != NULL;
            text++;
            continue;
        }
        AsmToken *token = &statement.tokens[statement.count++];
        *token = context;
        copy_token(token->text, text, length);
        char *end = NULL;
        token->number = (uint32_t)strtoll(text, &end, 0);
        token->is_number = end == text + length;
        text += length;
    }
    return statement;
}

MicroOp *add_micro_op(Decoder *decoder, MicroOpKind kind, uint32_t target, MachineOperand left,
                      MachineOperand right) {
    PUSH(decoder->arena, decoder->instruction->ops,
         (MicroOp){.kind = kind, .target = (uint8_t)target, .left = left, .right = right});
    return &LAST(decoder->instruction->ops);
}

void add_move(Decoder *decoder, uint32_t target, MachineOperand source) {
    add_micro_op(decoder, UOP_MOVE, target, source, number_operand(0));
}

void set_comparison(Decoder *decoder, ConditionCode condition, MachineOperand left,
                    MachineOperand right) {
    MachineInstruction *instruction = decoder->instruction;
    instruction->condition = condition;
    instruction->compares = true;
    instruction->left = left;
    instruction->right = right;
}

void split_on_sign(Decoder *decoder, MachineOperand operand) {
    MachineInstruction *instruction = decoder->instruction;
    // An instruction has room for one condition. Not splitting it only loses precision.
    if (instruction->condition != IF_ALWAYS) {
        return;
    }
    set_comparison(decoder, IF_LESS, operand, number_operand(0));
    // Both outcomes of the test run the same micro-operations.
    for (size_t i = 0, count = instruction->ops.count; i < count; i++) {
        MicroOp counterpart = instruction->ops.items[i];
        counterpart.is_otherwise = true;
        PUSH(decoder->arena, instruction->ops, counterpart);
    }
}
