// Automata become clocks, as in figure 6 of EMSOFT 2005. A register holds the state that the step
// starts in. A first switch on it tries the strong transitions and gives the state that runs; a
// second runs that state and tries its weak transitions, which give the register's next value.
//
// The paper carries a "must restart" flag from step to step. Here a transition restarts its target
// on the spot, on the clock where it fires, so the other steps pay nothing: a strong one before the
// target runs, a weak one when the step is over. The flag is left for the one case where that would
// show: a state entered weakly by `then`, left strongly before it runs, and resumed by `continue`.
#include "frontend/lower/lowerer.h"

// A *control* is a tuple of the state, the flag, and the parameters of the states that have one.
enum {
    CONTROL_STATE,
    CONTROL_MUST_RESTART,
};

typedef struct {
    IrDomain *guards; // holds the state of its strong transitions
    IrDomain *body;   // holds that of its equations and its weak transitions
    bool needs_flag;  // a weak `then` into it sets the flag instead of restarting it
    size_t parameter; // its place in a control, if it has one
} State;

typedef struct {
    Lowerer *lowerer;
    const Equation *equation;
    IrPlace place;
    const IrType *state_type;
    State *states;
    Value *unset; // a control whose parameters are all nil
} Automaton;

// Marks where a state or a transition is reached; `clock` is NULL if it never is. An assertion
// carries the mark, since it keeps its clock through all that is done to a node while it is
// lowered.
static void mark_coverage_point(Lowerer *lowerer, IrCoveragePoint point, IrClock *clock) {
    IrProgram *program = lowerer->program;
    if (!lowerer->checker->options->marks_coverage) {
        return;
    }
    IrPlace place = lower_place(lowerer, clock, point.span);
    point.assertion = clock != NULL ? ir_assert(place, ir_bool(place, true))->index : UINT32_MAX;
    point.name = text_duplicate(program->arena, point.name);
    PUSH(program->arena, program->coverage_points, point);
}

// A state needs the flag if it has strong transitions and some transition resumes it.
static void mark_states_needing_flag(const Automaton *automaton, Transitions transitions) {
    FOR_EACH (transition, transitions) {
        const Branch *target = AT(automaton->equation->branches, transition.target);
        automaton->states[transition.target].needs_flag |=
            !transition.restarts && target->strong.count > 0;
    }
}

static Automaton automaton_create(Lowerer *lowerer, const Equation *equation) {
    Automaton automaton = {.lowerer = lowerer, .equation = equation};
    automaton.place = lower_place(lowerer, lower_clock(lowerer, equation->clock), equation->span);
    automaton.states = NEW_ARRAY(lowerer->arena, State, equation->branches.count);
    Strings names = {0};
    Value *flag = value_stream(lowerer, ir_bool(automaton.place, false));
    Values control = VECTOR_OF(lowerer->arena, Values, NULL, flag);
    FOR_EACH (state, equation->branches) {
        PUSH(lowerer->arena, names, state->name);
        State *lowered = &automaton.states[state_index];
        lowered->guards = ir_domain_create(automaton.place.node, lowerer->site.domain);
        lowered->body = ir_domain_create(automaton.place.node, lowerer->site.domain);
        mark_states_needing_flag(&automaton, state->strong);
        mark_states_needing_flag(&automaton, state->weak);
        if (state->pattern != NULL) {
            lowered->parameter = control.count;
            PUSH(lowerer->arena, control,
                 value_nil(lowerer, automaton.place, lower_ground(lowerer, state->pattern->type)));
        }
    }
    automaton.state_type = ir_type_enum(&lowerer->program->types, "state", names);
    automaton.unset = value_tuple(lowerer, control);
    return automaton;
}

// The control, with another state and another flag.
static Value *in_state(const Automaton *automaton, const Value *control, uint32_t state,
                       bool must_restart) {
    Lowerer *lowerer = automaton->lowerer;
    Values parts = control->parts;
    MOVE_TO(lowerer->arena, parts);
    AT(parts, CONTROL_STATE) =
        value_stream(lowerer, ir_constant(automaton->place, automaton->state_type,
                                          (IrScalar){.integer = state}));
    AT(parts, CONTROL_MUST_RESTART) =
        value_stream(lowerer, ir_bool(automaton->place, must_restart));
    return value_tuple(lowerer, parts);
}

