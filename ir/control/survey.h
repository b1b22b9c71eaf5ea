// What the search for tables needs to know of a node, which must not change while it is in use.
#pragma once

#include "ir/control/circuit.h"
#include "ir/options.h"

// Of the values that a table could compute, a bit for each.
typedef struct {
    uint64_t *words;
} ControlSet;

typedef struct {
    uint32_t rank;    // in ir_order
    uint32_t bit;     // in a ControlSet
    bool is_eligible; // a table could compute it or, if it is an assertion, assume it
    bool is_useful;   // it will outlive the assertions that are only assumed
    bool is_port;     // an output, or a selector of a port's clock
    IrValues users;   // of a finite value: those that read it, or are on a clock that it selects
    IrValues readers; // the eligible values whose circuit may read it
    ControlSet needs; // within the step, itself included
} ControlValue;

typedef struct {
    IrNode *node;
    const PipelineOptions *options;
    IrValues eligible; // in order
    size_t set_size;   // in words
    ControlValue *values;
    IrValues *restarts;        // by domain
    ControlSet *restart_needs; // by domain: what must be known before its state is read
    uint32_t *state_counts;    // by domain: how many values have state in it or below it
} ControlInfo;

ControlInfo control_analyse(Arena *arena, IrNode *node, const PipelineOptions *options);

// Adds the values that the circuit of an eligible one reads, constants aside, in the scope of that
// clock and domain. False if it does not lie in that scope.
bool control_sources(Arena *arena, const ControlInfo *info, const IrValue *value,
                     const IrClock *clock, const IrDomain *domain, IrValues *sources);

// If the value has state, counts it for its domain and for those above.
void count_state(const IrValue *value, uint32_t *counts);

static inline bool control_set_has(ControlSet set, uint32_t bit) {
    return (set.words[bit / 64] >> (bit % 64)) & 1;
}

void control_set_add_all(const ControlInfo *info, ControlSet set, ControlSet added);
