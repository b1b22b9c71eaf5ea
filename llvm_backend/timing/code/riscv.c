// Decodes RV32IMC. LLVM prints a compressed instruction as the full one, and uses the assembler's
// aliases.
#include "llvm_backend/timing/code/decoder.h"

#include "support/text.h"

enum {
    RISCV_RA = 1,
    RISCV_SP = 2,
    RISCV_A0 = 10,
    LOW_BITS = 12, // of an address, which LUI leaves to the next instruction
};

const CallingConvention riscv_convention = {
    .stack_pointer = RISCV_SP,
    .first_argument = RISCV_A0,
    .argument_count = 8,
    .link = RISCV_RA,
    .preserved = 0x0FFC0304, // sp, and s0 to s11
};

// A token that names no register gives REGISTER_SCRATCH, where a write does no harm.
static uint32_t register_at(const Decoder *decoder, size_t index) {
    static const char names[] = "zero ra sp gp tp t0 t1 t2 s0 s1 a0 a1 a2 a3 a4 a5 "
                                "a6 a7 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 t3 t4 t5 t6";
    int position = word_position(decoder->statement->tokens[index].text, names);
    return position < 0 ? REGISTER_SCRATCH : (uint32_t)position;
}

// What LUI loads for an address. It is rounded to the nearest, since the instruction that follows
// adds a low part that may be negative.
static uint32_t high_part(uint32_t address) {
    return (address + (1U << (LOW_BITS - 1))) >> LOW_BITS << LOW_BITS;
}

// An immediate: the low part of an address if it is relocated, and otherwise as it is written.
static MachineOperand constant(const Decoder *decoder, uint32_t written) {
    if (!decoder->relocation) {
        return number_operand(written);
    }
    bool is_low =
        decoder->relocation->type == R_RISCV_LO12_I || decoder->relocation->type == R_RISCV_LO12_S;
    return is_low ? number_operand(decoder->relocation->target -
                                   high_part(decoder->relocation->target))
                  : UNKNOWN_OPERAND;
}

// The register `zero` reads as the number 0.
static MachineOperand operand_at(const Decoder *decoder, size_t index) {
    const AsmToken *token = &decoder->statement->tokens[index];
    if (token->is_number) {
        return constant(decoder, token->number);
    }
    uint32_t number = register_at(decoder, index);
    return number == 0 ? number_operand(0) : register_operand(number);
}

// Without a relocation, the last token is the distance from this instruction.
static MachineOperand branch_target(const Decoder *decoder) {
    const AsmStatement *statement = decoder->statement;
    return address_operand(decoder->relocation
                               ? decoder->relocation->target
                               : decoder->instruction->address +
                                     statement->tokens[statement->count - 1].number);
}

// A branch, or an instruction such as SLT that sets a register to 1 or 0. Both become a condition,
// so that the analysis learns from the outcome in either case.
static bool decode_comparison(Decoder *decoder, const char *mnemonic) {
    static const struct {
        const char *names;
        ConditionCode condition;
    } comparisons[] = {
        {"beq beqz seqz", IF_EQUAL},   {"bne bnez snez", IF_NOT_EQUAL},
        {"bge bgez", IF_NOT_LESS},     {"blt bltz slt slti sltz", IF_LESS},
        {"bgtz sgtz", IF_GREATER},     {"blez", IF_NOT_GREATER},
        {"bltu sltu sltiu", IF_BELOW}, {"bgeu", IF_NOT_BELOW},
    };
    for (size_t i = 0; i < COUNT_OF(comparisons); i++) {
        if (!word_is_in(mnemonic, comparisons[i].names)) {
            continue;
        }
        bool is_branch = mnemonic[0] == 'b';
        size_t left = is_branch ? 0 : 1;
        set_comparison(decoder, comparisons[i].condition, operand_at(decoder, left),
                       text_ends_with(mnemonic, "z") ? number_operand(0)
                                                     : operand_at(decoder, left + 1));
        if (is_branch) {
            decoder->instruction->flow = FLOW_JUMP;
            decoder->instruction->target = branch_target(decoder);
        } else {
            add_move(decoder, register_at(decoder, 0), number_operand(1));
            add_move(decoder, register_at(decoder, 0), number_operand(0));
            LAST(decoder->instruction->ops).is_otherwise = true;
        }
        return true;
    }
    return false;
}

