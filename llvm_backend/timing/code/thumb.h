// What the three files of the Thumb decoder share. Each `decode_` function takes the mnemonic
// without its condition, and returns false if the instruction is not of its group.
#pragma once

#include "llvm_backend/timing/code/decoder.h"
#include "support/text.h"

enum {
    THUMB_SP = 13,
    THUMB_LR = 14,
    THUMB_PC = 15,
    THUMB_PC_AHEAD = 4, // an instruction reads PC as its own address plus this
};

// The core register that the token names, or -1.
int thumb_register(const AsmToken *token);
// The token at `index` as an operand, with the shift that may follow it applied.
MachineOperand thumb_operand(Decoder *decoder, size_t index);
// The address that a literal's offset counts from.
uint32_t thumb_literal_base(const Decoder *decoder);
// The current instruction uses the register `index` in an address. If the previous one computes
// that register, it is marked as stalling. An index of -1 stands for no register.
void thumb_note_address_stall(Decoder *decoder, int index);

bool decode_thumb_arithmetic(Decoder *decoder, const char *mnemonic);
bool decode_thumb_memory(Decoder *decoder, const char *mnemonic);
