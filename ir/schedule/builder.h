// A graph of tasks under construction: what task.c, sink.c and protect.c share.
#pragma once

#include "ir/dependencies.h"
#include "ir/schedule/task.h"

typedef struct {
    Task *task;              // after which it can be used; NULL for constants
    bool is_absorbed;        // a merge that its only user takes apart
    const IrValue *location; // the register whose memory it lies in, if any
    Tasks users;             // for a register: of it, and of all that lies in its memory
    Tasks updates;           // for a register
} ValueWork;

typedef struct {
    IrRegion *extent; // holds all the state in and below the domain; NULL if there is none
    Task *opened;     // after the immediate restarts
    Task *closed;     // after the last access
} DomainWork;

typedef struct {
    IrStatement statement;
    IrRegion *region;
} Write;

typedef struct {
    Arena *arena;
    const IrNode *node;
    IrValueFacts *facts;
    const bool *is_shown; // unless NULL, the order of the equations counts for more than copies
    TaskGraph graph;
    ValueWork *values;
    DomainWork *domains;
    Tasks gates; // for each branch, the milestone after which it can be entered
    VECTOR(Write) pending_writes;
} Builder;

static inline const IrValue *origin(const Builder *builder, const IrValue *value) {
    return builder->facts[value->id].origin;
}

static inline bool holds_state(const IrValue *value) {
    return value->kind == IR_REGISTER || ir_is_call(value);
}

static inline DomainWork *domain_of(const Builder *builder, const IrValue *value) {
    return &builder->domains[value->domain->id];
}

static inline void need(Builder *builder, Task *task, Task *needed) {
    if (needed) {
        PUSH(builder->arena, task->needs, needed);
    }
}

static inline void need_gate(Builder *builder, Task *task) {
    if (task->region->branch) {
        need(builder, task, builder->gates.items[task->region->branch->id]);
    }
}

// sink.c. Returns the tasks by rank.
Tasks rank_tasks(Builder *builder);
void sink_tasks(Builder *builder, Tasks ranked);

// protect.c
void protect_state(Builder *builder, Tasks ranked);
