// The reachable states are counted as one set. If they are few enough they are then listed, each
// with a guard for each successor, so that inputs are never enumerated. Since equal functions are
// equal numbers, Moore's refinement can compare guards and observations as it would letters.
#include "proof/automaton/automaton.h"

#include "proof/automaton/observations.h"
#include "proof/system/relation.h"

enum {
    NODES_PER_STATE = 64,
    WORK_PER_NODE = 8, // transitions looked at while refining
};

typedef VECTOR(Bdd) Signature;

typedef struct {
    Arena *arena;
    ControlAutomaton *automaton;
    Bdds *bdds;
    Bdd allowed;
    ProofTerms observations;
    BytesMap numbers; // of the states, by their examples
    Bdd *nexts;       // by level, in the state being listed
    bool *truths;
    size_t transitions_left;
} Listing;

Bdd automaton_in_state(const ControlAutomaton *automaton, Bdd function, const ControlState *state) {
    const System *system = automaton->system;
    return bdd_and_exists(system->logic.bdds, function, state->example, system->registers);
}

// Keys are numbered from 0, in the order in which they are first asked for.
static uint32_t number_of(Arena *arena, BytesMap *numbers, const Bdd *key, size_t length) {
    uint32_t *number = bytes_map_get(numbers, key, length * sizeof *key);
    if (!number) {
        number = NEW(arena, uint32_t);
        *number = (uint32_t)numbers->count;
        bytes_map_put(arena, numbers, key, length * sizeof *key, number);
    }
    return *number;
}

static uint32_t find_state(Listing *listing, Bdd example) {
    uint32_t number = number_of(listing->arena, &listing->numbers, &example, 1);
    if (number == listing->automaton->states.count) {
        PUSH(listing->arena, listing->automaton->states, (ControlState){.example = example});
    }
    return number;
}

// Splits the guard by the next value of each register from that level on.
static void split(Listing *listing, Bdd guard, uint32_t level, ControlTransitions *transitions) {
    const System *system = listing->automaton->system;
    if (guard == BDD_FALSE || listing->transitions_left == 0) {
        return;
    }
    while (level < system->variables.level_count && system->levels[level].role != LEVEL_NEXT) {
        level++;
    }
    if (level == system->variables.level_count) {
        Bdd target = system_state(system, listing->truths, LEVEL_NEXT);
        PUSH(listing->arena, *transitions, (ControlTransition){find_state(listing, target), guard});
        listing->transitions_left--;
        return;
    }
    listing->truths[level] = false;
    split(listing, bdd_without(listing->bdds, guard, listing->nexts[level]), level + 1,
          transitions);
    listing->truths[level] = true;
    split(listing, bdd_and(listing->bdds, guard, listing->nexts[level]), level + 1, transitions);
}

static bool list_states(Listing *listing) {
    ControlAutomaton *automaton = listing->automaton;
    const System *system = automaton->system;
    find_state(listing, system->initial);
    FOR_EACH (state, automaton->states) {
        for (uint32_t i = 0; i < system->variables.level_count; i++) {
            if (system->levels[i].role == LEVEL_NEXT) {
                Bdd next = system_next(system, system->levels[i]);
                listing->nexts[i] = automaton_in_state(automaton, next, &state);
            }
        }
        split(listing, automaton_in_state(automaton, listing->allowed, &state), 0,
              &state.transitions);
        automaton->states.items[state_index] = state;
        if (bdds_are_spent(listing->bdds) || listing->transitions_left == 0) {
            return false;
        }
    }
    return true;
}

// Returns how many classes there are.
static size_t classify_by_observations(const Listing *listing, uint32_t *classes) {
    const ControlAutomaton *automaton = listing->automaton;
    BytesMap numbers = {0};
    Signature signature = {0};
    FOR_EACH (state, automaton->states) {
        Bdd allowed = automaton_in_state(automaton, listing->allowed, &state);
        signature.count = 0;
        PUSH(listing->arena, signature, allowed);
        FOR_EACH (observation, listing->observations) {
            BddWord word = automaton->system->words[observation->id];
            for (uint32_t i = 0; i < word.width; i++) {
                Bdd bit = automaton_in_state(automaton, word.bits[i], &state);
                PUSH(listing->arena, signature, bdd_and(listing->bdds, allowed, bit));
            }
        }
        if (bdds_are_spent(listing->bdds)) {
            break;
        }
        classes[state_index] =
            number_of(listing->arena, &numbers, signature.items, signature.count);
    }
    return numbers.count;
}

