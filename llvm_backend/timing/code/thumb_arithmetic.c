// Decodes Thumb's data processing. Instructions that may count a loop, make an address or decide a
// branch are described exactly; of the others it is enough to know what they overwrite.
#include "llvm_backend/timing/code/thumb.h"

#include <limits.h>

enum {
    HALF_BITS = 16
};

static const MicroOpNames operations[] = {
    {"add addw cmn", UOP_ADD}, {"sub subw rsb cmp", UOP_SUBTRACT},
    {"mul", UOP_MULTIPLY},     {"and bic tst", UOP_AND},
    {"orr orn", UOP_OR},       {"eor teq", UOP_XOR},
    {"lsl", UOP_SHIFT_LEFT},   {"lsr", UOP_SHIFT_RIGHT},
    {"asr", UOP_SHIFT_SIGNED}, {"ror rrx adc sbc", UOP_OTHER},
};

static const MicroOpNames *find_operation(const char *name) {
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (word_is_in(name, operations[i].names)) {
            return &operations[i];
        }
    }
    return NULL;
}

// The token as an operand, without the shift that may follow it.
static MachineOperand plain_operand(const Decoder *decoder, size_t index) {
    const AsmToken *token = &decoder->statement->tokens[index];
    int number = thumb_register(token);
    if (number == THUMB_PC) {
        return address_operand(decoder->instruction->address + THUMB_PC_AHEAD);
    }
    if (number >= 0) {
        return register_operand((uint32_t)number);
    }
    return token->is_number ? number_operand(token->number) : UNKNOWN_OPERAND;
}

// Adds a micro-operation for an intermediate result, and returns that as an operand.
static MachineOperand in_scratch(Decoder *decoder, MicroOpKind kind, MachineOperand left,
                                 MachineOperand right) {
    add_micro_op(decoder, kind, REGISTER_SCRATCH, left, right);
    return register_operand(REGISTER_SCRATCH);
}

MachineOperand thumb_operand(Decoder *decoder, size_t index) {
    MachineOperand operand = plain_operand(decoder, index);
    const AsmToken *next = &decoder->statement->tokens[index + 1];
    if (operand.kind == OPERAND_NUMBER && next->is_number) { // a rotated constant
        return UNKNOWN_OPERAND;
    }
    const MicroOpNames *shift = find_operation(next->text);
    return shift ? in_scratch(decoder, shift->kind, operand, plain_operand(decoder, index + 2))
                 : operand;
}

static uint32_t target_of(const Decoder *decoder, size_t index) {
    return (uint32_t)thumb_register(&decoder->statement->tokens[index]);
}

static MachineOperand complement(Decoder *decoder, MachineOperand operand) {
    return in_scratch(decoder, UOP_XOR, operand, number_operand(UINT32_MAX));
}

static MachineOperand low_bits(uint32_t count) {
    return number_operand((uint32_t)((UINT64_C(1) << count) - 1));
}

static bool decode_operation(Decoder *decoder, const char *name) {
    const MicroOpNames *operation = find_operation(name);
    if (!operation) {
        return false;
    }
    const AsmStatement *statement = decoder->statement;
    bool only_compares = word_is_in(name, "cmp cmn tst teq");
    // With only two operands, the first is a source too.
    size_t first = only_compares || statement->count == 2 ? 0 : 1;
    MachineOperand left = plain_operand(decoder, first);
    MachineOperand right = thumb_operand(decoder, first + 1);
    // An addition to PC is ADR, which first rounds PC down to a word.
    if (left.kind == OPERAND_ADDRESS) {
        left.value = thumb_literal_base(decoder);
    }
    if (right.kind == OPERAND_ADDRESS) { // `add index, pc` opens a jump table of Thumb-1
        add_move(decoder, REGISTER_CASE, left);
    }
    if (word_is_in(name, "bic orn")) {
        right = complement(decoder, right);
    }
    bool is_reversed = text_equal(name, "rsb");
    add_micro_op(decoder, operation->kind, only_compares ? REGISTER_SCRATCH : target_of(decoder, 0),
                 is_reversed ? right : left, is_reversed ? left : right)
        ->sets_flags = only_compares;
    decoder->instruction->latency =
        operation->kind == UOP_MULTIPLY ? LATENCY_MULTIPLY : LATENCY_PLAIN;
    return true;
}

