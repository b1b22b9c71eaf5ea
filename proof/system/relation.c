// The whole relation would be too large to build. It is kept as a conjunction of clusters, and an
// image hides each variable as soon as the last cluster that reads it has been applied.
#include "proof/system/relation.h"

#include <string.h>

enum {
    LARGEST_CLUSTER = 1000
};

static void gather_clusters(Relation *relation) {
    const System *system = relation->system;
    Bdds *bdds = system->logic.bdds;
    PUSH(system->logic.arena, relation->clusters, (Cluster){.constraint = relation->allowed});
    Bdd cluster = BDD_TRUE;
    for (uint32_t i = system->variables.level_count; i-- > 0;) {
        if (system->levels[i].role != LEVEL_NEXT) {
            continue;
        }
        Bdd bit =
            bdd_same(bdds, bdd_literal(bdds, i, true), system_next(system, system->levels[i]));
        bool is_small = bdd_survey(bdds, bit, NULL) <= LARGEST_CLUSTER;
        Bdd joined = is_small ? bdd_and(bdds, bit, cluster) : BDD_FALSE;
        if (is_small && bdd_survey(bdds, joined, NULL) <= LARGEST_CLUSTER) {
            cluster = joined;
        } else {
            PUSH(system->logic.arena, relation->clusters, (Cluster){.constraint = cluster});
            cluster = bit;
        }
    }
    PUSH(system->logic.arena, relation->clusters, (Cluster){.constraint = cluster});
}

static void schedule_hiding(Relation *relation) {
    const System *system = relation->system;
    Bdds *bdds = system->logic.bdds;
    uint32_t count = system->variables.level_count;
    size_t *last_readers = NEW_ARRAY(system->logic.arena, size_t, count);
    bool *is_read = NEW_ARRAY(system->logic.arena, bool, count + 1);
    FOR_EACH (cluster, relation->clusters) {
        memset(is_read, 0, count);
        bdd_survey(bdds, cluster.constraint, is_read);
        for (uint32_t i = 0; i < count; i++) {
            last_readers[i] = is_read[i] ? cluster_index : last_readers[i];
        }
        relation->clusters.items[cluster_index] =
            (Cluster){cluster.constraint, {BDD_TRUE, BDD_TRUE}};
    }
    for (uint32_t i = count; i-- > 0;) {
        Bdd *finished = AT(relation->clusters, last_readers[i]).finished;
        Bdd literal = bdd_literal(bdds, i, true);
        LevelRole role = system->levels[i].role;
        if (role != LEVEL_NEXT) {
            finished[FORWARDS] = bdd_and(bdds, literal, finished[FORWARDS]);
        }
        if (role != LEVEL_CURRENT) {
            finished[BACKWARDS] = bdd_and(bdds, literal, finished[BACKWARDS]);
        }
        if (role == LEVEL_FREE) {
            relation->free = bdd_and(bdds, literal, relation->free);
        }
    }
}

Relation relation_create(const System *system, const ProofTerm *assumption) {
    Relation relation = {
        .system = system,
        .allowed = bdd_and(system->logic.bdds, system->possible, system_bool(system, assumption)),
        .free = BDD_TRUE,
    };
    gather_clusters(&relation);
    schedule_hiding(&relation);
    return relation;
}

Bdd relation_image(const Relation *relation, Bdd states, Direction direction) {
    Bdds *bdds = relation->system->logic.bdds;
    Bdd image = direction == BACKWARDS ? bdd_shift(bdds, states, 1) : states;
    FOR_EACH (cluster, relation->clusters) {
        image = bdd_and_exists(bdds, image, cluster.constraint, cluster.finished[direction]);
    }
    return direction == FORWARDS ? bdd_shift(bdds, image, -1) : image;
}

Bdd relation_closure(const Relation *relation, Bdd states, Direction direction) {
    Bdds *bdds = relation->system->logic.bdds;
    for (Bdd fresh = states; fresh != BDD_FALSE && !bdds_are_spent(bdds);) {
        fresh = bdd_without(bdds, relation_image(relation, fresh, direction), states);
        states = bdd_or(bdds, states, fresh);
    }
    return states;
}

Bdd relation_enabling(const Relation *relation, Bdd condition) {
    return bdd_and_exists(relation->system->logic.bdds, relation->allowed, condition,
                          relation->free);
}

Bdd relation_steps(const Relation *relation, Bdd from, Bdd to) {
    Bdds *bdds = relation->system->logic.bdds;
    Bdd steps = bdd_and(bdds, from, bdd_shift(bdds, to, 1));
    FOR_EACH (cluster, relation->clusters) {
        steps = bdd_and(bdds, steps, cluster.constraint);
    }
    return steps;
}
