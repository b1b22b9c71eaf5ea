// Decodes Thumb's IT blocks, branches, jump tables and FPU instructions, and hands the rest to
// thumb_memory.c and thumb_arithmetic.c.
#include "llvm_backend/timing/code/thumb.h"

const CallingConvention thumb_convention = {
    .stack_pointer = THUMB_SP,
    .first_argument = 0,
    .argument_count = 4,
    .link = THUMB_LR,
    .preserved = 0x2FF0, // r4 to r11, and sp
};

// The names are in the order of ConditionCode. Any other text gives IF_ALWAYS.
static ConditionCode condition_named(const char *name) {
    int position = word_position(name, "eq ne hs lo mi pl vs vc hi ls ge lt gt le");
    return position < 0 ? IF_ALWAYS : (ConditionCode)position;
}

int thumb_register(const AsmToken *token) {
    return word_position(token->text, "r0 r1 r2 r3 r4 r5 r6 r7 r8 r9 r10 r11 r12 sp lr pc");
}

uint32_t thumb_literal_base(const Decoder *decoder) {
    return (decoder->instruction->address + THUMB_PC_AHEAD) / WORD_BYTES * WORD_BYTES;
}

// A number is a distance from PC. In a branch that has a relocation, it is the addend instead, and
// is counted from the relocation's target.
static MachineOperand branch_target(Decoder *decoder, size_t index) {
    const AsmToken *token = &decoder->statement->tokens[index];
    if (!token->is_number) {
        return thumb_operand(decoder, index);
    }
    uint32_t address = decoder->instruction->address;
    return address_operand((decoder->relocation ? decoder->relocation->target : address) +
                           THUMB_PC_AHEAD + token->number);
}

static void add_case(Decoder *decoder, MachineOperand index, uint32_t address) {
    PUSH(decoder->arena, decoder->instruction->cases, (JumpCase){index, address});
}

// A table follows its jump, after any padding, and is taken to last for as long as bytes are marked
// as data. A table of branch instructions is not marked, so its extent is empty.
static AddressRange table_extent(const Decoder *decoder) {
    const MachineInstruction *jump = decoder->instruction;
    AddressRange table = {.start = jump->address + jump->size};
    if (!image_has_mark(decoder->image, table.start, MARK_DATA)) {
        table.start += table.start % WORD_BYTES;
    }
    for (table.end = table.start; image_has_mark(decoder->image, table.end, MARK_DATA);) {
        table.end++;
    }
    return table;
}

// Each entry holds half the distance from PC to its case. Entry i is taken when REGISTER_CASE holds
// i * `step`: the register is an index for TBB and TBH, and an offset in bytes for Thumb-1.
static void decode_offset_table(Decoder *decoder, uint32_t entry_size, uint32_t step) {
    AddressRange table = table_extent(decoder);
    uint32_t origin = decoder->instruction->address + THUMB_PC_AHEAD;
    for (uint32_t i = 0; table.start + (i + 1) * entry_size <= table.end; i++) {
        uint32_t entry = image_read(decoder->image, table.start + i * entry_size, entry_size);
        add_case(decoder, number_operand(i * step), origin + 2 * entry);
    }
}

// Whether the word there encodes B.W.
static bool is_wide_branch(const Image *image, uint32_t address) {
    enum {
        FIXED_BITS = 0x5000F800,
        THEIR_VALUES = 0x1000F000,
    };
    return (image_read(image, address, WORD_BYTES) & FIXED_BITS) == THEIR_VALUES;
}

// Where offsets would not fit, a table holds addresses (Thumb-1) or branches (Thumb-2).
static void decode_wide_table(Decoder *decoder) {
    const Image *image = decoder->image;
    AddressRange table = table_extent(decoder);
    for (uint32_t at = table.start; at + WORD_BYTES <= decoder->function->extent.end;
         at += WORD_BYTES) {
        if (image_has_mark(image, at, MARK_ADDRESS)) {
            add_case(decoder, UNKNOWN_OPERAND, image_read(image, at, WORD_BYTES) & ~1U);
        } else if (table.start == table.end && is_wide_branch(image, at)) {
            add_case(decoder, UNKNOWN_OPERAND, at);
        } else if (at >= table.end || decoder->instruction->cases.count > 0) {
            break;
        } else {
            at -= at % WORD_BYTES; // padding that is marked as data
        }
    }
}

