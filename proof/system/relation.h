// The steps that a system may take, applied to whole sets of states.
#pragma once

#include "proof/system/system.h"

typedef enum {
    FORWARDS,
    BACKWARDS,
} Direction;

// A part of the relation, and for each direction the variables that no later part reads.
typedef struct {
    Bdd constraint;
    Bdd finished[2];
} Cluster;

typedef struct {
    const System *system;
    Bdd allowed; // the states and free values from which a step is taken
    Bdd free;    // the conjunction of the free bits
    VECTOR(Cluster) clusters;
} Relation;

// The assumption is a root of the system.
Relation relation_create(const System *system, const ProofTerm *assumption);
// The states one step after those given, or one step before.
Bdd relation_image(const Relation *relation, Bdd states, Direction direction);
// Those any number of steps away, none included.
Bdd relation_closure(const Relation *relation, Bdd states, Direction direction);
// The states in which some allowed step meets the condition.
Bdd relation_enabling(const Relation *relation, Bdd condition);
// The steps from one set to another, over all the levels. One of the two should be a single state.
Bdd relation_steps(const Relation *relation, Bdd from, Bdd to);
