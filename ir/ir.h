// The clocked dataflow IR.
//
// A node is an unordered graph of values. Each value has a clock, and is computed in exactly the
// steps where that clock is active. Clocks form a tree: the base clock is active whenever the node
// steps, and a child is active when its parent is and its selector has a given value.
//
// A value may read any operand that is *available* on its clock, that is, on the same clock or on
// an ancestor. So sampling needs no work, and only IR_MERGE reads from slower clocks. Inputs and
// outputs are all on the base clock: one that the user declared slower holds anything at the steps
// where it is absent.
//
// State belongs to registers and to calls. Each is in a domain, and domains form a tree too; a
// restart of a domain puts all the state in it and below it back to its initial value, whether or
// not that state's clock is active.
//
// The graph has no cycle, except through the next value of a register. In that graph a value
// depends on its operands and on the selectors of its clock, and state on every immediate restart
// of its domain and of the domains above.
#pragma once

#include "ir/kinds.h"
#include "ir/operators.h"
#include "support/source.h"

typedef struct IrValue IrValue;
typedef struct IrClock IrClock;
typedef struct IrDomain IrDomain;
typedef struct IrNode IrNode;
typedef struct IrProgram IrProgram;
typedef VECTOR(IrValue *) IrValues;
typedef VECTOR(IrNode *) IrNodes;

struct IrValue {
    IrKind kind;
    uint32_t id; // its index in the node's `values`
    const IrType *type;
    IrClock *clock;
    IrValue **operands;
    uint32_t operand_count;
    Span span;
    const char *name; // the user's variable that it is the value of, if any
    union {
        IrScalar scalar;
        // Of an IR_BUILD that the user defined cell by cell, with this many indices. It is a hint
        // to make a loop of it.
        uint32_t cell_dimensions;
        struct {
            IrOperator op;
            // A pass has shown that, at the ticks of this value's clock, the index of an IR_INDEX
            // or IR_UPDATE needs no clamping, or the divisor of an integer is neither 0 nor -1.
            bool is_in_range;
        };
        struct {
            uint32_t index;
            int32_t stride;
        };
        struct {
            IrDomain *domain;
            IrNode *callee;
            const char *instance; // its path, such as `pid.clamp`, once it has one
            uint32_t iterations;
            uint32_t accumulators;
            bool is_deferred;
            bool is_expanded; // a request to ir_expand_calls
        };
    };
};

// Interned: a node has one clock for each parent, selector and case.
struct IrClock {
    uint32_t id;       // its index in the node's `clocks`
    uint32_t depth;    // 0 for the base clock
    IrClock *parent;   // NULL for the base clock
    IrValue *selector; // a bool or an enumeration, available on the parent
    uint32_t when;     // the selector's value that makes this clock active
};

struct IrDomain {
    uint32_t id;      // its index in the node's `domains`
    IrDomain *parent; // NULL for the root, which only a reset of the whole node restarts
};

// An integer inside an array or a record that was declared as a subrange.
typedef struct {
    uint64_t offset;
    int64_t low;
    int64_t high;
} IrLeafRange;

typedef VECTOR(IrLeafRange) IrLeafRanges;

// Something that the user named, for traces, headers and debuggers.
typedef struct {
    const char *name;
    Span span;
    IrValue *value;
    IrClock *clock; // the steps at which the user sees it; its value may be on a faster one
    bool has_range; // declared as a subrange from `low` to `high`
    int64_t low;
    int64_t high;
    IrLeafRanges leaf_ranges; // of an input, by rising offset
    bool is_inlined; // a local that came from a callee, under a name such as `pid.integral`
    // The path that release 0.1 gives it, where that differs: it numbers the instances of a call
    // with feedback in another order. It is accepted too, unless it is the name of another
    // variable.
    const char *former_name;
} IrVariable;

typedef VECTOR(IrVariable) IrVariables;

typedef enum {
    IR_DEFINED,          // it has a body
    IR_EXTERN_FUNCTION,  // the user supplies it in C; only the ports' names and types count
    IR_EXTERN_NODE,      // the same, with state
    IR_EXTERN_CONSTANT,  // a C constant, read as a call without arguments
    IR_LIBRARY_FUNCTION, // libm's, under its C name: scalars by value and one result
    // Stands for its `original` in a recursion without bound, so that no node calls itself. The
    // original comes later in the program, but before every other caller of the stand-in.
    IR_RECURSION,
} IrLinkage;

// A simulation gives up at a recursion this deep.
enum {
    IR_DEEPEST_RECURSION = 50000
};