static int compare_targets(const void *left, const void *right) {
    uint32_t first = ((const ControlTransition *)left)->target;
    uint32_t second = ((const ControlTransition *)right)->target;
    return (first > second) - (first < second);
}

// One transition for each class that is reached, in order.
static ControlTransitions between_classes(Arena *arena, Bdds *bdds, ControlTransitions transitions,
                                          const uint32_t *classes) {
    ControlTransitions merged = {NEW_ARRAY(arena, ControlTransition, transitions.count + 1), 0,
                                 transitions.count};
    FOR_EACH (transition, transitions) {
        merged.items[transition_index] =
            (ControlTransition){classes[transition.target], transition.guard};
    }
    qsort(merged.items, transitions.count, sizeof *merged.items, compare_targets);
    for (size_t i = 0; i < transitions.count; i++) {
        ControlTransition transition = merged.items[i];
        if (merged.count > 0 && LAST(merged).target == transition.target) {
            LAST(merged).guard = bdd_or(bdds, LAST(merged).guard, transition.guard);
        } else {
            merged.items[merged.count++] = transition;
        }
    }
    return merged;
}

static size_t refine(const Listing *listing, uint32_t *classes, size_t *work) {
    Arena *scratch = arena_create();
    const ControlAutomaton *automaton = listing->automaton;
    const uint32_t *before =
        arena_copy(scratch, classes, automaton->states.count * sizeof *classes);
    BytesMap numbers = {0};
    Signature signature = {0};
    FOR_EACH (state, automaton->states) {
        ControlTransitions transitions =
            between_classes(scratch, listing->bdds, state.transitions, before);
        signature.count = 0;
        PUSH(scratch, signature, before[state_index]);
        FOR_EACH (transition, transitions) {
            PUSH(scratch, signature, transition.target);
            PUSH(scratch, signature, transition.guard);
        }
        classes[state_index] = number_of(scratch, &numbers, signature.items, signature.count);
        *work += 1 + state.transitions.count;
    }
    arena_destroy(scratch);
    return numbers.count;
}

static bool minimise(const Listing *listing, size_t budget) {
    ControlAutomaton *automaton = listing->automaton;
    uint32_t *classes = NEW_ARRAY(listing->arena, uint32_t, automaton->states.count);
    size_t count = classify_by_observations(listing, classes);
    for (size_t before = 0, work = 0; count != before;) {
        if (work > budget * WORK_PER_NODE || bdds_are_spent(listing->bdds)) {
            return false;
        }
        before = count;
        count = refine(listing, classes, &work);
    }
    size_t kept = 0;
    FOR_EACH (state, automaton->states) {
        ControlState *class = &automaton->states.items[classes[state_index]];
        if (classes[state_index] == kept) {
            *class = state;
            class->transitions =
                between_classes(listing->arena, listing->bdds, state.transitions, classes);
            kept++;
        }
        class->members = bdd_or(listing->bdds, class->members, state.example);
    }
    automaton->states.count = kept;
    return !bdds_are_spent(listing->bdds);
}

ControlAutomaton automaton_create(Arena *arena, ProofModel *model, bool assumes_assertions,
                                  size_t budget) {
    ProofTerm *assumption = assumes_assertions ? model->assumption : term_bool(&model->table, true);
    ProofTerms roots = observations_of(arena, model);
    ProofTerms observations = roots;
    PUSH(arena, roots, assumption);
    const System *system = system_create(arena, &model->table, roots, KEEP_CONTROL, budget);
    ControlAutomaton automaton = {AUTOMATON_EXPLODED, system, .reachable_count = 0};
    if (!system) {
        return automaton;
    }
    Bdds *bdds = system->logic.bdds;
    Relation relation = relation_create(system, assumption);
    Bdd reachable = relation_closure(&relation, system->initial, FORWARDS);
    if (bdds_are_spent(bdds)) {
        return automaton;
    }
    automaton.reachable_count = bdd_count(bdds, reachable, system->registers);
    Listing listing = {
        .arena = arena,
        .automaton = &automaton,
        .bdds = bdds,
        .allowed = relation.allowed,
        .observations = observations,
        .nexts = NEW_ARRAY(arena, Bdd, system->variables.level_count),
        .truths = NEW_ARRAY(arena, bool, system->variables.level_count),
        .transitions_left = budget,
    };
    bool is_minimised = automaton.reachable_count * NODES_PER_STATE <= budget &&
                        list_states(&listing) && minimise(&listing, budget);
    automaton.end = is_minimised ? AUTOMATON_MINIMISED : AUTOMATON_COUNTED;
    return automaton;
}