// Which table an indirect jump reads is not known until the analysis runs, so its successors are
// the entries of every table that lead into this function.
static void add_all_cases(Decoder *decoder) {
    const Image *image = decoder->image;
    AddressRange own = decoder->function->extent;
    for (uint32_t at = 0; at < image->size; at += WORD_BYTES) {
        bool is_in_table =
            image_has_mark(image, at, MARK_ADDRESS) && !image_has_mark(image, at, MARK_DEBUG);
        uint32_t address = is_in_table ? image_read(image, at, WORD_BYTES) : 0;
        if (address > own.start && address < own.end) {
            PUSH(decoder->arena, decoder->instruction->cases, (JumpCase){UNKNOWN_OPERAND, address});
        }
    }
}

static bool decode_jump(Decoder *decoder, const char *mnemonic) {
    MachineInstruction *instruction = decoder->instruction;
    const AsmStatement *statement = decoder->statement;
    // After AUIPC, JR is a tail call. Anywhere else it jumps through a table.
    bool follows_auipc =
        decoder->previous && text_equal(decoder->previous_statement->mnemonic, "auipc");
    if (word_is_in(mnemonic, "j jal")) {
        instruction->target = branch_target(decoder);
    } else if (text_equal(mnemonic, "ret")) {
        instruction->target = register_operand(RISCV_RA);
    } else if (word_is_in(mnemonic, "jr jalr")) {
        size_t last = statement->count - 1;
        bool has_offset = last > 0 && statement->tokens[last - 1].is_number;
        add_micro_op(decoder, UOP_ADD, REGISTER_TARGET, operand_at(decoder, last),
                     has_offset ? operand_at(decoder, last - 1) : number_operand(0));
        instruction->target = register_operand(REGISTER_TARGET);
    } else {
        return false;
    }
    instruction->flow = text_starts_with(mnemonic, "jal") ? FLOW_CALL : FLOW_JUMP;
    if (instruction->flow == FLOW_CALL) {
        bool names_link = statement->count > 1 && !statement->tokens[0].is_number;
        add_move(decoder, names_link ? register_at(decoder, 0) : RISCV_RA,
                 address_operand(instruction->address + instruction->size));
    } else if (text_equal(mnemonic, "jr") && !follows_auipc) {
        add_all_cases(decoder);
    }
    return true;
}

static bool decode_memory(Decoder *decoder, const char *mnemonic) {
    if (!word_is_in(mnemonic, "lb lh lw lbu lhu sb sh sw")) {
        return false;
    }
    uint32_t data = register_at(decoder, 0);
    add_micro_op(decoder, UOP_ADD, REGISTER_ADDRESS, operand_at(decoder, 2),
                 operand_at(decoder, 1));
    MicroOp *op = add_micro_op(decoder, mnemonic[0] == 'l' ? UOP_LOAD : UOP_STORE, data,
                               register_operand(REGISTER_ADDRESS), operand_at(decoder, 0));
    op->size = mnemonic[1] == 'w' ? WORD_BYTES : mnemonic[1] == 'h' ? 2 : 1;
    op->is_signed = !text_ends_with(mnemonic, "u");
    // A register is being saved if it is callee-saved, and still holds the caller's value in the
    // prologue.
    op->saves_register = !decoder->is_past_prologue && data < WORD_BITS &&
                         ((riscv_convention.preserved & ~decoder->written) >> data & 1);
    return true;
}

