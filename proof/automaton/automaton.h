// The control automaton of a program: its states are the values of the bools and enumerations that
// it remembers, and each comparison of numbers is one more input.
#pragma once

#include "proof/model/model.h"
#include "proof/system/system.h"

typedef struct {
    uint32_t target;
    Bdd guard; // over the free variables
} ControlTransition;

typedef VECTOR(ControlTransition) ControlTransitions;

typedef struct {
    Bdd example; // one value of the registers
    Bdd members; // all those that behave like it
    ControlTransitions transitions;
} ControlState;

typedef enum {
    AUTOMATON_EXPLODED, // the budget ran out before the states were counted
    AUTOMATON_COUNTED,  // it ran out after that, and before they were minimised
    AUTOMATON_MINIMISED,
} ProofAutomatonEnd;

typedef struct {
    ProofAutomatonEnd end;
    const System *system;
    long double reachable_count;
    VECTOR(ControlState) states; // once minimised; the initial one comes first
} ProofAutomaton;

// If it `assumes_assertions`, the steps that break one are left out.
ProofAutomaton proof_automaton_create(Arena *arena, ProofModel *model, bool assumes_assertions,
                                      size_t budget);
// The cofactor of a function of the system by that state.
Bdd automaton_in_state(const ProofAutomaton *automaton, Bdd function, const ControlState *state);

// A minimised automaton in Graphviz's dot language. NULL if it is too large to be worth looking at.
const char *proof_automaton_dot(ProofModel *model, const ProofAutomaton *automaton,
                                const char *title, size_t budget);
