// The clocks of variables, equations and blocks. A control structure has one clock, which all that
// it tests, binds and defines must be on.
#include "frontend/check/clocks/clocker.h"

static void clock_equation(Clocker *clocker, Equation *equation);

Clock *region_clock(const Region *region) {
    while (region != NULL && region->kind == REGION_RESET) {
        region = region->parent;
    }
    return region == NULL ? NULL : region->clock;
}

static bool is_port(const Variable *variable) {
    return variable->role == ROLE_INPUT || variable->role == ROLE_OUTPUT;
}

// A caller must be able to tell when a port is present. So an input may be sampled only on another
// input, and an output on an input or on another output.
static bool is_visible_outside(Clocker *clocker, const Variable *port, const Term *selector) {
    const Variable *clock = selector->kind == TERM_VARIABLE ? selector->variable : NULL;
    if (clock != NULL && (clock->role == ROLE_INPUT || clock->role == port->role)) {
        return true;
    }
    clocker_fail(clocker, selector->span,
                 "the clock of the %s `%s` must be %s, so that a caller can know it",
                 port->role == ROLE_INPUT ? "input" : "output", port->name,
                 port->role == ROLE_INPUT ? "another input" : "an input or another output");
    return false;
}

// For `x: int when c`. This may run in the middle of another equation, so it saves that one's
// state.
static void apply_declared_clock(Clocker *clocker, Variable *variable) {
    Region *region = clocker->region;
    bool had_failed = clocker->has_failed;
    clocker->region = variable->region;
    clocker->has_failed = false;
    const Term *selector = variable->declared_clock.selector;
    if (selector->kind == TERM_ERROR ||
        (is_port(variable) && !is_visible_outside(clocker, variable, selector))) {
        variable->clock = shape_faulty(clocker);
    } else {
        // The variable has a clock before its selector is visited. If the selector's clock depends
        // on it, the occurs check fails, and nothing recurs without end.
        Clock *own = clock_fresh(clocker);
        variable->clock = shape_on(clocker, own);
        if (!clock_unify(clocker, own, clock_of_sampling(clocker, variable->declared_clock))) {
            clocker_fail(clocker, selector->span,
                         "the clock of `%s` is declared in terms of itself", variable->name);
            clock_unify(clocker, own, shape_faulty(clocker)->clock);
        }
    }
    clocker->region = region;
    clocker->has_failed = had_failed;
}

// Whether its clock is known without looking at its equation.
static bool has_fixed_clock(const Variable *variable) {
    return is_port(variable) || variable->role == ROLE_COPY ||
           variable->declared_clock.selector != NULL;
}

// Finds the clock on the first request, by the first rule that applies: a declared `when`; the
// region's clock for a branch's copy or a Lustre port; that of the whole for a part of a variable;
// in Lustre, what its equation fixes; else a fresh variable.
ClockShape *clock_of_variable(Clocker *clocker, Variable *variable) {
    if (variable->clock != NULL) {
        return variable->clock;
    }
    if (variable->declared_clock.selector != NULL) {
        apply_declared_clock(clocker, variable);
    } else if (variable->role == ROLE_COPY ||
               (clocker->language->has_base_clock && is_port(variable))) {
        variable->clock = shape_on(clocker, region_clock(variable->region));
    } else if (variable->role == ROLE_PART && has_fixed_clock(variable->origin)) {
        variable->clock = clock_of_variable(clocker, variable->origin);
    } else if (clocker->language->clocks_follow_equations && variable->equation != NULL) {
        clock_equation(clocker, variable->equation);
    }
    if (variable->clock == NULL) {
        // A local function that is used before its equation is reached is monomorphic.
        int level = clocker->level;
        clocker->level = variable_is_function(variable) ? LEVEL_OUTERMOST : level;
        bool is_valid = variable->type != NULL &&
                        (variable->equation == NULL || !variable->equation->is_faulty);
        variable->clock = is_valid ? shape_fresh(clocker, variable->type) : shape_faulty(clocker);
        clocker->level = level;
    }
    return variable->clock;
}

