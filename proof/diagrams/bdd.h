// Reduced ordered binary decision diagrams (ROBDDs), with a budget in place of a garbage collector.
// A variable is its level, and level 0 is tested first. Equal functions have equal numbers.
#pragma once

#include "support/vector.h"

#include <stdbool.h>
#include <stdint.h>

typedef uint32_t Bdd;
enum {
    BDD_FALSE,
    BDD_TRUE
};

// Budgets are in nodes. The usual one takes about a second, and 60 MB.
enum {
    USUAL_BUDGET = 1 << 21,
    LARGEST_BUDGET = 100 * USUAL_BUDGET,
};

typedef struct BddManager BddManager;

// The budget is a number of nodes, and bounds the time as well.
BddManager *bdd_manager_create(Arena *arena, size_t budget);
Arena *bdd_arena(const BddManager *bdds);
// Once this is true, every result is meaningless: ask before drawing a conclusion.
bool bdd_is_spent(const BddManager *bdds);

Bdd bdd_literal(BddManager *bdds, uint32_t level, bool truth);
Bdd bdd_ite(BddManager *bdds, Bdd condition, Bdd if_true, Bdd if_false);
Bdd bdd_not(BddManager *bdds, Bdd function);
Bdd bdd_and(BddManager *bdds, Bdd left, Bdd right);
Bdd bdd_or(BddManager *bdds, Bdd left, Bdd right);
Bdd bdd_xor(BddManager *bdds, Bdd left, Bdd right);
Bdd bdd_iff(BddManager *bdds, Bdd left, Bdd right);
Bdd bdd_without(BddManager *bdds, Bdd kept, Bdd removed); // kept and not removed

// The relational product: `left and right`, with the variables of a cube quantified existentially.
// A cube is a conjunction of true literals.
Bdd bdd_and_exists(BddManager *bdds, Bdd left, Bdd right, Bdd cube);
// The same function of the variables `distance` levels further down.
Bdd bdd_shift(BddManager *bdds, Bdd function, int32_t distance);
// The function with one variable fixed. It must depend on none above that level.
Bdd bdd_cofactor(const BddManager *bdds, Bdd function, uint32_t level, bool truth);

// Returns how many nodes the function has. Unless `support` is NULL, it also sets the entry there
// of each level that the function tests.
size_t bdd_size(BddManager *bdds, Bdd function, bool *support);
// How many assignments to the cube's variables satisfy a function that depends on no others.
long double bdd_count(const BddManager *bdds, Bdd function, Bdd cube);
