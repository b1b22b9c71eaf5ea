// What an instruction does, in terms that are the same for every processor: a condition, a few
// micro-operations on registers and memory, and where control goes next.
#pragma once

#include "llvm_backend/timing/code/image.h"

// The processor's registers are numbered from 0, and these temporaries come after them.
// Floating-point registers are not tracked.
enum {
    REGISTER_SCRATCH = 32, // for intermediate results, and for those that nothing reads
    REGISTER_ADDRESS,      // of a load or a store
    REGISTER_TARGET,       // of an indirect jump or call
    REGISTER_CASE,         // which entry of a jump table will be taken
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
} MachineOperand;

// These are in Arm's order, where a condition and its opposite differ only in the lowest bit. BELOW
// and ABOVE compare without a sign; LESS and GREATER with one.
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
} ConditionCode;

typedef enum {
    UOP_MOVE,
    UOP_ADD,
    UOP_SUBTRACT,
    UOP_MULTIPLY,
    UOP_AND,
    UOP_OR,
    UOP_XOR,
    UOP_SHIFT_LEFT,
    UOP_SHIFT_RIGHT,
    UOP_SHIFT_SIGNED,
    UOP_OTHER, // some function of its operands, whose result is unknown
    UOP_LOAD,  // from `left`
    UOP_STORE, // `right` to `left`
} MicroOpKind;

typedef struct {
    MicroOpKind kind;
    uint8_t target;
    uint8_t size; // of an access to memory
    bool is_signed;
    bool saves_register; // it saves a register for the caller, in a slot that is part of no array
    bool sets_flags;
    bool is_otherwise; // done when the condition fails, instead of when it holds
    MachineOperand left;
    MachineOperand right;
} MicroOp;

typedef enum {
    FLOW_NEXT,
    FLOW_JUMP, // to `target`: a branch within the function, a return, or a tail call
    FLOW_CALL,
    FLOW_TABLE,   // to one of `cases`
    FLOW_UNKNOWN, // the decoder does not know this instruction
} ControlFlow;

// The class of an instruction in a core's table of cycles. Accesses to memory and the cost of a
// taken branch are counted separately.
typedef enum {
    LATENCY_PLAIN,
    LATENCY_MULTIPLY,
    LATENCY_MULTIPLY_ADD,
    LATENCY_LONG_MULTIPLY,
    LATENCY_LONG_MULTIPLY_ADD,
    LATENCY_DIVIDE,
    LATENCY_LINK,       // BL
    LATENCY_POP_RETURN, // POP with PC
    LATENCY_STATUS,     // MRS and MSR
    LATENCY_FLOAT,
    LATENCY_FLOAT_MULTIPLY_ADD,
    LATENCY_FLOAT_DIVIDE,
    LATENCY_FLOAT_TRANSFER, // a move between the core and the FPU
    LATENCY_COUNT,
} LatencyClass;

// An entry of a jump table.
typedef struct {
    MachineOperand index; // what REGISTER_CASE holds when this entry is taken, if that is known
    uint32_t address;
} JumpCase;

typedef struct {
    uint32_t address;
    uint32_t size;
    uint32_t id; // its index among all the instructions of the image
    const char *mnemonic;
    ConditionCode condition;
    bool compares; // the condition is on `left` and `right`, not on the flags
    MachineOperand left;
    MachineOperand right;
    bool is_predicated; // in one of Thumb's IT blocks
    VECTOR(MicroOp) ops;
    ControlFlow flow;
    MachineOperand target;
    // For FLOW_TABLE, the entries of its table. For an indirect FLOW_JUMP on RISC-V, those of every
    // table that leads into this function.
    VECTOR(JumpCase) cases;
    LatencyClass latency;
    bool stalls_next;       // the next instruction waits for its result
    bool is_always_aligned; // the processor would refuse any other address
} MachineInstruction;

// Registers, by their numbers.
typedef struct {
    uint8_t stack_pointer;
    uint8_t first_argument;
    uint8_t argument_count;
    uint8_t link;
    uint32_t preserved; // a bit for each callee-saved register
} CallingConvention;
