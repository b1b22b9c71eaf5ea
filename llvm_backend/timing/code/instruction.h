// What an instruction does, in terms that are the same for every processor: a condition, a few
// actions on registers and memory, and where control goes next.
#pragma once

#include "llvm_backend/timing/code/image.h"

// Those of the processor come first. Floating-point registers are not followed.
enum {
    REGISTER_SCRATCH = 32,
    REGISTER_ADDRESS,
    REGISTER_TARGET,
    REGISTER_CASE, // which entry of a jump table will be taken
    REGISTER_COUNT,
};

typedef enum {
    OPERAND_UNKNOWN,
    OPERAND_REGISTER,
    OPERAND_NUMBER,
    OPERAND_ADDRESS, // in the image
} OperandKind;

typedef struct {
    OperandKind kind;
    uint32_t value;
} Operand;

// In Arm's order, where a condition and its opposite differ in the lowest bit.
typedef enum {
    IF_EQUAL,
    IF_NOT_EQUAL,
    IF_NOT_BELOW,
    IF_BELOW,
    IF_NEGATIVE,
    IF_NOT_NEGATIVE,
    IF_OVERFLOW,
    IF_NO_OVERFLOW,
    IF_ABOVE,
    IF_NOT_ABOVE,
    IF_NOT_LESS,
    IF_LESS,
    IF_GREATER,
    IF_NOT_GREATER,
    IF_ALWAYS,
} Condition;

typedef enum {
    ACTION_MOVE,
    ACTION_ADD,
    ACTION_SUBTRACT,
    ACTION_MULTIPLY,
    ACTION_AND,
    ACTION_OR,
    ACTION_XOR,
    ACTION_SHIFT_LEFT,
    ACTION_SHIFT_RIGHT,
    ACTION_SHIFT_SIGNED,
    ACTION_OTHER, // some function of its operands
    ACTION_LOAD,  // from `left`
    ACTION_STORE, // `right` to `left`
} ActionKind;

typedef struct {
    ActionKind kind;
    uint8_t target;
    uint8_t size; // of an access to memory
    bool is_signed;
    bool is_saving; // a store of the caller's register, where no data of the program lies
    bool sets_flags;
    bool is_otherwise; // done when the condition fails, instead of when it holds
    Operand left;
    Operand right;
} Action;

typedef enum {
    FLOW_NEXT,
    FLOW_JUMP, // to `target`: within the function, back to its caller, or on to another
    FLOW_CALL,
    FLOW_TABLE,   // to one of `cases`
    FLOW_UNKNOWN, // the decoder does not know this instruction
} Flow;

// What its time depends on, beside its accesses to memory and its branch.
typedef enum {
    WORK_PLAIN,
    WORK_MULTIPLY,
    WORK_MULTIPLY_ADD,
    WORK_LONG_MULTIPLY,
    WORK_LONG_MULTIPLY_ADD,
    WORK_DIVIDE,
    WORK_LINK,       // BL
    WORK_POP_RETURN, // POP with PC
    WORK_STATUS,     // MRS and MSR
    WORK_FLOAT,
    WORK_FLOAT_MULTIPLY_ADD,
    WORK_FLOAT_DIVIDE,
    WORK_FLOAT_TRANSFER, // a move between the core and the FPU
    WORK_COUNT,
} Work;

typedef struct {
    Operand index; // what REGISTER_CASE holds, if that is known
    uint32_t address;
} Case;

typedef struct {
    uint32_t address;
    uint32_t size;
    uint32_t id; // among all those of the image
    const char *text;
    Condition condition;
    bool compares; // the condition is on `left` and `right`, not on the flags
    Operand left;
    Operand right;
    bool is_predicated; // in an IT block
    VECTOR(Action) actions;
    Flow flow;
    Operand target;
    VECTOR(Case) cases; // for FLOW_JUMP to a register: all that the function's tables hold
    Work work;
    bool stalls_next;       // the next instruction waits for its result
    bool is_always_aligned; // the processor would refuse any other address
} Instruction;

// The calling convention.
typedef struct {
    uint8_t stack_pointer;
    uint8_t first_argument;
    uint8_t argument_count;
    uint8_t link;
    uint32_t preserved; // a bit for each register that a call leaves as it was
} Convention;
