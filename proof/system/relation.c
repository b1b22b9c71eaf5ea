// A partitioned transition relation with early quantification. The whole relation would be too
// large to build, so it is kept as a conjunction of clusters. An image quantifies each variable as
// soon as the last cluster that tests it has been applied.
#include "proof/system/relation.h"

#include <string.h>

enum {
    LARGEST_CLUSTER = 1000 // in nodes
};

static Cluster cluster_of(Bdd constraint) {
    return (Cluster){constraint, {BDD_TRUE, BDD_TRUE}};
}

// Each bit of a register gives a conjunct: its next value equals its function. Neighbouring
// conjuncts are joined for as long as the diagram stays small.
static void gather_clusters(Relation *relation) {
    const System *system = relation->system;
    BddManager *bdds = system->bdds;
    PUSH(system->arena, relation->clusters, cluster_of(relation->allowed));
    Bdd cluster = BDD_TRUE;
    for (uint32_t i = system->variables.level_count; i-- > 0;) {
        if (system->levels[i].role != LEVEL_NEXT) {
            continue;
        }
        Bdd bit = bdd_iff(bdds, bdd_literal(bdds, i, true), system_next(system, system->levels[i]));
        bool is_small = bdd_size(bdds, bit, NULL) <= LARGEST_CLUSTER;
        Bdd joined = is_small ? bdd_and(bdds, bit, cluster) : BDD_FALSE;
        if (is_small && bdd_size(bdds, joined, NULL) <= LARGEST_CLUSTER) {
            cluster = joined;
        } else {
            PUSH(system->arena, relation->clusters, cluster_of(cluster));
            cluster = bit;
        }
    }
    PUSH(system->arena, relation->clusters, cluster_of(cluster));
}

// Gives each variable to the last cluster that tests it. An image removes the current and the free
// variables, and a preimage the next and the free ones.
static void schedule_quantification(Relation *relation) {
    const System *system = relation->system;
    BddManager *bdds = system->bdds;
    uint32_t count = system->variables.level_count;
    size_t *last_readers = NEW_ARRAY(system->arena, size_t, count);
    bool *support = NEW_ARRAY(system->arena, bool, count + 1);
    FOR_EACH (cluster, relation->clusters) {
        memset(support, 0, count);
        bdd_size(bdds, cluster.constraint, support);
        for (uint32_t i = 0; i < count; i++) {
            last_readers[i] = support[i] ? cluster_index : last_readers[i];
        }
    }
    for (uint32_t i = count; i-- > 0;) {
        Bdd *quantified = AT(relation->clusters, last_readers[i]).quantified;
        Bdd literal = bdd_literal(bdds, i, true);
        LevelRole role = system->levels[i].role;
        if (role != LEVEL_NEXT) {
            quantified[FORWARDS] = bdd_and(bdds, literal, quantified[FORWARDS]);
        }
        if (role != LEVEL_CURRENT) {
            quantified[BACKWARDS] = bdd_and(bdds, literal, quantified[BACKWARDS]);
        }
        if (role == LEVEL_FREE) {
            relation->free = bdd_and(bdds, literal, relation->free);
        }
    }
}

Relation relation_create(const System *system, const ProofTerm *assumption) {
    Relation relation = {
        .system = system,
        .allowed = bdd_and(system->bdds, system->possible, system_bool(system, assumption)),
        .free = BDD_TRUE,
    };
    gather_clusters(&relation);
    schedule_quantification(&relation);
    return relation;
}

Bdd relation_image(const Relation *relation, Bdd states, Direction direction) {
    BddManager *bdds = relation->system->bdds;
    // Each next-state variable is one level below its current one, so a shift renames them all.
    Bdd image = direction == BACKWARDS ? bdd_shift(bdds, states, 1) : states;
    FOR_EACH (cluster, relation->clusters) {
        image = bdd_and_exists(bdds, image, cluster.constraint, cluster.quantified[direction]);
    }
    return direction == FORWARDS ? bdd_shift(bdds, image, -1) : image;
}

Bdd relation_reachable(const Relation *relation, Bdd states, Direction direction) {
    BddManager *bdds = relation->system->bdds;
    for (Bdd frontier = states; frontier != BDD_FALSE && !bdd_is_spent(bdds);) {
        frontier = bdd_without(bdds, relation_image(relation, frontier, direction), states);
        states = bdd_or(bdds, states, frontier);
    }
    return states;
}

Bdd relation_enabling(const Relation *relation, Bdd condition) {
    return bdd_and_exists(relation->system->bdds, relation->allowed, condition, relation->free);
}

Bdd relation_steps(const Relation *relation, Bdd from, Bdd to) {
    BddManager *bdds = relation->system->bdds;
    Bdd steps = bdd_and(bdds, from, bdd_shift(bdds, to, 1));
    FOR_EACH (cluster, relation->clusters) {
        steps = bdd_and(bdds, steps, cluster.constraint);
    }
    return steps;
}