static bool decode_operation(Decoder *decoder, const char *mnemonic) {
    static const MicroOpNames operations[] = {
        {"add addi", UOP_ADD},
        {"sub", UOP_SUBTRACT},
        {"mul", UOP_MULTIPLY},
        {"and andi", UOP_AND},
        {"or ori", UOP_OR},
        {"xor xori", UOP_XOR},
        {"sll slli", UOP_SHIFT_LEFT},
        {"srl srli", UOP_SHIFT_RIGHT},
        {"sra srai", UOP_SHIFT_SIGNED},
        {"mulh mulhu mulhsu div divu rem remu", UOP_OTHER},
    };
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (word_is_in(mnemonic, operations[i].names)) {
            add_micro_op(decoder, operations[i].kind, register_at(decoder, 0),
                         operand_at(decoder, 1), operand_at(decoder, 2));
            if (text_equal(mnemonic, "srai") && operand_at(decoder, 2).value == WORD_BITS - 1) {
                split_on_sign(decoder, operand_at(decoder, 1));
            }
            return true;
        }
    }
    return false;
}

// The value that LUI loads, or AUIPC if `is_relative`.
static MachineOperand upper_constant(const Decoder *decoder, bool is_relative) {
    uint32_t written = decoder->statement->tokens[1].number << LOW_BITS;
    if (!decoder->relocation) {
        return is_relative ? address_operand(decoder->instruction->address + written)
                           : number_operand(written);
    }
    if (decoder->relocation->type == R_RISCV_CALL ||
        decoder->relocation->type == R_RISCV_CALL_PLT) {
        return address_operand(decoder->relocation->target); // the jump that follows adds nothing
    }
    return decoder->relocation->type == R_RISCV_HI20
               ? address_operand(high_part(decoder->relocation->target))
               : UNKNOWN_OPERAND;
}

// The instructions with at most one source operand, most of which are aliases.
static bool decode_alias(Decoder *decoder, const char *mnemonic) {
    uint32_t target = register_at(decoder, 0);
    MachineOperand source = operand_at(decoder, 1);
    if (text_equal(mnemonic, "li")) {
        add_move(decoder, target, source);
    } else if (text_equal(mnemonic, "mv")) { // also an ADDI that awaits its relocation
        add_micro_op(decoder, UOP_ADD, target, source, constant(decoder, 0));
    } else if (text_equal(mnemonic, "not")) {
        add_micro_op(decoder, UOP_XOR, target, source, number_operand(UINT32_MAX));
    } else if (text_equal(mnemonic, "zext")) { // zext.b, as LLVM 22 prints an ANDI of 255
        add_micro_op(decoder, UOP_AND, target, source, number_operand(UINT8_MAX));
    } else if (text_equal(mnemonic, "neg")) {
        add_micro_op(decoder, UOP_SUBTRACT, target, number_operand(0), source);
    } else if (word_is_in(mnemonic, "lui auipc")) {
        add_move(decoder, target, upper_constant(decoder, text_equal(mnemonic, "auipc")));
    } else {
        return text_equal(mnemonic, "nop");
    }
    return true;
}

bool decode_riscv(Decoder *decoder) {
    const char *mnemonic = decoder->statement->mnemonic;
    // A function that LLVM's machine outliner made has no prologue.
    decoder->is_past_prologue |= text_starts_with(decoder->function->name, "OUTLINED_FUNCTION");
    bool is_known = decode_comparison(decoder, mnemonic) || decode_jump(decoder, mnemonic) ||
                    decode_memory(decoder, mnemonic) || decode_operation(decoder, mnemonic) ||
                    decode_alias(decoder, mnemonic);
    decoder->is_past_prologue |= decoder->instruction->flow != FLOW_NEXT;
    FOR_EACH (op, decoder->instruction->ops) {
        if (op.kind != UOP_STORE && op.target < WORD_BITS) {
            decoder->written |= 1U << op.target;
        }
    }
    return is_known;
}
