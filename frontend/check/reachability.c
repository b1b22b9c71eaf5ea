// Which states an automaton can reach, by a breadth-first search over the transitions that can
// fire, and which it can be in at its first step. Only a guard that is the literal `true` counts as
// certain.
#include "frontend/check/checker.h"

// An empty guard, as in a bare `then S`, holds too.
static bool always_holds(Guard guard) {
    FOR_EACH (condition, guard) {
        const Term *term = condition.term;
        if (term->kind != TERM_LITERAL || term->literal.magnitude == 0) {
            return false;
        }
    }
    return true;
}

// The transitions up to the first that always fires.
static Transitions live_transitions(Transitions transitions) {
    FOR_EACH (transition, transitions) {
        if (always_holds(transition.guard)) {
            transitions.count = transition_index + 1;
        }
    }
    return transitions;
}

static void warn_of_dead_transitions(Checker *checker, Transitions transitions) {
    Transitions live = live_transitions(transitions);
    for (size_t i = live.count; i < transitions.count; i++) {
        Diagnostic *warning =
            report_warning(checker->diagnostics, DIAGNOSTIC_TYPE, transitions.items[i].span,
                           "this transition can never fire");
        diagnostic_note(warning, LAST(live).span, "this one is tried first, and always fires");
    }
}

static void warn_of_unreachable_states(Checker *checker, const Equation *automaton) {
    bool *is_reached = NEW_ARRAY(checker->arena, bool, automaton->branches.count);
    VECTOR(Transitions) pending = {0};
    PUSH(checker->arena, pending, automaton->initially);
    FOR_EACH (transitions, pending) {
        Transitions live = live_transitions(transitions);
        FOR_EACH (transition, live) {
            if (!is_reached[transition.target]) {
                is_reached[transition.target] = true;
                PUSH(checker->arena, pending, automaton->branches.items[transition.target]->strong);
                PUSH(checker->arena, pending, automaton->branches.items[transition.target]->weak);
            }
        }
    }
    FOR_EACH (state, automaton->branches) {
        if (!is_reached[state_index]) {
            report_warning(checker->diagnostics, DIAGNOSTIC_TYPE, state->span,
                           "state `%s` is unreachable: no transition that can fire leads to it",
                           state->name);
        }
    }
}

// Clears `is_never_first` in the regions that can run at the automaton's first step. At most one
// strong transition is taken in a step, so the first state to run is an initial one or the target
// of one of its strong transitions (EMSOFT 2005, section 4).
static void mark_first_states(const Equation *automaton) {
    FOR_EACH (state, automaton->branches) {
        state->region->is_never_first = true;
        state->strong_region->is_never_first = true;
    }
    FOR_EACH (choice, automaton->initially) {
        const Branch *initial = automaton->branches.items[choice.target];
        Transitions exits = live_transitions(initial->strong);
        initial->strong_region->is_never_first = false;
        if (exits.count == 0 || !always_holds(LAST(exits).guard)) {
            initial->region->is_never_first = false;
        }
        FOR_EACH (exit, exits) {
            automaton->branches.items[exit.target]->region->is_never_first = false;
        }
    }
}

void check_reachability(Checker *checker, Equation *automaton) {
    FOR_EACH (state, automaton->branches) {
        warn_of_dead_transitions(checker, state->strong);
        warn_of_dead_transitions(checker, state->weak);
    }
    warn_of_unreachable_states(checker, automaton);
    mark_first_states(automaton);
}