// A jump through a table is TBB or TBH; in Thumb-1, `add pc, r` after the load of an offset; or
// `mov pc, r` for a wide table.
static bool decode_table(Decoder *decoder, const char *mnemonic) {
    MachineInstruction *instruction = decoder->instruction;
    const AsmToken *tokens = decoder->statement->tokens;
    if (thumb_register(&tokens[0]) != THUMB_PC) {
        return false;
    }
    if (word_is_in(mnemonic, "tbb tbh")) {
        uint32_t entry_size = text_equal(mnemonic, "tbb") ? 1 : 2;
        thumb_note_address_stall(decoder, thumb_register(&tokens[1]));
        add_move(decoder, REGISTER_CASE, register_operand((uint32_t)thumb_register(&tokens[1])));
        // The entry is loaded only so that the access to the flash is counted.
        add_micro_op(decoder, UOP_LOAD, REGISTER_SCRATCH,
                     address_operand(instruction->address + THUMB_PC_AHEAD), UNKNOWN_OPERAND)
            ->size = (uint8_t)entry_size;
        decode_offset_table(decoder, entry_size, 1);
    } else if (text_equal(mnemonic, "add") && decoder->entry_size > 0) {
        decode_offset_table(decoder, decoder->entry_size, decoder->entry_size);
    } else if (text_equal(mnemonic, "mov")) {
        decode_wide_table(decoder);
    } else {
        return false;
    }
    instruction->flow = instruction->cases.count > 0 ? FLOW_TABLE : FLOW_UNKNOWN;
    return true;
}

static void decode_call(Decoder *decoder) {
    MachineInstruction *instruction = decoder->instruction;
    MachineOperand target = branch_target(decoder, 0);
    AddressRange own = decoder->function->extent;
    bool is_direct = target.kind == OPERAND_ADDRESS;
    // Thumb-1 has no long branch, so LLVM uses BL for a far jump within a function.
    bool is_far_jump = is_direct && target.value > own.start && target.value < own.end;
    // The target is copied first, since it may be in LR, which the call overwrites.
    if (!is_direct) {
        add_move(decoder, REGISTER_TARGET, target);
    }
    add_move(decoder, THUMB_LR, address_operand(instruction->address + instruction->size));
    instruction->flow = is_far_jump ? FLOW_JUMP : FLOW_CALL;
    instruction->target = is_direct ? target : register_operand(REGISTER_TARGET);
    instruction->latency = is_direct ? LATENCY_LINK : LATENCY_PLAIN;
}

static bool decode_branch(Decoder *decoder, const char *mnemonic) {
    MachineInstruction *instruction = decoder->instruction;
    size_t target = 0;
    if (word_is_in(mnemonic, "bl blx")) {
        decode_call(decoder);
        return true;
    }
    if (word_is_in(mnemonic, "cbz cbnz")) {
        set_comparison(decoder, text_equal(mnemonic, "cbz") ? IF_EQUAL : IF_NOT_EQUAL,
                       thumb_operand(decoder, 0), number_operand(0));
        target = 1;
    } else if (mnemonic[0] == 'b' && condition_named(mnemonic + 1) != IF_ALWAYS) {
        instruction->condition = condition_named(mnemonic + 1);
    } else if (!word_is_in(mnemonic, "b bx")) {
        return false;
    }
    instruction->flow = FLOW_JUMP;
    instruction->target = branch_target(decoder, target);
    return true;
}

static void clobber_flags(Decoder *decoder) {
    add_micro_op(decoder, UOP_OTHER, REGISTER_SCRATCH, UNKNOWN_OPERAND, UNKNOWN_OPERAND)
        ->sets_flags = true;
}

// The core registers at the front of a VMOV are its destinations. A move that names a core register
// anywhere is a transfer between the core and the FPU.
static void decode_float_move(Decoder *decoder) {
    const AsmStatement *statement = decoder->statement;
    for (size_t i = 0; thumb_register(&statement->tokens[i]) >= 0; i++) {
        add_move(decoder, (uint32_t)thumb_register(&statement->tokens[i]), UNKNOWN_OPERAND);
    }
    for (size_t i = 0; i < statement->count; i++) {
        if (thumb_register(&statement->tokens[i]) >= 0) {
            decoder->instruction->latency = LATENCY_FLOAT_TRANSFER;
        }
    }
}

