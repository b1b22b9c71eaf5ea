// After Brace, Rudell and Bryant, without complement edges. Nodes are hash-consed in a unique
// table, and never freed. Every connective is an if-then-else (ITE), which recurses by Shannon
// expansion on the top variable. Results are kept in a computed table, a cache where a collision
// overwrites.
#include "proof/diagrams/bdd.h"

#include "support/map.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#define TERMINAL_LEVEL UINT32_MAX

enum {
    // The budget bounds the recursive calls too, since an operation may run long and make no node.
    CALLS_PER_NODE = 12,
    NODES_PER_MEMO = 4,
    // In the last word of a key, these tell the other operations from ITE. They are larger than the
    // number of any node.
    TAG_SHIFT = 1 << 29,
    TAG_EXISTS = 1 << 30,
};

typedef struct {
    uint32_t level;
    Bdd low;
    Bdd high;
    Bdd chain; // the next node in its bucket of the unique table
} Node;

typedef struct {
    uint32_t key[3];
    Bdd result;
} Memo;

struct BddManager {
    Arena *arena;
    size_t budget; // the room for nodes, and the size of the unique table
    size_t calls_left;
    Node *nodes;
    size_t count;
    Bdd *unique_table; // the first node of each chain
    Memo *computed_table;
    uint32_t *seen_in; // for each node, the last traversal that met it
    uint32_t traversal;
};

BddManager *bdd_manager_create(Arena *arena, size_t budget) {
    BddManager *bdds = NEW(arena, BddManager);
    *bdds = (BddManager){
        .arena = arena,
        .budget = budget,
        .calls_left = budget * CALLS_PER_NODE,
        .nodes = NEW_ARRAY(arena, Node, budget),
        .count = 2,
        .unique_table = NEW_ARRAY(arena, Bdd, budget),
        .computed_table = NEW_ARRAY(arena, Memo, budget / NODES_PER_MEMO),
        .seen_in = NEW_ARRAY(arena, uint32_t, budget),
    };
    bdds->nodes[BDD_FALSE].level = TERMINAL_LEVEL;
    bdds->nodes[BDD_TRUE].level = TERMINAL_LEVEL;
    return bdds;
}

Arena *bdd_arena(const BddManager *bdds) {
    return bdds->arena;
}

bool bdd_is_spent(const BddManager *bdds) {
    return bdds->calls_left == 0;
}

// Charges one call. Returns false once the budget is spent.
static bool spend_call(BddManager *bdds) {
    bdds->calls_left -= bdds->calls_left > 0;
    return bdds->calls_left > 0;
}

// A product and a shift scale the hash to the table's size, which need not be a power of two.
static size_t slot_of(uint32_t first, uint32_t second, uint32_t third, size_t slot_count) {
    uint64_t hash = (first * UINT64_C(0x9E3779B97F4A7C15)) +
                    (second * UINT64_C(0xC2B2AE3D27D4EB4F)) +
                    (third * UINT64_C(0x165667B19E3779F9));
    return ((hash >> 32) * slot_count) >> 32;
}

// The one node with these branches. If the table is full, it marks the budget as spent.
static Bdd unique_node(BddManager *bdds, uint32_t level, Bdd low, Bdd high) {
    if (low == high) {
        return low;
    }
    Bdd *bucket = &bdds->unique_table[slot_of(level, low, high, bdds->budget)];
    for (Bdd known = *bucket; known != BDD_FALSE; known = bdds->nodes[known].chain) {
        const Node *node = &bdds->nodes[known];
        if (node->level == level && node->low == low && node->high == high) {
            return known;
        }
    }
    if (bdds->count == bdds->budget) {
        bdds->calls_left = 0;
        return BDD_FALSE;
    }
    bdds->nodes[bdds->count] = (Node){level, low, high, *bucket};
    *bucket = (Bdd)bdds->count++;
    return *bucket;
}

static Memo *memo_for(const BddManager *bdds, Memo asked) {
    return &bdds->computed_table[slot_of(asked.key[0], asked.key[1], asked.key[2],
                                         bdds->budget / NODES_PER_MEMO)];
}

// Returns true, and sets the result, if it is in the cache. It also returns true once the budget is
// spent, so that every recursion ends at once.
static bool look_up(BddManager *bdds, Memo *asked) {
    if (!spend_call(bdds)) {
        return true;
    }
    const Memo *memo = memo_for(bdds, *asked);
    asked->result = memo->result;
    return memcmp(memo->key, asked->key, sizeof memo->key) == 0;
}

static Bdd remember(BddManager *bdds, Memo asked, Bdd result) {
    asked.result = result;
    *memo_for(bdds, asked) = asked;
    return result;
}

static uint32_t top_level(const BddManager *bdds, Bdd left, Bdd right) {
    return MIN(bdds->nodes[left].level, bdds->nodes[right].level);
}

Bdd bdd_cofactor(const BddManager *bdds, Bdd function, uint32_t level, bool truth) {
    const Node *node = &bdds->nodes[function];
    if (node->level != level) {
        return function;
    }
    return truth ? node->high : node->low;
}

Bdd bdd_literal(BddManager *bdds, uint32_t level, bool truth) {
    return unique_node(bdds, level, !truth, truth);
}