typedef enum {
    TRANSITION_INITIAL,
    TRANSITION_STRONG,
    TRANSITION_WEAK,
} TransitionKind;

// Restarts what the transition restarts, on the clock where it fires, and gives the next control.
static Value *fire(const Automaton *automaton, Transition transition, TransitionKind kind,
                   IrClock *clock, const Value *control) {
    Lowerer *lowerer = automaton->lowerer;
    State target = automaton->states[transition.target];
    IrPlace place = lower_place(lowerer, clock, transition.span);
    bool restarts = transition.restarts && kind != TRANSITION_INITIAL;
    bool is_deferred = restarts && kind == TRANSITION_WEAK && target.needs_flag;
    if (restarts && !is_deferred) {
        ir_restart(place, target.body, kind == TRANSITION_WEAK);
    }
    if (restarts && kind == TRANSITION_WEAK) {
        // Only a weak transition restarts the memory of the target's strong guards.
        ir_restart(place, target.guards, true);
    }
    Value *moved = in_state(automaton, control, transition.target, is_deferred);
    if (transition.argument != NULL) {
        moved->parts.items[target.parameter] = lower_term(lowerer, transition.argument);
    }
    return moved;
}

// The transitions as a cascade, whose outcomes are the controls that they lead to. Every guard is
// computed on the state's own clock, so its memory advances even if an earlier one has fired. The
// caller adds the outcome for when none fires.
static Cascade try_transitions(const Automaton *automaton, Transitions transitions,
                               TransitionKind kind, const Value *control, Span origin) {
    Lowerer *lowerer = automaton->lowerer;
    IrPlace place = lower_place(lowerer, lower_clock(lowerer, automaton->equation->clock),
                                automaton->place.span);
    Cascade cascade = {.rest = place.clock};
    FOR_EACH (transition, transitions) {
        Match match = match_guard(lowerer, place, transition.guard);
        match_bind(lowerer, match);
        IrClock *clock = cascade_add(lowerer, &cascade, match.holds);
        if (kind != TRANSITION_INITIAL) {
            const Branch *target = AT(automaton->equation->branches, transition.target);
            mark_coverage_point(
                lowerer,
                (IrCoveragePoint){.span = transition.span, .name = target->name, .origin = origin},
                clock);
        }
        if (clock != NULL) {
            PUSH(lowerer->arena, cascade.outcomes,
                 fire(automaton, transition, kind, clock, control));
        }
    }
    return cascade;
}

// Ends a cascade of transitions: where none fires, the automaton stays in `state`.
static Value *or_stay(const Automaton *automaton, Cascade *cascade, const Value *control,
                      uint32_t state) {
    if (!cascade->is_closed) {
        PUSH(automaton->lowerer->arena, cascade->outcomes,
             in_state(automaton, control, state, false));
    }
    return cascade_merge(automaton->lowerer, cascade, automaton->place.span);
}

static IrValue *state_in(const Value *control) {
    return control->parts.items[CONTROL_STATE]->stream;
}

// Moves the site onto the clock where the control is in this state, and lowers the state's body, or
// else the block of its strong transitions. The caller puts the old site back.
static void enter_state(const Automaton *automaton, const Value *control, uint32_t index,
                        bool is_body) {
    Lowerer *lowerer = automaton->lowerer;
    const Branch *state = automaton->equation->branches.items[index];
    Site *site = &lowerer->site;
    site->domain = is_body ? automaton->states[index].body : automaton->states[index].guards;
    site->prefix = text_format(lowerer->program->arena, "%s%s.",
                               site->prefix == NULL ? "" : site->prefix, state->name);
    const Block *block = is_body ? state->body : state->strong_body;
    branch_enter(
        lowerer, automaton->equation,
        ir_clock_on(automaton->place.node, automaton->place.clock, state_in(control), index),
        block);
    mark_coverage_point(lowerer, (IrCoveragePoint){.span = state->span, .name = state->name},
                        site->active);
    if (state->pattern != NULL) {
        lower_pattern(lowerer, is_body ? state->pattern : state->strong_pattern,
                      control->parts.items[automaton->states[index].parameter]);
    }
    lower_equations(lowerer, block);
}

