// Replaces control logic by table look-ups, for the pass `tables`.
//
// A *group* is some bool and enumerated registers with the logic around them. It is a Mealy
// machine: its next state and its outputs depend only on its state and on its *inputs*, which are
// the values that it reads from outside. If few of its states are reachable, one table can hold it
// all:
//
//     a = false fby (x and not b);          word = table[2 * state + x]
//     b = false fby a;                      state = 0 fby (word & 3)
//     y = a xor (b and x);                  y = some bit of word
//
//   analysis.c  finds the values that a table could compute, and what each depends on
//   group.c     grows groups, greedily
//   cost.c      estimates what a table would gain for a group, and chooses its outputs
//   circuit.c   turns a group into an and-inverter graph
//   mealy.c     enumerates the reachable states of that circuit, and minimises them
//   table.c     packs the machine into words, and rewrites the node to look them up
#pragma once

#include "ir/ir.h"
#include "ir/options.h"

// Sets of eligible values are bit vectors, in which each has the bit of its index in `eligible`.
typedef struct {
    bool is_eligible; // a table could compute it or, if it is an assertion, assume it
    bool is_port;     // an input, an output, or a selector of the clock of one
    uint32_t bit;
    IrValues users;   // of a finite value: those that read it, or are on a clock that it selects
    IrValues readers; // the eligible values whose circuit may read it
} ControlValue;

// What the search needs to know of a node, which must not change while this is in use. Vertices are
// those of ir_dependency_graph, so a value's is its id.
typedef struct {
    IrNode *node;
    const IrPipelineOptions *options;
    IrValues eligible; // in topological order
    size_t set_size;   // in words
    ControlValue *values;
    uint64_t **cones;       // by vertex: the set that it depends on within a step, itself included
    bool *is_live;          // by vertex: still needed once assumed assertions are dropped
    IrValues *restarts;     // by domain
    uint32_t *state_counts; // by domain: how many values have state in it or below it
} ControlInfo;

ControlInfo control_analyse(Arena *arena, IrNode *node, const IrPipelineOptions *options);
// Adds the values that the circuit of an eligible one reads, constants aside, in a group with that
// clock and domain. False if such a group cannot hold it.
bool control_sources(Arena *arena, const ControlInfo *info, const IrValue *value,
                     const IrClock *clock, const IrDomain *domain, IrValues *sources);
// If the value has state, counts it for its domain and for those above.
void control_count_state(const IrValue *value, uint32_t *counts);
// Adds the cone of that vertex to a set.
void control_add_cone(const ControlInfo *info, uint64_t *set, uint32_t vertex);

// A member that is read from outside, and so has a field in the table's words.
typedef struct {
    IrValue *value;
    // A Moore output depends on the state alone. It is stored with the state, so it is known before
    // the look-up, and the group's inputs may be computed from it.
    bool is_moore;
} ControlOutput;

typedef struct {
    size_t serial;    // in the order found
    IrClock *clock;   // one look-up for each of its ticks; it covers the members' clocks
    IrDomain *domain; // of the table's register; restarts of the domains below are in the table
    IrValues members; // in topological order
    IrValues inputs;  // each may be anything while its clock is not active
    VECTOR(ControlOutput) outputs;
    uint64_t likely_rows; // an estimate of the table's size, usually too low
    int gain;             // in tenths of a cycle of Cortex-M4
} ControlGroup;

typedef VECTOR(ControlGroup) ControlGroups;

// The groups that promise a gain, the best first. They may overlap, and may turn out to have too
// many states. `*effort` is reduced by the work done, and the search ends when it is spent.
ControlGroups control_find_groups(Arena *arena, const ControlInfo *info, int64_t *effort);
// Fills in the outputs and the gain, which is 0 if no table can stand for the group.
void control_estimate_gain(Arena *arena, const ControlInfo *info, ControlGroup *group);

typedef struct {
    uint32_t shift;
    uint32_t width; // 0 if it is always `constant`
    uint32_t constant;
} ControlField;

// A word holds, from its lowest bit, the number of the next state, that state's Moore outputs, and
// the other outputs of this step. The register keeps the first two.
typedef struct {
    const ControlGroup *group;
    IrValues inputs; // those that matter; the first one's cases are adjacent in `words`
    uint32_t state_count;
    ControlField *fields;  // for each output
    uint32_t stored_width; // of the register
    uint32_t width;        // of a word
    uint32_t initial;      // of the register
    VECTOR(uint32_t) words;
} ControlTable;

// False if the group has too many reachable states, or too many outputs for one word.
bool table_build(Arena *arena, const ControlInfo *info, const ControlGroup *group, size_t most_rows,
                 ControlTable *table);
// In bytes.
size_t table_size(const ControlTable *table);
// Redefines the outputs. The rest of the group is left as dead code.
void table_install(IrNode *node, const ControlTable *table);
