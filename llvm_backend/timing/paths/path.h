// The abstract state of a path: what holds in every one of a set of executions that have reached
// one instruction, and the most that any of them has cost.
#pragma once

#include "llvm_backend/timing/code/listing.h"
#include "llvm_backend/timing/paths/history.h"
#include "llvm_backend/timing/paths/value.h"

// The condition flags, kept as the operation that last set them, so that a branch can refine its
// operands.
typedef struct {
    uint16_t possible;  // a bit for each combination of N, Z, C and V that may hold
    bool is_comparison; // of `left` with `right`
    bool is_test;       // Z is set just if `left & right` is 0, and `right` is an exact number
    AbstractValue left;
    AbstractValue right;
    AbstractValue result;
} AbstractFlags;

// Bytes of memory whose contents are tracked. Any other bytes are taken to hold an unknown number,
// and never an address.
typedef struct {
    AddressBase base;
    int32_t offset;
    uint8_t size;
    bool is_saved_register;
    AbstractValue value; // without sign extension
} MemoryCell;

typedef struct PathState {
    AbstractValue registers[REGISTER_COUNT];
    AbstractFlags flags;
    VECTOR(MemoryCell) cells; // by base, then offset; they do not overlap
    BackendCost cost;         // instructions and cycles may peak in different executions
    uint64_t *calls;          // the most calls of each external
    PathHistory *history;     // of the costliest execution
    struct PathState *next_spare;
} PathState;

typedef VECTOR(PathState *) PathStates;

// Allocates paths and symbols. Initialise the first three members, and leave the rest zero.
typedef struct {
    Arena *arena;
    size_t external_count;
    HistoryPool histories;
    PathState *spare;
    uint32_t last_symbol;
} PathPool;

AbstractFlags flags_unknown(void);

// A path about which nothing is known, and which has cost nothing.
PathState *path_create(PathPool *pool);
PathState *path_fork(PathPool *pool, const PathState *path);
void path_release(PathPool *pool, PathState *path);
// Path merging: joins the state of `other` into `path`, keeps the greater costs, and releases
// `other`.
void path_join(PathPool *pool, PathState *path, PathState *other);

// Gives the value a symbol if it needs one, so that its copies are known to be equal.
AbstractValue path_give_symbol(PathPool *pool, AbstractValue *value);
// Refines the value by `fact`, and with it every value that shares its symbol. False if the path
// becomes infeasible.
bool path_assume(PathState *path, AbstractValue value, AbstractValue fact);

// What a branch tells of the values that decide it (conditions.c)

// The flags after a micro-operation on these operands.
AbstractFlags flags_after(MicroOpKind kind, AbstractValue left, AbstractValue right,
                          AbstractValue result);

// Each refines the path by the condition, and returns false if that makes it infeasible; it is then
// of no more use. With a NULL path, each only tests feasibility, less precisely.
bool assume_flags(PathState *path, const AbstractFlags *flags, ConditionCode condition);
bool assume_comparison(PathState *path, ConditionCode condition, AbstractValue left,
                       AbstractValue right);

// The stack, and the three objects that the step is given (memory.c)

typedef struct {
    AbstractValue address;
    uint8_t size;
    bool saves_register;
    bool is_remembered; // false keeps the cells of a long array from filling the state
} MemoryAccess;

AbstractValue memory_load(PathPool *pool, PathState *path, MemoryAccess access);
void memory_store(PathPool *pool, PathState *path, MemoryAccess access, AbstractValue value);

// Drops all that lies below the stack pointer.
void memory_pop(PathState *path, int32_t stack_pointer);

// The stack pointer at the entry of each call in progress, outermost first.
typedef VECTOR(int32_t) FrameTops;

// Forgets all that a call of this external may change.
void path_call_external(const Listing *listing, PathState *path, uint32_t external,
                        const FrameTops *frames);
