// The reachable set is computed and counted symbolically. If its states are few enough they are
// then listed, each with a guard for each successor, so that inputs are never enumerated.
//
// Moore's algorithm minimises the list: states start in classes by what can be observed of them,
// and a class is split until its states have the same guards into the same classes. Guards and
// observations are BDDs, which are canonical, so they are compared as numbers.
#include "proof/automaton/automaton.h"

#include "proof/system/relation.h"

enum {
    // The states are listed only if the budget has this many nodes for each.
    NODES_PER_STATE = 64,
    WORK_PER_NODE = 8, // transitions looked at while refining
};

typedef VECTOR(Bdd) Signature;

typedef struct {
    Arena *arena;
    ProofAutomaton *automaton;
    BddManager *bdds;
    Bdd allowed;
    ProofTerms observations;
    BytesMap numbers; // of the states, by their examples
    Bdd *nexts;       // for each next-state level, its function in the state being listed
    bool *truths;     // the next state that `split` is building, by level
    size_t transitions_left;
} Listing;

// What tells two states apart

// `matters` holds, by id, the condition under which each term matters. This adds one more case.
static void add_condition(TermTable *table, ProofTerm **matters, const ProofTerm *term,
                          ProofTerm *condition) {
    matters[term->id] =
        matters[term->id] ? term_or(table, matters[term->id], condition) : condition;
}

// A term matters when a present output or a register reads it, other than through the arm of a
// select that is not taken. One pass from readers to operands finds the condition under which each
// term matters. For each arm of a select between numbers, that condition is an observation.
static void add_choices(Arena *arena, TermTable *table, ProofTerms cone, ProofTerm **matters,
                        ProofTerms *observations) {
    for (size_t i = cone.count; i-- > 0;) {
        const ProofTerm *term = cone.items[i];
        for (uint32_t k = 0; k < term->operand_count; k++) {
            ProofTerm *condition = matters[term->id];
            if (term->kind == PROOF_SELECT && k > 0) {
                condition =
                    term_and(table, condition, term_is_case(table, term->operands[0], k == 1));
                if (!ir_type_is_finite(term->type)) {
                    PUSH(arena, *observations, condition);
                }
            }
            add_condition(table, matters, term->operands[k], condition);
        }
    }
}

// The bools and enumerations among the outputs, the presence of every output, and the conditions
// that choose how a number is computed. Each is zero at the steps where it does not matter.
static ProofTerms observations_of(Arena *arena, ProofModel *model) {
    TermTable *table = &model->table;
    ProofTerm **matters = NEW_ARRAY(arena, ProofTerm *, table->all.count);
    ProofTerms observations = {0};
    ProofTerms outputs = {0};
    FOR_EACH (output, model->visible) {
        ProofTerm *is_present = model_presence(model, &output);
        PUSH(arena, observations, is_present);
        if (output.type->flavour == IR_FLAVOUR_UNIT) {
            continue;
        }
        ProofTerm *value = model_output(model, &output).value;
        PUSH(arena, outputs, value);
        add_condition(table, matters, value, is_present);
        if (ir_type_is_finite(value->type)) {
            PUSH(arena, observations, model_shown(model, &output));
        }
    }
    ProofTerms cone = term_cone(arena, table, outputs);
    FOR_EACH (term, cone) {
        if (term->next) {
            add_condition(table, matters, term->next, term_bool(table, true));
        }
    }
    add_choices(arena, table, cone, matters, &observations);
    return observations;
}

// Listing the states

Bdd automaton_in_state(const ProofAutomaton *automaton, Bdd function, const ControlState *state) {
    const System *system = automaton->system;
    return bdd_and_exists(system->bdds, function, state->example, system->registers);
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

// The number of that state. A new one is appended to the list.
static uint32_t find_state(Listing *listing, Bdd example) {
    uint32_t number = number_of(listing->arena, &listing->numbers, &example, 1);
    if (number == listing->automaton->states.count) {
        PUSH(listing->arena, listing->automaton->states, (ControlState){.example = example});
    }
    return number;
}

// Splits the guard by the next value of each bit of the registers, from that level on. Each part
// that is not empty leads to a single state, and becomes a transition.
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

// A breadth-first search, in which the list of states is also the worklist. False if the budget
// runs out.
static bool list_states(Listing *listing) {
    ProofAutomaton *automaton = listing->automaton;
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
        if (bdd_is_spent(listing->bdds) || listing->transitions_left == 0) {
            return false;
        }
    }
    return true;
}

// Minimising

// The first partition: two states share a class if they allow the same steps, and show the same
// observations on those. Returns how many classes there are.
static size_t classify_by_observations(const Listing *listing, uint32_t *classes) {
    const ProofAutomaton *automaton = listing->automaton;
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
        if (bdd_is_spent(listing->bdds)) {
            break;
        }
        classes[state_index] =
            number_of(listing->arena, &numbers, signature.items, signature.count);
    }
    return numbers.count;
}

// Redirects the transitions to the classes of their targets, and merges those that reach one class.
// The result is sorted by class, so that two states' results can be compared.
static ControlTransitions between_classes(Arena *arena, BddManager *bdds,
                                          ControlTransitions transitions, const uint32_t *classes) {
    MOVE_TO(arena, transitions);
    FOR_EACH (transition, transitions) {
        transitions.items[transition_index].target = classes[transition.target];
    }
    SORT_BY(transitions, target);
    ControlTransitions merged = {0};
    FOR_EACH (transition, transitions) {
        if (merged.count > 0 && LAST(merged).target == transition.target) {
            LAST(merged).guard = bdd_or(bdds, LAST(merged).guard, transition.guard);
        } else {
            PUSH(arena, merged, transition);
        }
    }
    return merged;
}

// One round of Moore's algorithm. Returns how many classes there are.
static size_t refine(const Listing *listing, uint32_t *classes, size_t *work) {
    Arena *scratch = arena_create();
    const ProofAutomaton *automaton = listing->automaton;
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
    ProofAutomaton *automaton = listing->automaton;
    uint32_t *classes = NEW_ARRAY(listing->arena, uint32_t, automaton->states.count);
    size_t count = classify_by_observations(listing, classes);
    for (size_t before = 0, work = 0; count != before;) {
        if (work > budget * WORK_PER_NODE || bdd_is_spent(listing->bdds)) {
            return false;
        }
        before = count;
        count = refine(listing, classes, &work);
    }
    // Classes are numbered as they are first met, so each can overwrite a state already passed.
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
    return !bdd_is_spent(listing->bdds);
}

ProofAutomaton proof_automaton_create(Arena *arena, ProofModel *model, bool assumes_assertions,
                                      size_t budget) {
    ProofTerm *assumption = assumes_assertions ? model->assumption : term_bool(&model->table, true);
    ProofTerms roots = observations_of(arena, model);
    ProofTerms observations = roots;
    PUSH(arena, roots, assumption);
    const System *system = system_create(arena, &model->table, roots, KEEP_CONTROL, budget);
    ProofAutomaton automaton = {AUTOMATON_EXPLODED, system, .reachable_count = 0};
    if (!system) {
        return automaton;
    }
    BddManager *bdds = system->bdds;
    Relation relation = relation_create(system, assumption);
    Bdd reachable = relation_reachable(&relation, system->initial, FORWARDS);
    if (bdd_is_spent(bdds)) {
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
