// Puts a node's values in an order, and turns its clocks into control.
//
// The result is a tree of statements, written out flat so that it can be walked without recursion:
// a switch is a IR_STATEMENT_SWITCH, then a IR_STATEMENT_CASE before each arm that has work to do,
// then a IR_STATEMENT_END. Constants, samples, merges and results have no statement of their own.
#pragma once

#include "ir/schedule/facts.h"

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

// A part holds at most `part_limit` statements, not counting those that make up switches. The
// first `accumulators` inputs may be given the output of the same number as their location: the
// caller must then leave the argument there.
//
// `is_shown` may be NULL. A value that it marks is computed whole at every tick of its clock, after
// the marked values that it needs, and is shown at once.
IrSchedule schedule_node(Arena *arena, const IrNode *node, size_t part_limit, uint32_t accumulators,
                         const bool *is_shown);
