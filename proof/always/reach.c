// Symbolic breadth-first reachability, forwards from the initial state or backwards from the
// failing ones. Each ring is the frontier at one distance, so the first ring to meet the other end
// gives a shortest trace.
#include "proof/always/claim.h"

typedef struct {
    Arena *arena; // of the result
    const ProofModel *model;
    Relation relation;
    Bdd failure;
    Direction direction;
    VECTOR(Bdd) rings;
    bool *truths; // of the step that was picked last
} Search;

// Picks one of the steps, leaves it in `search->truths`, and returns its inputs.
static IrScalar *pick_inputs(const Search *search, Bdd steps) {
    const System *system = search->relation.system;
    system_pick(system, steps, search->truths);
    IrScalar *inputs = claim_default_inputs(search->arena, search->model);
    FOR_EACH (variable, system->variables.all) {
        if (variable.term->kind == PROOF_INPUT) {
            inputs[variable.term->id] = system_read(&variable, search->truths);
        }
    }
    return inputs;
}

static IrScalar *pick_failing_inputs(const Search *search, Bdd states) {
    BddManager *bdds = search->relation.system->bdds;
    Bdd steps = bdd_and(bdds, states, search->relation.allowed);
    return pick_inputs(search, bdd_and(bdds, steps, search->failure));
}

// Builds a trace by picking one step out of each ring, from the last ring to the first. After a
// forward search that runs from the failure back to the start, and after a backward one the other
// way.
static Stimulus trace_rings(const Search *search) {
    const Relation *relation = &search->relation;
    const System *system = relation->system;
    const Bdd *rings = search->rings.items;
    size_t last = search->rings.count - 1;
    Stimulus stimulus = {NEW_ARRAY(search->arena, IrScalar *, last + 1), last + 1, last + 1};
    if (search->direction == FORWARDS) {
        stimulus.items[last] = pick_failing_inputs(search, LAST(search->rings));
        for (size_t i = last; i-- > 0;) {
            Bdd state = system_state(system, search->truths, LEVEL_CURRENT);
            stimulus.items[i] = pick_inputs(search, relation_steps(relation, rings[i], state));
        }
        return stimulus;
    }
    Bdd state = system->initial;
    for (size_t i = 0; i < last; i++) {
        stimulus.items[i] =
            pick_inputs(search, relation_steps(relation, state, rings[last - i - 1]));
        state = system_state(system, search->truths, LEVEL_NEXT);
    }
    stimulus.items[last] = pick_failing_inputs(search, state);
    return stimulus;
}

static Reach traverse(Search *search) {
    const System *system = search->relation.system;
    BddManager *bdds = system->bdds;
    Bdd failing = relation_enabling(&search->relation, search->failure);
    Bdd goal = search->direction == FORWARDS ? failing : system->initial;
    Bdd ring = search->direction == FORWARDS ? system->initial : failing;
    Reach reach = {.end = REACH_NEVER};
    for (Bdd reached = ring; ring != BDD_FALSE; reached = bdd_or(bdds, reached, ring)) {
        PUSH(system->arena, search->rings, ring);
        // The result is meaningless if the budget runs out, so that is tested before it is used.
        bool touches = bdd_and(bdds, ring, goal) != BDD_FALSE;
        if (bdd_is_spent(bdds)) {
            break;
        }
        if (touches) {
            reach.end = REACH_FOUND;
            reach.stimulus = trace_rings(search);
            break;
        }
        reach.safe_steps++;
        ring =
            bdd_without(bdds, relation_image(&search->relation, ring, search->direction), reached);
    }
    reach.end = bdd_is_spent(bdds) ? REACH_SPENT : reach.end;
    return reach;
}

Reach reach_failure(Arena *arena, Claim claim, Precision precision, Direction direction,
                    size_t budget) {
    Arena *scratch = arena_create();
    const System *system =
        system_create(scratch, &claim.model->table, claim_roots(scratch, claim), precision, budget);
    Reach reach = {.end = REACH_SPENT};
    if (system) {
        Search search = {arena,
                         claim.model,
                         relation_create(system, claim.assumption),
                         system_bool(system, claim.failure),
                         direction,
                         .truths = NEW_ARRAY(scratch, bool, system->variables.level_count)};
        reach = traverse(&search);
    }
    arena_destroy(scratch);
    return reach;
}

// The states that start an infinite run are the greatest fixed point of the preimage. The iteration
// only ever shrinks the set, so it can stop as soon as the initial state has left it.
static bool has_no_infinite_run(const System *system, const ProofTerm *assumption) {
    BddManager *bdds = system->bdds;
    Relation relation = relation_create(system, assumption);
    for (Bdd alive = BDD_TRUE, before = BDD_FALSE; alive != before && !bdd_is_spent(bdds);) {
        before = alive;
        alive = relation_image(&relation, alive, BACKWARDS);
        if (bdd_and(bdds, alive, system->initial) == BDD_FALSE) {
            return !bdd_is_spent(bdds);
        }
    }
    return false;
}

bool reach_is_vacuous(Claim claim, Precision precision, size_t budget) {
    Arena *scratch = arena_create();
    ProofTerms roots = {&claim.assumption, 1, 1};
    const System *system = system_create(scratch, &claim.model->table, roots, precision, budget);
    bool result = system && has_no_infinite_run(system, claim.assumption);
    arena_destroy(scratch);
    return result;
}
