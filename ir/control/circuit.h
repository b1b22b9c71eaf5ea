// A group on its way to a table: first as a sequential circuit, in which its clocks and restarts
// are spelt out in gates, then as a Mealy machine, with a row for each state and each choice of
// inputs.
#pragma once

#include "ir/control/control.h"

// Twice the number of a gate, plus one if it is negated. Gate 0 is false.
typedef uint32_t Wire;
enum {
    WIRE_FALSE,
    WIRE_TRUE
};

// The conjunction of two earlier wires. Both are WIRE_FALSE in a gate that an input or a latch
// sets.
typedef struct {
    Wire left;
    Wire right;
} Gate;

// A bool or an enumeration, one-hot: a wire for each case, of which exactly one is true.
typedef VECTOR(Wire) Bus;

typedef struct {
    IrValue *value;
    Bus bus;
} CircuitInput;

typedef struct {
    IrValue *value; // a register
    uint32_t initial;
    Bus current;
    Bus next;
} CircuitLatch;

typedef struct {
    Bus bus;
    uint32_t shift; // of its field in MealyRow's `outputs`
} CircuitOutput;

typedef struct {
    VECTOR(Gate) gates;
    VECTOR(CircuitInput) inputs;
    VECTOR(CircuitLatch) latches;
    VECTOR(CircuitOutput) outputs; // one for each of the group's
    uint32_t output_width;
    Wire assumption; // every assertion among the members holds
} Circuit;

// Whether it is a finite register, or a sample, a choice or an operator on finite values.
bool circuit_can_compute(const IrValue *value);
Circuit circuit_build(Arena *arena, const ControlInfo *info, const ControlGroup *group);

typedef struct {
    uint32_t next;    // a state
    uint32_t outputs; // each in its field
    bool is_allowed;  // by the circuit's assumption; if not, `next` is the initial state
} MealyRow;

// A *choice* gives a case to each input of the circuit. Choices are numbered with the first input
// varying fastest. The rows of a state are adjacent, and the initial state is 0.
typedef struct {
    uint32_t state_count;
    uint32_t choice_count;
    VECTOR(MealyRow) rows;
} Mealy;

// Returns false if the machine has more than `most_rows` rows, or its latches have 64 bits or more.
bool mealy_enumerate(Arena *arena, const Circuit *circuit, size_t most_rows, Mealy *machine);
// Makes each row that is not allowed a copy of one that is, where its state has one. Such rows are
// don't-cares, and copies let more states merge and more inputs go.
void mealy_fill_forbidden_rows(Mealy *machine);
// Merges the states that no sequence of choices tells apart.
void mealy_minimise(Arena *arena, Mealy *machine);