static void decode_half_move(Decoder *decoder, bool is_top) {
    uint32_t target = target_of(decoder, 0);
    uint32_t half = decoder->statement->tokens[1].number;
    if (decoder->relocation) { // MOVW and MOVT load one address, which is given whole at MOVT
        add_move(decoder, target,
                 is_top ? address_operand(decoder->relocation->target + (uint32_t)(int16_t)half)
                        : UNKNOWN_OPERAND);
    } else if (is_top) {
        add_micro_op(decoder, UOP_AND, target, register_operand(target), low_bits(HALF_BITS));
        add_micro_op(decoder, UOP_ADD, target, register_operand(target),
                     number_operand(half << HALF_BITS));
    } else {
        add_move(decoder, target, number_operand(half));
    }
}

static bool decode_move(Decoder *decoder, const char *name) {
    uint32_t target = target_of(decoder, 0);
    if (text_equal(name, "mov")) {
        add_move(decoder, target, thumb_operand(decoder, 1));
    } else if (text_equal(name, "mvn")) {
        add_move(decoder, target, complement(decoder, thumb_operand(decoder, 1)));
    } else if (text_equal(name, "adr")) {
        add_move(
            decoder, target,
            address_operand(thumb_literal_base(decoder) + decoder->statement->tokens[1].number));
    } else if (word_is_in(name, "movw movt")) {
        decode_half_move(decoder, text_equal(name, "movt"));
    } else {
        return false;
    }
    return true;
}

// The low `width` bits of the source, extended to a word.
static MachineOperand low_field(Decoder *decoder, MachineOperand source, uint32_t width,
                                bool is_signed) {
    if (!is_signed) {
        return in_scratch(decoder, UOP_AND, source, low_bits(width));
    }
    MachineOperand unused = number_operand(WORD_BITS - width);
    return in_scratch(decoder, UOP_SHIFT_SIGNED,
                      in_scratch(decoder, UOP_SHIFT_LEFT, source, unused), unused);
}

// Extensions and bit fields. USAT and CLZ give an unknown number with a known limit, which a mask
// expresses.
static bool decode_field(Decoder *decoder, const char *name) {
    const AsmToken *tokens = decoder->statement->tokens;
    uint32_t target = target_of(decoder, 0);
    bool is_signed = name[0] == 's';
    uint32_t width = text_ends_with(name, "b") ? CHAR_BIT : HALF_BITS;
    if (word_is_in(name, "uxtb uxth sxtb sxth")) {
        add_move(decoder, target, low_field(decoder, thumb_operand(decoder, 1), width, is_signed));
    } else if (word_is_in(name, "uxtab uxtah sxtab sxtah")) {
        add_micro_op(decoder, UOP_ADD, target, plain_operand(decoder, 1),
                     low_field(decoder, thumb_operand(decoder, 2), width, is_signed));
    } else if (word_is_in(name, "ubfx sbfx")) {
        MachineOperand shifted = in_scratch(decoder, UOP_SHIFT_RIGHT, plain_operand(decoder, 1),
                                            plain_operand(decoder, 2));
        add_move(decoder, target, low_field(decoder, shifted, tokens[3].number, is_signed));
    } else if (text_equal(name, "bfc")) {
        add_micro_op(decoder, UOP_AND, target, register_operand(target),
                     number_operand(~(low_bits(tokens[2].number).value << tokens[1].number)));
    } else if (text_equal(name, "bfi")) {
        add_micro_op(decoder, UOP_OTHER, target, register_operand(target),
                     plain_operand(decoder, 1));
    } else if (text_equal(name, "usat")) {
        add_micro_op(decoder, UOP_AND, target, UNKNOWN_OPERAND, low_bits(tokens[1].number));
    } else if (text_equal(name, "clz")) {
        add_micro_op(decoder, UOP_AND, target, UNKNOWN_OPERAND, number_operand(2 * WORD_BITS - 1));
    } else {
        return false;
    }
    return true;
}