// The first switch. Returns the control whose state runs in this step.
static Value *after_strong_transitions(const Automaton *automaton, Value *control) {
    Lowerer *lowerer = automaton->lowerer;
    Site site = lowerer->site;
    Values arms = {0};
    FOR_EACH (state, automaton->equation->branches) {
        uint32_t index = (uint32_t)state_index;
        enter_state(automaton, control, index, false);
        Cascade cascade =
            try_transitions(automaton, state->strong, TRANSITION_STRONG, control, state->span);
        // No strong transition has fired, so the state does run: a restart that was deferred
        // happens now.
        if (automaton->states[index].needs_flag && !cascade.is_closed) {
            IrClock *clock = ir_clock_on(automaton->place.node, cascade.rest,
                                         control->parts.items[CONTROL_MUST_RESTART]->stream, 1);
            ir_restart(lower_place(lowerer, clock, state->span), automaton->states[index].body,
                       false);
        }
        PUSH(lowerer->arena, arms, or_stay(automaton, &cascade, control, index));
        lowerer->site = site;
    }
    return value_merge(lowerer, automaton->place, state_in(control), arms.items);
}

// The second switch. It defines the shared variables, and returns the control of the next step.
static Value *run_states(const Automaton *automaton, const Value *control) {
    Lowerer *lowerer = automaton->lowerer;
    Site site = lowerer->site;
    Values copies = {0};
    Values next = {0};
    FOR_EACH (state, automaton->equation->branches) {
        enter_state(automaton, control, (uint32_t)state_index, true);
        PUSH(lowerer->arena, copies, branch_copies(lowerer, state));
        Cascade cascade =
            try_transitions(automaton, state->weak, TRANSITION_WEAK, control, state->span);
        PUSH(lowerer->arena, next, or_stay(automaton, &cascade, control, (uint32_t)state_index));
        lowerer->site = site;
    }
    branch_define(lowerer, automaton->equation,
                  value_merge(lowerer, automaton->place, state_in(control), copies.items));
    return value_merge(lowerer, automaton->place, state_in(control), next.items);
}

// Adds a register for each stream of the control, and returns the control that the step starts
// with.
static Value *remembered_control(const Automaton *automaton, IrValues *registers) {
    Lowerer *lowerer = automaton->lowerer;
    Cascade choices = try_transitions(automaton, automaton->equation->initially, TRANSITION_INITIAL,
                                      automaton->unset, NO_SPAN);
    Value *initial = cascade_merge(lowerer, &choices, automaton->place.span);
    IrValues streams = value_flatten(lowerer, initial);
    FOR_EACH (first, streams) {
        // A register can only start from a constant. Any other first value is selected at the first
        // step, as by `first -> pre next`.
        bool is_constant = ir_is_constant(first);
        IrValue *memory =
            ir_register(automaton->place, lowerer->site.domain,
                        is_constant ? first : ir_nil(automaton->place, first->type), NULL);
        PUSH(lowerer->arena, *registers, memory);
        streams.items[first_index] =
            is_constant ? memory
                        : ir_select(automaton->place, lower_first_step(lowerer, automaton->place),
                                    first, memory);
    }
    return value_unflatten(lowerer, initial, streams);
}

void lower_automaton(Lowerer *lowerer, const Equation *equation) {
    Automaton automaton = automaton_create(lowerer, equation);
    IrValues registers = {0};
    Value *control = remembered_control(&automaton, &registers);
    bool has_strong_transitions = false;
    FOR_EACH (state, equation->branches) {
        has_strong_transitions |= state->strong.count > 0;
    }
    if (has_strong_transitions) {
        control = after_strong_transitions(&automaton, control);
    }
    lower_add_local(lowerer, "state", equation->span, state_in(control), automaton.place.clock);
    IrValues next = value_flatten(lowerer, run_states(&automaton, control));
    // The registers were made before their next values existed.
    FOR_EACH (memory, registers) {
        memory->operands[1] = next.items[memory_index];
    }
}