// Floating-point registers are not tracked, so an FPU instruction matters only for its time, and
// for the core registers or the flags that it writes.
static bool decode_float(Decoder *decoder, const char *mnemonic) {
    MachineInstruction *instruction = decoder->instruction;
    if (text_equal(mnemonic, "vmov")) {
        decode_float_move(decoder);
    } else if (text_equal(mnemonic, "vmrs") && thumb_register(decoder->statement->tokens) < 0) {
        clobber_flags(decoder);
    } else if (word_is_in(mnemonic, "vdiv vsqrt")) {
        instruction->latency = LATENCY_FLOAT_DIVIDE;
    } else if (word_is_in(mnemonic, "vmla vmls vnmla vnmls vfma vfms vfnma vfnms")) {
        instruction->latency = LATENCY_FLOAT_MULTIPLY_ADD;
    } else if (word_is_in(mnemonic, "vadd vsub vmul vnmul vcvt vcvtr vcvta vcvtm vcvtn vcvtp")) {
        instruction->latency = LATENCY_FLOAT;
    } else {
        return word_is_in(mnemonic,
                          "vabs vneg vcmp vcmpe vmaxnm vminnm vseleq vselge vselgt vselvs "
                          "vrinta vrintm vrintn vrintp vrintr vrintx vrintz");
    }
    return true;
}

// LLVM 22 may keep the flags of a comparison of reals in a register. They come back unknown.
static bool decode_status(Decoder *decoder, const char *mnemonic) {
    const AsmToken *tokens = decoder->statement->tokens;
    if (text_equal(mnemonic, "mrs") && text_equal(tokens[1].text, "apsr")) {
        add_move(decoder, (uint32_t)thumb_register(&tokens[0]), UNKNOWN_OPERAND);
    } else if (text_equal(mnemonic, "msr") && text_starts_with(tokens[0].text, "apsr")) {
        clobber_flags(decoder);
    } else {
        return false;
    }
    decoder->instruction->latency = LATENCY_STATUS;
    return true;
}

// The FPU's arithmetic takes a cycle more if the next instruction reads its result. Any mention of
// that register counts as a read, and so does any D register, which may overlap it.
static void note_float_stall(Decoder *decoder) {
    MachineInstruction *previous = decoder->previous;
    if (!previous ||
        (previous->latency != LATENCY_FLOAT && previous->latency != LATENCY_FLOAT_MULTIPLY_ADD &&
         previous->latency != LATENCY_FLOAT_DIVIDE)) {
        return;
    }
    for (size_t i = 0; i < decoder->statement->count; i++) {
        const char *name = decoder->statement->tokens[i].text;
        previous->stalls_next |=
            name[0] == 'd' || text_equal(name, decoder->previous_statement->tokens[0].text);
    }
}

bool decode_thumb(Decoder *decoder) {
    MachineInstruction *instruction = decoder->instruction;
    char mnemonic[LONGEST_TOKEN];
    memcpy(mnemonic, decoder->statement->mnemonic, sizeof mnemonic);
    size_t length = strlen(mnemonic);
    note_float_stall(decoder);
    // In an IT block, the mnemonic ends in two letters that name its condition.
    if (decoder->predicated > 0) {
        decoder->predicated--;
        instruction->is_predicated = true;
        instruction->condition = length > 2 ? condition_named(mnemonic + length - 2) : IF_ALWAYS;
        if (instruction->condition == IF_ALWAYS) {
            return false;
        }
        mnemonic[length - 2] = '\0';
    }
    if (text_starts_with(mnemonic, "it")) {
        // IT covers one instruction, and one more for each T or E that follows.
        decoder->predicated = (unsigned)length - 1;
        return true;
    }
    return text_equal(mnemonic, "nop") || decode_branch(decoder, mnemonic) ||
           decode_table(decoder, mnemonic) || decode_thumb_memory(decoder, mnemonic) ||
           decode_float(decoder, mnemonic) || decode_status(decoder, mnemonic) ||
           decode_thumb_arithmetic(decoder, mnemonic);
}
