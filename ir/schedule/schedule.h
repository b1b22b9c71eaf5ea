// The scheduler turns a node, which is an unordered graph, into a sequence of statements. Clocks
// become switches, and each aggregate gets a place in memory.
//
//     var n: int when c;                   switch c
//     n = 0 fby (n + 1);                   case false: output x
//     y = merge c n (x when not c);        case true:  read n; output n; n + 1; update n
//
// Each file is one stage:
//
//   facts.c            looks through samples, and finds the aggregates that need no memory
//   region.c           builds the tree of regions: one for each arm of each switch
//   task.c             builds the dependence graph, with a task for each statement
//   sink.c             ranks the tasks, and sinks them into the arms that use them
//   antidependences.c  adds the edges that keep a register from being written too early
//   order.c            orders the tasks, by list scheduling
//   liveness.c         finds the live ranges of aggregates, and which of them interfere
//   storage.c          coalesces aggregates, so that most are computed in place
//   schedule.c         runs the stages, and writes the statements out
//
// This header is all that code generation sees. task.h and storage.h are shared by the stages.
#pragma once

#include "ir/ir.h"

typedef enum {
    IR_LOCATION_NONE, // a scalar, a constant, a view, and most inputs
    IR_LOCATION_TEMPORARY,
    IR_LOCATION_REGISTER,
    IR_LOCATION_OUTPUT,
} IrLocationKind;

// The bytes in which an aggregate is computed. A copy from a location to the same one is no work.
typedef struct {
    IrLocationKind kind;
    uint32_t output;
    const IrValue *root; // the register, or the value that the temporary was made for
    uint64_t offset;
} IrLocation;

// What the scheduler finds out about a value. Only an origin has facts beyond `origin` itself.
typedef struct {
    const IrValue *origin; // the value itself, or what it samples
    uint32_t use_count;    // with the uses of its samples
    // A register held in memory is read where it lies, unless it is overwritten before its last
    // use: then reading it must take a copy.
    bool needs_copy;
    // A repetition or a strided slice that is only read cell by cell, and so is never laid out.
    bool is_virtual;
    // The inner update of `m[i := m[i][j := x]]`. The outer one writes x, so no row is copied.
    bool is_nested_update;
    // Only for an input of the main node: some enumeration in it is copied or passed on as bytes,
    // without being loaded. A C caller may store any bits there, so it must be clamped first.
    bool escapes;
    const IrValue **results; // of a call or a loop, by output: NULL unless it is held in memory
    const IrValue *base;     // the aggregate whose bytes it is: itself, or the one that it views
    IrLocation location;
    const IrValue *slot_leader; // of a temporary that shares a stack slot: the first to use it
} IrValueFacts;

// If the value is an aggregate that points into an operand rather than copying it, that operand.
const IrValue *ir_viewed_operand(const IrValueFacts *facts, const IrValue *value);
// Whether it is a select between two aggregate inputs. It then chooses an address, and copies
// nothing.
bool ir_chooses_between_inputs(const IrValue *value);
// Whether both lie in the same register, output or temporary.
bool ir_same_storage(IrLocation left, IrLocation right);
// Whether they also start at the same byte of it.
bool ir_same_location(IrLocation left, IrLocation right);

// The statements form a tree, which is written out flat so that it can be walked without recursion:
// a switch is an IR_STATEMENT_SWITCH, then an IR_STATEMENT_CASE before each arm that has work to
// do, then an IR_STATEMENT_END. Constants, samples, merges and results are never computed.
typedef enum {
    // Computes `value`. For a register, that is reading it; a call or a loop gives all its results.
    IR_STATEMENT_COMPUTE,
    IR_STATEMENT_ASSIGN, // gives `source` to the merge `value`
    IR_STATEMENT_UPDATE, // writes `source` to the register `value`
    IR_STATEMENT_OUTPUT, // writes `source` to output number `index`
    IR_STATEMENT_SHOW,   // lets a debugger see `value`, whose origin is `source`
    IR_STATEMENT_SWITCH, // on the selector `value`
    IR_STATEMENT_CASE,   // starts the arm for case number `index`
    IR_STATEMENT_END,
} IrStatementKind;

typedef struct {
    IrStatementKind kind;
    uint32_t index;
    const IrValue *value;
    const IrValue *source;
    const IrValue *written; // the source as the user named it, which may be a sample of it
} IrStatement;

typedef VECTOR(IrStatement) IrStatements;

typedef struct {
    VECTOR(IrStatements) parts; // run one after the other; no switch spans two
    size_t statement_count;
    IrValueFacts *facts; // for each value
} IrSchedule;

// A long step is cut into parts, so that no LLVM function grows without bound. A part holds at most
// `part_limit` statements, not counting those that make up switches. The first `accumulators`
// inputs may be given the output of the same number as their location: the caller must then leave
// the argument there.
//
// `is_shown` may be NULL. A value that it marks is computed whole at every tick of its clock, after
// the marked values that it depends on, and is shown at once.
IrSchedule ir_schedule_node(Arena *arena, const IrNode *node, size_t part_limit,
                            uint32_t accumulators, const bool *is_shown);
