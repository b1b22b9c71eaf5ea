// What the decoders share. LLVM's C API disassembles only to text, so a decoder reads the tokens of
// an assembly statement, and describes it as micro-operations.
#pragma once

#include "llvm_backend/timing/code/instruction.h"
#include "support/words.h"

enum {
    MOST_TOKENS = 36, // VPUSH may name every register
    LONGEST_TOKEN = 16,
};

typedef struct {
    char text[LONGEST_TOKEN]; // without `#`
    bool is_number;
    uint32_t number;
    bool is_in_brackets; // round or square
    bool is_in_braces;
} AsmToken;

typedef struct {
    char mnemonic[LONGEST_TOKEN]; // up to its first dot
    AsmToken tokens[MOST_TOKENS]; // empty past `count`
    size_t count;
    bool writes_back; // it has a `!`, so it updates its base register
} AsmStatement;

// The decoding of one function, in the order of its addresses.
typedef struct {
    Arena *arena;
    const Image *image;
    const ImageFunction *function;
    MachineInstruction *instruction;
    MachineInstruction *previous; // NULL at the start
    const Relocation *relocation; // of the instruction, or NULL
    const AsmStatement *statement;
    const AsmStatement *previous_statement;
    unsigned predicated;   // Thumb: the instructions left in an IT block
    uint32_t entry_size;   // Thumb: the size of the last access, which may be a jump table's
    bool is_past_prologue; // RISC-V: a branch or a call has been seen
    uint32_t written;      // RISC-V: a bit for each register that has been written so far
} Decoder;

// A row of a decoder's table: the mnemonics that share one micro-operation.
typedef struct {
    const char *names;
    MicroOpKind kind;
} MicroOpNames;

AsmStatement statement_parse(const char *text);

static inline MachineOperand register_operand(uint32_t index) {
    return (MachineOperand){OPERAND_REGISTER, index};
}

static inline MachineOperand number_operand(uint32_t number) {
    return (MachineOperand){OPERAND_NUMBER, number};
}

static inline MachineOperand address_operand(uint32_t address) {
    return (MachineOperand){OPERAND_ADDRESS, address};
}

#define UNKNOWN_OPERAND ((MachineOperand){OPERAND_UNKNOWN, 0})

// Appends to the current instruction. The result is valid until the next micro-operation is added.
MicroOp *add_micro_op(Decoder *decoder, MicroOpKind kind, uint32_t target, MachineOperand left,
                      MachineOperand right);
void add_move(Decoder *decoder, uint32_t target, MachineOperand source);
// Makes the current instruction depend on a comparison of two operands, and not on the flags.
void set_comparison(Decoder *decoder, ConditionCode condition, MachineOperand left,
                    MachineOperand right);
// Makes the analysis run the instruction once for each sign of the operand. Branchless code clamps
// an index with a mask made from its sign, and the result's bounds are lost unless the two cases
// are kept apart.
void split_on_sign(Decoder *decoder, MachineOperand operand);

// Each fills in `decoder->instruction`, and returns false if it does not know the statement.
bool decode_thumb(Decoder *decoder);
bool decode_riscv(Decoder *decoder);
// Corrects `saves_register` in the pushes of a function. Call it once the whole function is
// decoded.
void thumb_unmark_padding(MachineInstruction *instructions, size_t count);

extern const CallingConvention thumb_convention;
extern const CallingConvention riscv_convention;
