// The pointwise operators on scalars, declared once for the checker, the verifier, the printer and
// the evaluator. All are total: none traps, and integers wrap.
#pragma once

#include "ir/type.h"

// The kinds of scalar that an operator takes, as a set.
enum {
    TAKES_BOOL = 1 << 0,
    TAKES_INTEGER = 1 << 1,
    TAKES_FLOAT = 1 << 2,
    TAKES_ENUM = 1 << 3,
    TAKES_NUMBER = TAKES_INTEGER | TAKES_FLOAT,
    TAKES_SCALAR = TAKES_BOOL | TAKES_NUMBER | TAKES_ENUM,
};

typedef enum {
    GIVES_SAME,   // the type of its operands
    GIVES_BOOL,   // a comparison
    GIVES_NUMBER, // a conversion: the value's own type says to what
} IrOperatorResult;

// X(enumerator, name, operands, takes, gives). Both operands have the same type.
//   div, mod        truncate; x / 0 is 0, x mod 0 is x, and INT_MIN / -1 wraps
//   ediv, emod      Euclidean, with the same three exceptions
//   shl, shr        the count is read as unsigned; past the width they give 0, or the sign
//   eq, ne          also take strings, opaque types and aggregates, compared leaf by leaf
//   convert         a real is truncated and saturates, and NaN gives 0; an integer wraps
//   floor           the same from a real to an integer, but rounding down
// clang-format off
#define OPERATORS(X)                                                   \
    X(OP_NOT,           "not",     1, TAKES_BOOL,    GIVES_SAME)       \
    X(OP_AND,           "and",     2, TAKES_BOOL,    GIVES_SAME)       \
    X(OP_OR,            "or",      2, TAKES_BOOL,    GIVES_SAME)       \
    X(OP_XOR,           "xor",     2, TAKES_BOOL,    GIVES_SAME)       \
    X(OP_NEGATE,        "neg",     1, TAKES_NUMBER,  GIVES_SAME)       \
    X(OP_ADD,           "add",     2, TAKES_NUMBER,  GIVES_SAME)       \
    X(OP_SUBTRACT,      "sub",     2, TAKES_NUMBER,  GIVES_SAME)       \
    X(OP_MULTIPLY,      "mul",     2, TAKES_NUMBER,  GIVES_SAME)       \
    X(OP_DIVIDE,        "div",     2, TAKES_NUMBER,  GIVES_SAME)       \
    X(OP_MODULO,        "mod",     2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_EUCLID_DIVIDE, "ediv",    2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_EUCLID_MODULO, "emod",    2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_BIT_NOT,       "bitnot",  1, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_BIT_AND,       "bitand",  2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_BIT_OR,        "bitor",   2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_BIT_XOR,       "bitxor",  2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_SHIFT_LEFT,    "shl",     2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_SHIFT_RIGHT,   "shr",     2, TAKES_INTEGER, GIVES_SAME)       \
    X(OP_EQUAL,         "eq",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_NOT_EQUAL,     "ne",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_LESS,          "lt",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_LESS_EQUAL,    "le",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_GREATER,       "gt",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_GREATER_EQUAL, "ge",      2, TAKES_SCALAR,  GIVES_BOOL)       \
    X(OP_CONVERT,       "convert", 1, TAKES_SCALAR,  GIVES_NUMBER)     \
    X(OP_FLOOR,         "floor",   1, TAKES_FLOAT,   GIVES_NUMBER)
// clang-format on

typedef enum {
#define X(enumerator, name, operands, takes, gives) enumerator,
    OPERATORS(X)
#undef X
} IrOperator;

typedef struct {
    const char *name;
    unsigned operand_count;
    unsigned takes;
    IrOperatorResult gives;
} IrOperatorInfo;

const IrOperatorInfo *ir_operator_info(IrOperator op);
// Whether it is a quotient or a remainder, of either kind.
bool ir_operator_divides(IrOperator op);
// Whether its operands can be swapped. It says no for `ne`, which simplifying turns into `eq`.
bool ir_operator_commutes(IrOperator op);
bool ir_operator_takes(IrOperator op, const IrType *type);

// One leaf of a value. Its type says which member holds it.
typedef union {
    int64_t integer;  // bools, enumerations, and integers extended as their sign says
    double real;      // a binary32 is held exactly
    const char *text; // strings
} IrScalar;

// The one definition of what each operator computes. `right` is ignored by those with one operand.
IrScalar ir_operator_apply(IrOperator op, const IrType *operand_type, const IrType *result_type,
                           IrScalar left, IrScalar right);

// Why the result of ir_operator_apply is made up, such as "a division by zero"; NULL if it is not.
const char *ir_operator_fault(IrOperator op, const IrType *operand_type, const IrType *result_type,
                              IrScalar left, IrScalar right);

// Whether the exact result of an operation on integers lies outside their type. A left shift may
// fill the sign bit.
bool ir_operator_wraps(IrOperator op, const IrType *type, IrScalar left, IrScalar right);

// The integer, bool or enumeration of this type that has these low bits.
IrScalar ir_integer_wrap(const IrType *type, uint64_t bits);
// The cell that a dynamic index stands for.
uint32_t ir_index_clamp(const IrType *index_type, IrScalar index, uint32_t length);
