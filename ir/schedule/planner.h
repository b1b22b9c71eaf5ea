// A plan of storage under construction: what storage.c shares with hazards.c.
#pragma once

#include "ir/schedule/lives.h"

enum {
    LONGEST_SEARCH = 64 // of any list, so that planning stays linear
};

typedef struct {
    const IrValue *value;
    uint32_t earliest_start; // among this tenant and those that came before it
} Tenant;

// The memory of a register, an output or a temporary.
typedef struct {
    VECTOR(Tenant) tenants;
    uint32_t end; // of the last of their lives
} House;

typedef struct {
    Arena *arena;
    const IrNode *node;
    IrValueFacts *facts;
    uint32_t accumulators;
    Lives lives;
    const IrValue **residents; // for each output, the input that starts in it, if any
    House *houses;             // for each value, then for each output
    IrRegion **confined_to;    // for each value that has a location
} Planner;

static inline const Life *life_of(const Planner *planner, const IrValue *value) {
    return &planner->lives.of[value->id];
}

static inline IrLocation location_of(const Planner *planner, const IrValue *value) {
    return planner->facts[planner->facts[value->id].origin->id].location;
}

static inline const Task *task_at(const Planner *planner, uint32_t position) {
    return AT(planner->lives.order, position);
}

// Whether it is made by writing each operand at an offset of its own.
bool is_assembled(const IrValue *value);
uint64_t operand_offset(const IrValue *whole, uint32_t operand);
// Whether a loop can write this result over that argument: the one is the accumulator that starts
// as the other, or each step reads a scalar cell before it writes the same cell.
bool can_loop_overwrite(const IrValue *loop, uint32_t operand, const IrValue *result);
// Where a statement that is not a computation writes.
IrLocation destination_of(const Planner *planner, IrStatement statement);

// Whether the writes of a life would spoil the victim, were they in one house. `written` is NULL
// for those of a register or an output.
bool harms(const Planner *planner, const Life *life, const IrValue *written, const IrValue *victim);
// Whether two values of one house overlap, and one harms the other.
bool clash(const Planner *planner, const IrValue *left, const IrValue *right);
