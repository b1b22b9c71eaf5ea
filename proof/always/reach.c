// Breadth first, from the initial state or from the failing ones. Each ring holds the states first
// met at its distance, so the first ring to touch the other end gives a shortest trace.
#include "proof/always/reach.h"

typedef struct {
    Arena *arena; // of the result
    Claim claim;
    Relation relation;
    Direction direction;
    VECTOR(Bdd) rings;
    bool *truths;
} Sweep;

static Scalar *pick_inputs(const Sweep *sweep, Bdd steps) {
    const System *system = sweep->relation.system;
    system_pick(system, steps, sweep->truths);
    Scalar *inputs = plain_inputs(sweep->arena, sweep->claim.model);
    FOR_EACH (variable, system->variables.all) {
        if (variable.term->kind == PROOF_INPUT) {
            inputs[variable.term->id] = system_read(&variable, sweep->truths);
        }
    }
    return inputs;
}

static Scalar *pick_failing_inputs(const Sweep *sweep, Bdd states) {
    const System *system = sweep->relation.system;
    Bdds *bdds = system->logic.bdds;
    Bdd steps = bdd_and(bdds, states, sweep->relation.allowed);
    return pick_inputs(sweep, bdd_and(bdds, steps, system_bool(system, sweep->claim.failure)));
}

// Walks back through the rings, from the last.
static Stimulus trace_rings(const Sweep *sweep) {
    const Relation *relation = &sweep->relation;
    const System *system = relation->system;
    size_t last = sweep->rings.count - 1;
    Stimulus stimulus = {NEW_ARRAY(sweep->arena, Scalar *, last + 1), last + 1, last + 1};
    if (sweep->direction == FORWARDS) {
        stimulus.items[last] = pick_failing_inputs(sweep, LAST(sweep->rings));
        for (size_t i = last; i-- > 0;) {
            Bdd state = system_state(system, sweep->truths, LEVEL_CURRENT);
            stimulus.items[i] =
                pick_inputs(sweep, relation_steps(relation, AT(sweep->rings, i), state));
        }
        return stimulus;
    }
    Bdd state = system->initial;
    for (size_t i = 0; i < last; i++) {
        stimulus.items[i] =
            pick_inputs(sweep, relation_steps(relation, state, AT(sweep->rings, last - i - 1)));
        state = system_state(system, sweep->truths, LEVEL_NEXT);
    }
    stimulus.items[last] = pick_failing_inputs(sweep, state);
    return stimulus;
}

static Reach spread(Sweep *sweep) {
    const System *system = sweep->relation.system;
    Bdds *bdds = system->logic.bdds;
    Bdd failing = relation_enabling(&sweep->relation, system_bool(system, sweep->claim.failure));
    Bdd goal = sweep->direction == FORWARDS ? failing : system->initial;
    Bdd ring = sweep->direction == FORWARDS ? system->initial : failing;
    Reach reach = {.end = REACH_NEVER};
    for (Bdd met = ring; ring != BDD_FALSE; met = bdd_or(bdds, met, ring)) {
        PUSH(system->logic.arena, sweep->rings, ring);
        bool touches = bdd_and(bdds, ring, goal) != BDD_FALSE;
        if (bdds_are_spent(bdds)) {
            break;
        }
        if (touches) {
            reach.end = REACH_FOUND;
            reach.stimulus = trace_rings(sweep);
            break;
        }
        reach.safe_steps++;
        ring = bdd_without(bdds, relation_image(&sweep->relation, ring, sweep->direction), met);
    }
    reach.end = bdds_are_spent(bdds) ? REACH_SPENT : reach.end;
    return reach;
}

Reach reach_failure(Arena *arena, Claim claim, Precision precision, Direction direction,
                    size_t budget) {
    Arena *scratch = arena_create();
    const System *system =
        system_create(scratch, &claim.model->table, claim_roots(scratch, claim), precision, budget);
    Reach reach = {.end = REACH_SPENT};
    if (system) {
        Sweep sweep = {arena, claim, relation_create(system, claim.assumption), direction,
                       .truths = NEW_ARRAY(scratch, bool, system->variables.level_count)};
        reach = spread(&sweep);
    }
    arena_destroy(scratch);
    return reach;
}

static bool has_only_dead_ends(const System *system, const ProofTerm *assumption) {
    Bdds *bdds = system->logic.bdds;
    Relation relation = relation_create(system, assumption);
    for (Bdd alive = BDD_TRUE, before = BDD_FALSE; alive != before && !bdds_are_spent(bdds);) {
        before = alive;
        alive = relation_image(&relation, alive, BACKWARDS);
        if (bdd_and(bdds, alive, system->initial) == BDD_FALSE) {
            return !bdds_are_spent(bdds);
        }
    }
    return false;
}

bool reach_only_dead_ends(Claim claim, Precision precision, size_t budget) {
    Arena *scratch = arena_create();
    ProofTerms roots = {&claim.assumption, 1, 1};
    const System *system = system_create(scratch, &claim.model->table, roots, precision, budget);
    bool result = system && has_only_dead_ends(system, claim.assumption);
    arena_destroy(scratch);
    return result;
}