// The parts of a tuple may be on different clocks. Those of a record or a constructor are one
// stream, so they are all on one.
ClockShape *clock_pattern(Clocker *clocker, const Pattern *pattern) {
    if (pattern->kind == PATTERN_VARIABLE) {
        return clock_of_variable(clocker, pattern->variable);
    }
    ClockShapes parts = {0};
    FOR_EACH (part, pattern->parts) {
        PUSH(clocker->arena, parts, clock_pattern(clocker, part));
    }
    if (pattern->kind == PATTERN_TUPLE && parts.count > 0) {
        return shape_with_parts(clocker->arena, SHAPE_TUPLE, parts);
    }
    ClockShape *whole = pattern->kind == PATTERN_ANY ? shape_fresh(clocker, pattern->type)
                                                     : shape_on(clocker, clock_fresh(clocker));
    FOR_EACH (part, parts) {
        shape_expect(clocker, pattern->parts.items[part_index]->span, part, whole,
                     "the rest of the pattern is on");
    }
    return whole;
}

// Generalised by levels, as its type is. If an earlier use has given it a clock, it must keep that.
static void clock_local_function(Clocker *clocker, Equation *equation) {
    Variable *variable = equation->pattern->variable;
    clocker->level++;
    size_t emissions = clocker->emissions.count;
    ClockShape *shape = clock_term(clocker, equation->term);
    clock_solve_emissions(clocker, emissions);
    clocker->level--;
    if (variable->clock == NULL) {
        variable->clock = shape_generalise(clocker, equation->term, shape, variable->name);
    } else {
        shape_expect(clocker, equation->term->span, shape, variable->clock, "`%s` is used on",
                     variable->name);
    }
}

static void clock_definition_equation(Clocker *clocker, Equation *equation) {
    const Pattern *pattern = equation->pattern;
    ClockShape *wanted = clock_pattern(clocker, pattern);
    clock_term(clocker, equation->term);
    if (!clocker->language->has_flat_tuples) {
        shape_expect(clocker, equation->term->span, equation->term->clock, wanted, "`%s` is on",
                     span_excerpt(clocker->arena, pattern->span));
        return;
    }
    Slots values = term_slots(clocker->arena, equation->term);
    FOR_EACH (value, values) {
        const Pattern *left =
            pattern->kind == PATTERN_TUPLE ? pattern->parts.items[value_index] : pattern;
        shape_expect(clocker, value.term->span, shape_part(value.term->clock, value.index),
                     shape_part(wanted, value_index), "`%s` is on",
                     left->kind == PATTERN_VARIABLE ? left->variable->name : "_");
    }
}

// Puts a selector, a guard or the argument of a transition on the clock of its control structure.
static void clock_on_control(Clocker *clocker, const Equation *equation, Term *term) {
    clock_term(clocker, term);
    EXPECT_CLOCK(clocker, term, equation->clock, "the rest of this `%s` is on",
                 span_excerpt(clocker->arena, equation->span));
}

static void clock_bound_pattern(Clocker *clocker, const Equation *equation,
                                const Pattern *pattern) {
    if (pattern != NULL) {
        shape_expect(clocker, pattern->span, clock_pattern(clocker, pattern),
                     shape_on(clocker, equation->clock), "it is bound on");
    }
}

static void clock_guard(Clocker *clocker, const Equation *equation, Guard guard) {
    FOR_EACH (condition, guard) {
        clock_on_control(clocker, equation, condition.term);
        clock_bound_pattern(clocker, equation, condition.pattern);
    }
}

static void clock_transitions(Clocker *clocker, const Equation *equation, Transitions transitions) {
    FOR_EACH (transition, transitions) {
        clock_guard(clocker, equation, transition.guard);
        if (transition.argument != NULL) {
            clock_on_control(clocker, equation, transition.argument);
        }
    }
}

// A branch, or the strong transitions of a state. It runs on the clock of the whole structure: see
// tree/clock.h.
static void clock_region(Clocker *clocker, Region *region, const Pattern *pattern, Block *body,
                         Transitions transitions) {
    Region *outer = clocker->region;
    clocker->region = region;
    region->clock = region->owner->clock;
    clock_bound_pattern(clocker, region->owner, pattern);
    clock_block(clocker, body);
    clock_transitions(clocker, region->owner, transitions);
    clocker->region = outer;
}

