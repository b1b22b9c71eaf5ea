// Decodes Thumb's loads and stores. Each becomes a micro-operation for every word that it moves, at
// an address that is kept in REGISTER_ADDRESS.
#include "llvm_backend/timing/code/thumb.h"

// How each word of one instruction is moved.
typedef struct {
    bool is_load;
    uint8_t size;
    bool is_signed;
    bool saves_register;
} Access;

// A double-precision register holds two.
static uint32_t words_in(const AsmToken *token) {
    return token->text[0] == 'd' ? 2 : 1;
}

static void advance(Decoder *decoder, uint32_t target, MachineOperand from, uint32_t distance) {
    add_micro_op(decoder, UOP_ADD, target, from, number_operand(distance));
}

// The core does not forward a computed result to the address of the next access, which therefore
// stalls for a cycle. If the result comes from a load, the load's own time includes that wait.
//
// An IT between the two instructions hides the stall from this function, which is safe. Either the
// IT runs during the stall, or the core folds it away and the cycle charged for it covers the
// stall.
void thumb_note_address_stall(Decoder *decoder, int index) {
    MachineInstruction *previous = decoder->previous;
    if (!previous || previous->flow != FLOW_NEXT) {
        return;
    }
    bool computes_it = false;
    FOR_EACH (op, previous->ops) {
        if (op.kind == UOP_LOAD || op.kind == UOP_STORE) {
            return;
        }
        computes_it |= op.target == index;
    }
    previous->stalls_next |= computes_it;
}

// `index` is a core register, or -1 for one of the FPU. A load into PC is a jump.
static void transfer_word(Decoder *decoder, Access access, int index) {
    MachineInstruction *instruction = decoder->instruction;
    uint32_t target = index < 0 ? REGISTER_SCRATCH : (uint32_t)index;
    if (index == THUMB_PC) {
        target = REGISTER_TARGET;
        instruction->flow = FLOW_JUMP;
        instruction->target = register_operand(REGISTER_TARGET);
        instruction->latency = LATENCY_POP_RETURN;
    }
    MicroOp *op = add_micro_op(decoder, access.is_load ? UOP_LOAD : UOP_STORE, target,
                               register_operand(REGISTER_ADDRESS),
                               index < 0 ? UNKNOWN_OPERAND : register_operand(target));
    op->size = access.size;
    op->is_signed = access.is_signed;
    op->saves_register = access.saves_register && !access.is_load && index >= 0;
}

// Loads or stores the registers that the tokens from `first` up to `end` name.
static void transfer(Decoder *decoder, Access access, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        const AsmToken *token = &decoder->statement->tokens[i];
        for (uint32_t part = 0; part < words_in(token); part++) {
            if (i > first || part > 0) {
                advance(decoder, REGISTER_ADDRESS, register_operand(REGISTER_ADDRESS), WORD_BYTES);
            }
            transfer_word(decoder, access, thumb_register(token));
        }
    }
}

// PUSH, POP, LDM and STM, and their forms for the FPU. The first register is always at the lowest
// address, so one that goes down starts by subtracting its whole size.
static void decode_multiple(Decoder *decoder, const char *mnemonic) {
    const AsmStatement *statement = decoder->statement;
    decoder->instruction->is_always_aligned = true;
    bool is_on_stack = statement->tokens[0].is_in_braces;
    size_t first = is_on_stack ? 0 : 1;
    uint32_t base = is_on_stack ? THUMB_SP : (uint32_t)thumb_register(&statement->tokens[0]);
    thumb_note_address_stall(decoder, (int)base);
    bool is_push = text_ends_with(mnemonic, "push");
    bool goes_down = is_push || text_ends_with(mnemonic, "db");
    uint32_t size = 0;
    for (size_t i = first; i < statement->count; i++) {
        size += words_in(&statement->tokens[i]) * WORD_BYTES;
    }
    advance(decoder, REGISTER_ADDRESS, register_operand(base), goes_down ? -size : 0);
    Access access = {.is_load = !is_push && !strstr(mnemonic, "stm"),
                     .size = WORD_BYTES,
                     .saves_register = is_push};
    transfer(decoder, access, first, statement->count);
    if (is_on_stack || statement->writes_back) {
        advance(decoder, base, register_operand(base), goes_down ? -size : size);
    }
}

static bool decode_single(Decoder *decoder, const char *mnemonic) {
    const AsmStatement *statement = decoder->statement;
    const AsmToken *tokens = statement->tokens;
    // The address starts at the second token, or at the third for LDRD and STRD.
    size_t bracket = text_ends_with(mnemonic, "d") ? 2 : 1;
    int base = thumb_register(&tokens[bracket]);
    if (base < 0 || !tokens[bracket].is_in_brackets) {
        return false;
    }
    bool has_offset = tokens[bracket + 1].is_in_brackets;
    thumb_note_address_stall(decoder, base);
    thumb_note_address_stall(decoder, has_offset ? thumb_register(&tokens[bracket + 1]) : -1);
    bool is_post_indexed = !has_offset && bracket + 1 < statement->count;
    MachineOperand start = base == THUMB_PC ? address_operand(thumb_literal_base(decoder))
                                            : register_operand((uint32_t)base);
    add_micro_op(decoder, UOP_ADD, REGISTER_ADDRESS, start,
                 has_offset ? thumb_operand(decoder, bracket + 1) : number_operand(0));
    Access access = {
        .is_load = strstr(mnemonic, "ldr") != NULL,
        .size = WORD_BYTES,
        .is_signed = text_starts_with(mnemonic, "ldrs"),
        .saves_register = base == THUMB_SP && statement->writes_back,
    };
    if (text_ends_with(mnemonic, "b") || text_ends_with(mnemonic, "h")) {
        access.size = text_ends_with(mnemonic, "b") ? 1 : 2;
    }
    decoder->entry_size = access.size;
    decoder->instruction->is_always_aligned = bracket == 2 || mnemonic[0] == 'v';
    transfer(decoder, access, 0, bracket);
    if (is_post_indexed || statement->writes_back) {
        advance(decoder, (uint32_t)base, start, tokens[bracket + 1].number);
    }
    return true;
}

bool decode_thumb_memory(Decoder *decoder, const char *mnemonic) {
    if (word_is_in(mnemonic,
                   "push pop ldm stm ldmdb stmdb vpush vpop vldmia vstmia vldmdb vstmdb")) {
        decode_multiple(decoder, mnemonic);
        return true;
    }
    return word_is_in(mnemonic, "ldr ldrb ldrh ldrsb ldrsh ldrd str strb strh strd vldr vstr") &&
           decode_single(decoder, mnemonic);
}

// LLVM also uses PUSH to make room on the stack, by naming registers that need no saving: those
// that are not callee-saved, or that the function never writes. Their slots will hold data, so they
// must not count as saved registers.
void thumb_unmark_padding(MachineInstruction *instructions, size_t count) {
    uint64_t written = 0;
    for (size_t i = 0; i < count; i++) {
        FOR_EACH (op, instructions[i].ops) {
            written |= (uint64_t)(op.kind != UOP_STORE) << op.target;
        }
    }
    // LR holds the return address, so pushing it always counts as saving it.
    uint64_t saved = (written & thumb_convention.preserved) | 1U << THUMB_LR;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < instructions[i].ops.count; j++) {
            MicroOp *op = &instructions[i].ops.items[j];
            if (op->saves_register && !(saved >> op->right.value & 1)) {
                op->saves_register = false;
                op->right = UNKNOWN_OPERAND;
            }
        }
    }
}