// Multiplications, other than plain MUL, and divisions.
static bool decode_product(Decoder *decoder, const char *name) {
    MachineInstruction *instruction = decoder->instruction;
    uint32_t target = target_of(decoder, 0);
    if (word_is_in(name, "mla mls smlabb smlabt smlatb smlatt smlawb smlawt smmla smmls")) {
        MachineOperand product = in_scratch(decoder, name[0] == 'm' ? UOP_MULTIPLY : UOP_OTHER,
                                            plain_operand(decoder, 1), plain_operand(decoder, 2));
        add_micro_op(decoder, text_ends_with(name, "s") ? UOP_SUBTRACT : UOP_ADD, target,
                     plain_operand(decoder, 3), product);
        instruction->latency = LATENCY_MULTIPLY_ADD;
    } else if (word_is_in(name, "umull smull umlal smlal umaal smlalbb smlalbt smlaltb smlaltt")) {
        add_move(decoder, target, UNKNOWN_OPERAND);
        add_move(decoder, target_of(decoder, 1), UNKNOWN_OPERAND);
        instruction->latency =
            text_ends_with(name, "mull") ? LATENCY_LONG_MULTIPLY : LATENCY_LONG_MULTIPLY_ADD;
    } else if (word_is_in(name, "sdiv udiv")) {
        add_move(decoder, target, UNKNOWN_OPERAND);
        instruction->latency = LATENCY_DIVIDE;
    } else {
        return false;
    }
    return true;
}

// The instructions that write one register, and whose result the analysis does not need.
static bool decode_opaque(Decoder *decoder, const char *name) {
    if (!word_is_in(name,
                    "rbit rev rev16 revsh ssat pkhbt pkhtb smulbb smulbt smultb smultt smulwb "
                    "smulwt smmul smmulr smmlar smmlsr smuad smuadx smlad smladx qadd qsub "
                    "qdadd qdsub qadd8 qsub8 qadd16 qsub16 uqadd8 uqsub8 uqadd16 uqsub16 "
                    "uxtb16 sxtb16")) {
        return false;
    }
    add_move(decoder, target_of(decoder, 0), UNKNOWN_OPERAND);
    return true;
}

static bool decode_named(Decoder *decoder, const char *name) {
    return decode_operation(decoder, name) || decode_move(decoder, name) ||
           decode_field(decoder, name) || decode_product(decoder, name) ||
           decode_opaque(decoder, name);
}

// If the instruction shifts an operand right by 31 to make a mask of its sign, returns that
// operand.
static MachineOperand sign_source(const Decoder *decoder, const char *name) {
    const AsmToken *tokens = decoder->statement->tokens;
    size_t count = decoder->statement->count;
    if (count < 3 || !tokens[count - 1].is_number || tokens[count - 1].number != WORD_BITS - 1) {
        return UNKNOWN_OPERAND;
    }
    if (text_equal(name, "asr")) {
        return plain_operand(decoder, 1);
    }
    bool is_mask = word_is_in(name, "bic and") && text_equal(tokens[count - 2].text, "asr");
    return is_mask ? plain_operand(decoder, count - 3) : UNKNOWN_OPERAND;
}

bool decode_thumb_arithmetic(Decoder *decoder, const char *mnemonic) {
    int target = thumb_register(&decoder->statement->tokens[0]);
    if (target < 0 || target == THUMB_PC) {
        return false;
    }
    if (!decode_named(decoder, mnemonic)) { // a final `s` means that it sets the flags
        if (!text_ends_with(mnemonic, "s")) {
            return false;
        }
        mnemonic = text_copy(decoder->arena, mnemonic, strlen(mnemonic) - 1);
        if (!decode_named(decoder, mnemonic)) {
            return false;
        }
        LAST(decoder->instruction->ops).sets_flags = true;
    }
    MachineOperand source = sign_source(decoder, mnemonic);
    if (source.kind == OPERAND_REGISTER) {
        split_on_sign(decoder, source);
    }
    return true;
}