static void clock_control(Clocker *clocker, Equation *equation) {
    equation->clock = clock_fresh(clocker);
    FOR_EACH (variable, equation->defined) {
        clock_of_variable(clocker, variable);
    }
    if (equation->term != NULL) {
        clock_on_control(clocker, equation, equation->term);
    }
    FOR_EACH (variable, equation->defined) {
        shape_expect(clocker, variable_original(variable)->span, variable->clock,
                     shape_on(clocker, equation->clock), "the `%s` that defines it is on",
                     span_excerpt(clocker->arena, equation->span));
    }
    clock_transitions(clocker, equation, equation->initially);
    FOR_EACH (branch, equation->branches) {
        clock_guard(clocker, equation, branch->guard);
        clock_region(clocker, branch->region, branch->pattern, branch->body, branch->weak);
        if (branch->strong_region != NULL) {
            clock_region(clocker, branch->strong_region, branch->strong_pattern,
                         branch->strong_body, branch->strong);
        }
    }
}

static void clock_by_kind(Clocker *clocker, Equation *equation) {
    switch (equation->kind) {
    case EQUATION_DEFINE:
        if (equation_defines_function(equation)) {
            clock_local_function(clocker, equation);
        } else {
            clock_definition_equation(clocker, equation);
        }
        break;
    case EQUATION_ASSERT:
        equation->clock = clock_stream(clocker, equation->term);
        break;
    // The condition may be on any clock: a reset also reaches what is inactive at that step.
    case EQUATION_RESET:
        equation->clock = clock_stream(clocker, equation->term);
        clock_block(clocker, equation->body);
        break;
    case EQUATION_BLOCK:
        clock_block(clocker, equation->body);
        break;
    case EQUATION_SWITCH:
    case EQUATION_PRESENT:
    case EQUATION_AUTOMATON:
        clock_control(clocker, equation);
        break;
    }
}

// A local whose clock is still a variable of this equation's level is tied to nothing outside the
// equation, so it takes the base clock.
static void default_to_base_clock(Clocker *clocker, const Equation *equation) {
    Variables defined = equation_variables(clocker->arena, equation);
    FOR_EACH (variable, defined) {
        Clock *root = variable->role == ROLE_LOCAL ? clock_root(variable->clock->clock) : NULL;
        if (root != NULL && root->kind == CLOCK_VARIABLE && root->level >= clocker->level) {
            clock_unify(clocker, root, region_clock(variable->region));
        }
    }
}

// In Lustre an equation is visited when its variable is first read, which may be from inside
// another equation. So each is visited once, and in its own region.
static void clock_equation(Clocker *clocker, Equation *equation) {
    if (equation->is_faulty || pointer_map_get(&clocker->visited, equation) != NULL) {
        return;
    }
    pointer_map_put(clocker->scratch, &clocker->visited, equation, equation);
    Region *region = clocker->region;
    bool had_failed = clocker->has_failed;
    clocker->region = equation->region;
    clocker->has_failed = false;
    if (clocker->language->clocks_follow_equations) {
        clocker->level++;
        clock_by_kind(clocker, equation);
        clock_solve_currents(clocker, false);
        default_to_base_clock(clocker, equation);
        clocker->level--;
    } else {
        clock_by_kind(clocker, equation);
    }
    clocker->region = region;
    clocker->has_failed = had_failed;
}

void clock_block(Clocker *clocker, Block *block) {
    // The variables get their clocks at this level. If a local function made one on first reading
    // it, that clock would be generalised with the function.
    FOR_EACH (variable, block->variables) {
        if (!clocker->language->clocks_follow_equations && !variable_is_function(variable)) {
            clock_of_variable(clocker, variable);
        }
    }
    // Functions come first, so that the other equations can use each on several clocks.
    FOR_EACH (equation, block->equations) {
        if (equation_defines_function(equation)) {
            clock_equation(clocker, equation);
        }
    }
    FOR_EACH (equation, block->equations) {
        clock_equation(clocker, equation);
    }
    FOR_EACH (variable, block->variables) {
        clock_of_variable(clocker, variable);
    }
}
