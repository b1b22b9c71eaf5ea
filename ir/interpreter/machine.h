// What the interpreter's files share. plan.c orders a node's values once, interpreter.c runs that
// plan at each step and keeps the state, and evaluate.c computes the values that have no state.
//
// A node has one frame of slots for all its instances, or one for each level of a recursion; only
// state is kept for each instance.
#pragma once

#include "ir/interpreter/interpreter.h"

// TAINT_NONE, TAINT_NIL, or TAINT_FIRST_FAULT plus an index in the interpreter's `faults`. A nil
// leaf still holds the bits that compiled code would compute.
typedef uint32_t Taint;
enum {
    TAINT_NONE,
    TAINT_NIL,
    TAINT_FIRST_FAULT
};

// Where a value is held: its bytes in C's layout, and shadow memory with a taint for each byte. The
// taint of a leaf is that of its first byte.
typedef struct {
    unsigned char *bytes;
    Taint *taints;
} ValueSlot;

typedef struct Plan Plan;
typedef struct NodeInstance NodeInstance;

// Computes a value or, if there is none, decides whether a clock is active.
typedef struct {
    const IrValue *value;
    const IrClock *clock;
    uint32_t state; // a register's index in `registers`, or a call's among the calls
    Plan *callee;
    ValueSlot *results;
} PlanAction;

// How to step one node, with the frame that it is stepped in.
struct Plan {
    const IrNode *node;
    VECTOR(PlanAction) actions;
    VECTOR(const IrValue *) registers;
    VECTOR(const IrValue *) deferred_restarts;
    uint32_t call_count;
    bool has_state;
    NodeInstance *shared_instance; // serves every call of a node without state
    ValueSlot *inputs;
    ValueSlot *outputs;
    ValueSlot *slots; // by value
    bool *is_active;  // by clock
    // For a node without a body: the bytes of its ports.
    const void **arguments;
    void **results;
    // For the stand-in of a recursion: a plan of its original for each level, and how many are
    // running.
    VECTOR(Plan *) levels;
    size_t depth;
};

// An operation whose result was made up, such as x / 0.
typedef struct {
    const char *what;
    Span span;
} FaultSite;

struct IrInterpreter {
    Arena *arena;
    IrInterpreterExternals externals;
    PointerMap plans; // by node
    uint32_t depth;   // of all recursions together
    Plan *main;
    NodeInstance *instance;
    IrInterface interface;
    uint64_t now; // counts writes of state and restarts, to tell which came last
    uint64_t reset_at;
    VECTOR(FaultSite) faults;
    BytesMap fault_taints; // by value and fault
    bool *is_nil;          // for the report
    IrStepReport report;
};

// plan.c
// `plans` has those of the node's callees.
Plan *plan_create(Arena *arena, const PointerMap *plans, const IrNode *node);

// evaluate.c
ValueSlot slot_create(Arena *arena, const IrType *type);
ValueSlot slot_part(ValueSlot slot, const IrType *type, uint32_t index);
void slot_copy(ValueSlot to, ValueSlot from, const IrType *type);
// Nil wins over a fault, and the first fault over the second.
Taint taint_join(Taint first, Taint second);
// The join of the taints of all its leaves.
Taint slot_taint_of(ValueSlot slot, const IrType *type);
void slot_add_taint(ValueSlot slot, const IrType *type, Taint taint);
// Computes a value that involves neither state nor a call.
void interpreter_evaluate(IrInterpreter *interpreter, const Plan *plan, const IrValue *value);
