// When each aggregate of an ordered step is written and read.
#pragma once

#include "ir/schedule/task.h"

typedef struct {
    uint32_t position;      // of the task, in the order
    uint32_t operand;       // which one, if the task computes a value
    const IrValue *through; // the aggregate itself, or a view of it
} Use;

// Both lists are in order. A view has neither: its uses count as those of what it views.
typedef struct {
    VECTOR(uint32_t) writes; // several for a merge
    VECTOR(Use) uses;
    bool is_given; // an input, which is never written
} Life;

typedef struct {
    Tasks order;
    Life *of;      // for each value
    Life *updates; // for each register, the writes of its next value
    Life *outputs; // for each output, likewise
    // For each domain, the position of the first deferred restart that reaches it.
    uint32_t *restarted_at;
} Lives;

// Also fills in the `base` of each aggregate.
Lives lives_of(Arena *arena, const IrNode *node, Tasks order, IrValueFacts *facts);

uint32_t life_start(const Life *life);
uint32_t life_end(const Life *life);
// Whether a step that runs the task at `position` may have written the value before, and read it
// after.
bool is_live_across(const Lives *lives, const Life *life, uint32_t position);
