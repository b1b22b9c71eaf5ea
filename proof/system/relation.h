// The transition relation of a system, and the images of sets of states under it.
#pragma once

#include "proof/system/system.h"

typedef enum {
    FORWARDS,
    BACKWARDS,
} Direction;

// A conjunct of the relation.
typedef struct {
    Bdd constraint;
    Bdd quantified[2]; // by direction: the cube of the variables that no later cluster tests
} Cluster;

typedef struct {
    const System *system;
    Bdd allowed; // the states and free values from which a step is taken
    Bdd free;    // the cube of the free bits
    VECTOR(Cluster) clusters;
} Relation;

// The assumption is a root of the system.
Relation relation_create(const System *system, const ProofTerm *assumption);
// The image or the preimage: the states one step after those given, or one step before.
Bdd relation_image(const Relation *relation, Bdd states, Direction direction);
// The reachable set: the states that are zero or more steps away.
Bdd relation_reachable(const Relation *relation, Bdd states, Direction direction);
// The states in which some allowed step meets the condition.
Bdd relation_enabling(const Relation *relation, Bdd condition);
// The steps from one set to another, over all the levels. One of the two should be a single state.
Bdd relation_steps(const Relation *relation, Bdd from, Bdd to);