Bdd bdd_ite(BddManager *bdds, Bdd condition, Bdd if_true, Bdd if_false) {
    if_true = if_true == condition ? BDD_TRUE : if_true;
    if_false = if_false == condition ? BDD_FALSE : if_false;
    if (condition <= BDD_TRUE || if_true == if_false) {
        return condition == BDD_TRUE ? if_true : if_false;
    }
    if (if_true == BDD_TRUE && if_false == BDD_FALSE) {
        return condition;
    }
    Memo asked = {.key = {condition, if_true, if_false}};
    if (look_up(bdds, &asked)) {
        return asked.result;
    }
    uint32_t level = MIN(bdds->nodes[condition].level, top_level(bdds, if_true, if_false));
    Bdd branches[2];
    for (int truth = 0; truth < 2; truth++) {
        branches[truth] = bdd_ite(bdds, bdd_cofactor(bdds, condition, level, truth),
                                  bdd_cofactor(bdds, if_true, level, truth),
                                  bdd_cofactor(bdds, if_false, level, truth));
    }
    return remember(bdds, asked, unique_node(bdds, level, branches[0], branches[1]));
}

Bdd bdd_not(BddManager *bdds, Bdd function) {
    return bdd_ite(bdds, function, BDD_FALSE, BDD_TRUE);
}

Bdd bdd_and(BddManager *bdds, Bdd left, Bdd right) {
    return bdd_ite(bdds, left, right, BDD_FALSE);
}

Bdd bdd_or(BddManager *bdds, Bdd left, Bdd right) {
    return bdd_ite(bdds, left, BDD_TRUE, right);
}

Bdd bdd_xor(BddManager *bdds, Bdd left, Bdd right) {
    return bdd_ite(bdds, left, bdd_not(bdds, right), right);
}

Bdd bdd_iff(BddManager *bdds, Bdd left, Bdd right) {
    return bdd_ite(bdds, left, right, bdd_not(bdds, right));
}

Bdd bdd_without(BddManager *bdds, Bdd kept, Bdd removed) {
    return bdd_ite(bdds, removed, BDD_FALSE, kept);
}

Bdd bdd_and_exists(BddManager *bdds, Bdd left, Bdd right, Bdd cube) {
    if (left == BDD_FALSE || right == BDD_FALSE) {
        return BDD_FALSE;
    }
    uint32_t level = top_level(bdds, left, right);
    // Variables above the top level occur in neither function, so they need no quantifying.
    while (level != TERMINAL_LEVEL && bdds->nodes[cube].level < level) {
        cube = bdds->nodes[cube].high;
    }
    if (level == TERMINAL_LEVEL || cube <= BDD_TRUE) {
        return bdd_and(bdds, left, right);
    }
    Memo asked = {.key = {left, right, cube | TAG_EXISTS}};
    if (look_up(bdds, &asked)) {
        return asked.result;
    }
    bool is_quantified = bdds->nodes[cube].level == level;
    Bdd branches[2] = {BDD_FALSE, BDD_FALSE};
    // A disjunction is settled once its first branch is true.
    for (int truth = 0; truth < 2 && !(is_quantified && branches[0] == BDD_TRUE); truth++) {
        branches[truth] = bdd_and_exists(bdds, bdd_cofactor(bdds, left, level, truth),
                                         bdd_cofactor(bdds, right, level, truth), cube);
    }
    return remember(bdds, asked,
                    is_quantified ? bdd_or(bdds, branches[0], branches[1])
                                  : unique_node(bdds, level, branches[0], branches[1]));
}

Bdd bdd_shift(BddManager *bdds, Bdd function, int32_t distance) {
    if (function <= BDD_TRUE) {
        return function;
    }
    Memo asked = {.key = {function, (uint32_t)distance, TAG_SHIFT}};
    if (look_up(bdds, &asked)) {
        return asked.result;
    }
    Node node = bdds->nodes[function];
    Bdd low = bdd_shift(bdds, node.low, distance);
    Bdd high = bdd_shift(bdds, node.high, distance);
    return remember(bdds, asked, unique_node(bdds, node.level + (uint32_t)distance, low, high));
}

static size_t count_nodes(BddManager *bdds, Bdd function, bool *support) {
    if (function <= BDD_TRUE || bdds->seen_in[function] == bdds->traversal || !spend_call(bdds)) {
        return 0;
    }
    bdds->seen_in[function] = bdds->traversal;
    const Node *node = &bdds->nodes[function];
    if (support) {
        support[node->level] = true;
    }
    return 1 + count_nodes(bdds, node->low, support) + count_nodes(bdds, node->high, support);
}

size_t bdd_size(BddManager *bdds, Bdd function, bool *support) {
    bdds->traversal++;
    return count_nodes(bdds, function, support);
}

// The fraction of all assignments that satisfy the function.
static long double density(const BddManager *bdds, Bdd function, Arena *scratch,
                           PointerMap *fractions) {
    if (function <= BDD_TRUE) {
        return function;
    }
    const Node *node = &bdds->nodes[function];
    long double *fraction = pointer_map_get(fractions, node);
    if (!fraction) {
        fraction = NEW(scratch, long double);
        *fraction = density(bdds, node->low, scratch, fractions) / 2;
        *fraction += density(bdds, node->high, scratch, fractions) / 2;
        pointer_map_put(scratch, fractions, node, fraction);
    }
    return *fraction;
}

long double bdd_count(const BddManager *bdds, Bdd function, Bdd cube) {
    int variable_count = 0;
    for (; cube > BDD_TRUE; cube = bdds->nodes[cube].high) {
        variable_count++;
    }
    Arena *scratch = arena_create();
    long double fraction = density(bdds, function, scratch, &(PointerMap){0});
    arena_destroy(scratch);
    return ldexpl(fraction, variable_count);
}