struct IrNode {
    IrProgram *program;
    const char *name; // unique among nodes with a body, but not always a C identifier
    Span span;
    IrLinkage linkage;
    bool is_unsafe;   // an external whose calls are never removed or merged
    bool has_default; // an external that a simulation supplies, unless the user does
    bool is_replaced; // a library function that the user defines instead
    bool has_state;   // this and `has_effects` are its *summary*: see ir_summarise
    bool has_effects;
    IrNode *original; // of an IR_RECURSION
    IrVariables inputs;
    IrVariables outputs;
    IrVariables locals; // they keep no value alive: a pass drops those whose value it removes
    IrValues values;
    VECTOR(IrClock *) clocks;   // parents come first, and the base clock before all
    VECTOR(IrDomain *) domains; // likewise
    BytesMap interned_clocks;
};

// A state or a transition of the source. Each lowered copy of it is marked by an assertion that
// always holds, on the clock that is active when it is reached.
typedef struct {
    Span span;
    const char *name; // of the state, or of the transition's target
    Span origin;      // the state that a transition leaves; nowhere for a state
    uint32_t assertion;
} IrCoveragePoint;

struct IrProgram {
    Arena *arena;
    IrTypes types;
    IrNodes nodes;     // callees come before their callers
    IrNodes externals; // those that were lowered, even if a pass removes their calls
    IrNode *main;
    VECTOR(Span) assertions;
    Strings properties; // the names given to ir_assert_properties, in their order
    VECTOR(IrCoveragePoint) coverage_points; // only if the front end was asked for them
};

// Whether its kind has any of these traits.
static inline bool ir_has_trait(const IrValue *value, unsigned traits) {
    return (ir_kinds[value->kind].traits & traits) != 0;
}

static inline bool ir_is_call(const IrValue *value) {
    return ir_has_trait(value, IR_IS_CALL);
}

// A view of its operands, for FOR_EACH.
static inline IrValues ir_operands(const IrValue *value) {
    return (IrValues){value->operands, value->operand_count, 0};
}

// The operands of a select or a merge that it chooses between.
static inline IrValues ir_arms(const IrValue *choice) {
    return TAIL(ir_operands(choice), 1);
}

// For an operator, this is the right operand, or the only one.
static inline IrValue *ir_last_operand(const IrValue *value) {
    return value->operands[value->operand_count - 1];
}

IrOperandRole ir_operand_role(const IrValue *value, uint32_t index);
// Whether its second operand is an IR_OPERAND_NEXT, and so is read only at the end of the step.
bool ir_is_delay(const IrValue *value);
// How many of its operands, from the first, must be computed before it: all but an IR_OPERAND_NEXT.
uint32_t ir_instant_operand_count(const IrValue *value);
// How many operands it must have. A merge and a concatenation may have more.
uint32_t ir_fewest_operands(const IrValue *value);
// The type that an operand must have, if the rest of the value fixes it; otherwise NULL. It does
// not look at literal operands, which the text's reader has yet to make when it asks.
const IrType *ir_implied_type(const IrValue *value, uint32_t index);

// Whether it is stateful or a call, whatever the callee. A restart of its domain applies to it.
bool ir_may_have_state(const IrValue *value);
// These three trust a callee's summary. An effect is an assertion or a call of an unsafe external.
bool ir_has_state(const IrValue *value);
bool ir_has_effects(const IrValue *value);
bool ir_is_pure(const IrValue *value);

// A literal, or an IR_BUILD or IR_REPEAT of constants.
bool ir_is_constant(const IrValue *value);
// Whether it is the register `true fby false`, or `false fby true`.
bool ir_is_first_step_flag(const IrValue *value);

// Whether it has a callee, and that callee is IR_DEFINED.
bool ir_calls_body(const IrValue *value);
// How many times it steps its callee at each tick.
uint32_t ir_iteration_count(const IrValue *call);
// Whether it is a loop whose argument, or result, of that number has a cell for each iteration.
bool ir_is_per_iteration(const IrValue *value, size_t port);
// The loop that it is a result of, or NULL.
IrValue *ir_producing_loop(const IrValue *value);

// The case of its first operand in which a select or a merge equals its operand number `index`.
uint32_t ir_arm_case(const IrValue *choice, uint32_t index);

// A field or a cell of `value`, or all of it.
typedef struct {
    IrValue *value;
    uint32_t index;
    bool is_whole;
} IrPart;

// Where that part of an aggregate is copied from. Its value is NULL unless that is known
// statically.
IrPart ir_part_source(const IrValue *whole, uint32_t index);
// The cell of its operand that a slice has at `index`.
uint32_t ir_slice_cell(const IrValue *slice, uint32_t index);
