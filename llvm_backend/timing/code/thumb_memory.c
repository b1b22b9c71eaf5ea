// Thumb: loads and stores. Each becomes an action for every word that it moves, at an address that
// is kept in REGISTER_ADDRESS.
#include "llvm_backend/timing/code/thumb.h"

#include "support/text.h"

#include <string.h>

typedef struct {
    bool is_load;
    uint8_t size;
    bool is_signed;
    bool is_saving;
} Access;

static uint32_t words_in(const Word *word) {
    return word->text[0] == 'd' ? 2 : 1;
}

static void advance(Decoder *decoder, uint32_t target, Operand from, uint32_t distance) {
    add_action(decoder, ACTION_ADD, target, from, number_operand(distance));
}

// The result of data processing is not forwarded to an address, whereas the time of a load covers
// the wait for its own. An IT between the two either takes the cycle, or is folded and leaves the
// one that it is charged to the stall.
void thumb_note_address_stall(Decoder *decoder, int index) {
    Instruction *previous = decoder->previous;
    if (!previous || previous->flow != FLOW_NEXT) {
        return;
    }
    bool computes_it = false;
    FOR_EACH (action, previous->actions) {
        if (action.kind == ACTION_LOAD || action.kind == ACTION_STORE) {
            return;
        }
        computes_it |= action.target == index;
    }
    previous->stalls_next |= computes_it;
}

static void transfer_word(Decoder *decoder, Access access, int index) {
    Instruction *instruction = decoder->instruction;
    uint32_t target = index < 0 ? REGISTER_SCRATCH : (uint32_t)index;
    if (index == THUMB_PC) {
        target = REGISTER_TARGET;
        instruction->flow = FLOW_JUMP;
        instruction->target = in_register(REGISTER_TARGET);
        instruction->work = WORK_POP_RETURN;
    }
    Action *action = add_action(decoder, access.is_load ? ACTION_LOAD : ACTION_STORE, target,
                                in_register(REGISTER_ADDRESS),
                                index < 0 ? UNKNOWN_OPERAND : in_register(target));
    action->size = access.size;
    action->is_signed = access.is_signed;
    action->is_saving = access.is_saving && !access.is_load && index >= 0;
}

// The registers that the words from `first` up to `end` name.
static void transfer(Decoder *decoder, Access access, size_t first, size_t end) {
    for (size_t i = first; i < end; i++) {
        const Word *word = &decoder->statement->words[i];
        for (uint32_t part = 0; part < words_in(word); part++) {
            if (i > first || part > 0) {
                advance(decoder, REGISTER_ADDRESS, in_register(REGISTER_ADDRESS), WORD_BYTES);
            }
            transfer_word(decoder, access, thumb_register(word));
        }
    }
}

static void decode_multiple(Decoder *decoder, const char *mnemonic) {
    const Statement *statement = decoder->statement;
    decoder->instruction->is_always_aligned = true;
    bool is_on_stack = statement->words[0].is_in_braces;
    size_t first = is_on_stack ? 0 : 1;
    uint32_t base = is_on_stack ? THUMB_SP : (uint32_t)thumb_register(&statement->words[0]);
    thumb_note_address_stall(decoder, (int)base);
    bool is_push = text_ends_with(mnemonic, "push");
    bool goes_down = is_push || text_ends_with(mnemonic, "db");
    uint32_t size = 0;
    for (size_t i = first; i < statement->count; i++) {
        size += words_in(&statement->words[i]) * WORD_BYTES;
    }
    advance(decoder, REGISTER_ADDRESS, in_register(base), goes_down ? -size : 0);
    Access access = {
        .is_load = !is_push && !strstr(mnemonic, "stm"), .size = WORD_BYTES, .is_saving = is_push};
    transfer(decoder, access, first, statement->count);
    if (is_on_stack || statement->writes_back) {
        advance(decoder, base, in_register(base), goes_down ? -size : size);
    }
}

static bool decode_single(Decoder *decoder, const char *mnemonic) {
    const Statement *statement = decoder->statement;
    const Word *words = statement->words;
    size_t bracket = text_ends_with(mnemonic, "d") ? 2 : 1;
    int base = thumb_register(&words[bracket]);
    if (base < 0 || !words[bracket].is_in_brackets) {
        return false;
    }
    bool has_offset = words[bracket + 1].is_in_brackets;
    thumb_note_address_stall(decoder, base);
    thumb_note_address_stall(decoder, has_offset ? thumb_register(&words[bracket + 1]) : -1);
    bool is_post_indexed = !has_offset && bracket + 1 < statement->count;
    Operand start = base == THUMB_PC ? address_operand(thumb_literal_base(decoder))
                                     : in_register((uint32_t)base);
    add_action(decoder, ACTION_ADD, REGISTER_ADDRESS, start,
               has_offset ? thumb_operand(decoder, bracket + 1) : number_operand(0));
    Access access = {
        .is_load = strstr(mnemonic, "ldr") != NULL,
        .size = WORD_BYTES,
        .is_signed = text_starts_with(mnemonic, "ldrs"),
        .is_saving = base == THUMB_SP && statement->writes_back,
    };
    if (text_ends_with(mnemonic, "b") || text_ends_with(mnemonic, "h")) {
        access.size = text_ends_with(mnemonic, "b") ? 1 : 2;
    }
    decoder->entry_size = access.size;
    decoder->instruction->is_always_aligned = bracket == 2 || mnemonic[0] == 'v';
    transfer(decoder, access, 0, bracket);
    if (is_post_indexed || statement->writes_back) {
        advance(decoder, (uint32_t)base, start, words[bracket + 1].number);
    }
    return true;
}

bool decode_thumb_memory(Decoder *decoder, const char *mnemonic) {
    if (is_one_of(mnemonic,
                  "push pop ldm stm ldmdb stmdb vpush vpop vldmia vstmia vldmdb vstmdb")) {
        decode_multiple(decoder, mnemonic);
        return true;
    }
    return is_one_of(mnemonic, "ldr ldrb ldrh ldrsb ldrsh ldrd str strb strh strd vldr vstr") &&
           decode_single(decoder, mnemonic);
}

// A PUSH may also make room for data, by naming registers that need no saving: those that the
// caller does not keep, and those that the function neither changes nor restores.
void thumb_forget_padding(Instruction *instructions, size_t count) {
    uint64_t written = 0;
    for (size_t i = 0; i < count; i++) {
        FOR_EACH (action, instructions[i].actions) {
            written |= (uint64_t)(action.kind != ACTION_STORE) << action.target;
        }
    }
    uint64_t saved = (written & thumb_convention.preserved) | 1U << THUMB_LR;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < instructions[i].actions.count; j++) {
            Action *action = &instructions[i].actions.items[j];
            if (action->is_saving && !(saved >> action->right.value & 1)) {
                action->is_saving = false;
                action->right = UNKNOWN_OPERAND;
            }
        }
    }
}
