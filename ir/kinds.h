// The kinds of IR value, and the one table of their traits. Code that wants a set of kinds asks the
// table, so a new kind needs a row there, and a case in each switch that -Wswitch reports.
#pragma once

// Operands are in parentheses, and the members of IrValue that matter are in backquotes.
typedef enum {
    IR_CONSTANT,  // `scalar`
    IR_NIL,       // no value yet: the interpreter tracks it, and compiled code reads zero
    IR_UNDEFINED, // never looked at, so any bits will do
    IR_INPUT,     // the node's input number `index`
    IR_SAMPLE,    // (x): x itself, on this value's clock
    IR_OPERATOR,  // (x) or (x, y): `op`
    IR_SELECT,    // (condition, if true, if false), of any type
    IR_MERGE,     // (selector, an arm for each case): arm k is available where the selector is k
    IR_SEQUENCE,  // (call, x): x, once the call, on any clock, has had all its effects

    IR_BUILD,   // (parts...): an array or a record
    IR_REPEAT,  // (x): an array with x in every cell
    IR_EXTRACT, // (aggregate): its field or cell number `index`
    IR_INSERT,  // (aggregate, x): a copy with x as field or cell number `index`
    IR_INDEX,   // (array, i): the cell at i, an integer that is clamped to the bounds
    IR_UPDATE,  // (array, i, x): a copy with x at i, clamped likewise
    IR_SLICE,   // (array): as many cells as this value's type has, from `index`, `stride` apart
    IR_CONCAT,  // (arrays...)

    // (initial, next): what next was at the last tick of the clock; at the first tick, and after a
    // restart of `domain`, the initial value, for which ir_is_constant holds.
    IR_REGISTER,
    // (arguments...): one step of `callee`, whose state is in `domain`.
    IR_CALL,
    // (arguments...): `iterations` steps of `callee` in order, each with a state of its own. The
    // first `accumulators` arguments go to the first step, each step's first outputs go to the
    // next, and the last step's are the first results. The other arguments and results are arrays
    // with a cell for each step.
    IR_LOOP,
    IR_RESULT, // (call or loop): its output number `index`, on the same clock

    // Restarts `domain` at every tick of this value's clock: before its state is read in that
    // step or, if `is_deferred`, after its state has been updated.
    IR_RESTART,
    // (condition): the program's assertion number `index`, not judged while the condition is nil.
    IR_ASSERT,
} IrKind;

enum {
    IR_KIND_COUNT = IR_ASSERT + 1
};

typedef enum {
    // What it does itself. A call also has the state and the effects of its callee: see
    // ir_has_state, ir_has_effects and ir_is_pure. A restart has none of these three traits.
    IR_IS_PURE = 1 << 0,     // it may be merged with an identical value, or removed if unread
    IR_IS_STATEFUL = 1 << 1, // it has state, which a restart of `domain` resets
    IR_IS_EFFECT = 1 << 2,   // it must be computed even though nothing reads it

    // Where its value comes from.
    IR_IS_LITERAL = 1 << 3,  // a constant without operands
    IR_IS_SUPPLIED = 1 << 4, // the node's caller provides it, and it may differ at each step
    IR_IS_STORED = 1 << 5,   // it is in memory before the step starts, so nothing computes it
    IR_IS_CALL = 1 << 6,     // it steps `callee`, under the path `instance`
    IR_IS_CHOICE = 1 << 7,   // its first operand says which of the others it equals

    // How it treats aggregates.
    IR_IS_POINTWISE = 1 << 8,   // it takes its operands whole, whatever their shape
    IR_IS_CONSTRUCTOR = 1 << 9, // its operands are its parts, so it is a constant if they are
    IR_MOVES_PARTS = 1 << 10,   // each of its parts is a copy of an operand, or of a part of one
    IR_READS_PART = 1 << 11,    // it is one field or cell of its first operand
    IR_WRITES_PART = 1 << 12,   // it is its first operand, with one part replaced by its last
    IR_IS_DYNAMIC = 1 << 13,    // the cell that it reads or writes is given by its second operand

    // The other members of IrValue that it uses.
    IR_USES_SCALAR = 1 << 14,
    IR_USES_OP = 1 << 15,
    IR_USES_IN_RANGE = 1 << 16,
    IR_USES_INDEX = 1 << 17,
    IR_USES_STRIDE = 1 << 18,
    IR_USES_DOMAIN = 1 << 19,
    IR_USES_ITERATIONS = 1 << 20, // and `accumulators`
    IR_USES_DEFERRED = 1 << 21,
    IR_USES_CELL_DIMENSIONS = 1 << 22,
} IrTrait;

// What an operand is to the value that reads it.
typedef enum {
    IR_OPERAND_OTHER,     // its type follows a rule of that kind alone
    IR_OPERAND_SAME,      // it has the value's type
    IR_OPERAND_CONDITION, // a bool
    IR_OPERAND_SELECTOR,  // a bool or an enumeration
    IR_OPERAND_POSITION,  // an integer
    IR_OPERAND_ARM,       // has the value's type, and is read only where the selector has its case
    IR_OPERAND_NEXT,      // has the value's type, and is read at the end of the step
    IR_OPERAND_CALL,      // the call that gives the value, on the same clock
    IR_OPERAND_AWAITED,   // only its effects matter, so it may be on any clock
} IrOperandRole;

enum {
    IR_VARIADIC = -1,
    IR_LISTED_ROLES = 3,
};

typedef struct {
    const char *name;  // in the text form
    int operand_count; // or IR_VARIADIC, if its operator, its type or its callee decides
    // Of its operands. If it is variadic, all but the first have the second role.
    IrOperandRole roles[IR_LISTED_ROLES];
    unsigned traits; // a set of IrTrait
} IrKindInfo;

extern const IrKindInfo ir_kinds[IR_KIND_COUNT];
