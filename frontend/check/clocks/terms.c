// The clocks of expressions, by recursion over the term. The clock of a `current` or of an emitted
// signal depends on how deep its operand's is, so those constraints wait until that is known.
#include "frontend/check/clocks/clocker.h"

Clock *clock_stream(Clocker *clocker, Term *term) {
    ClockShape *shape = clock_term(clocker, term);
    if (shape->kind == SHAPE_STREAM) {
        return shape->clock;
    }
    Clock *clock = clock_fresh(clocker);
    EXPECT_CLOCK(clocker, term, clock, "its first part is on");
    return clock;
}

// A local function or a static parameter fits any clock. Any other variable has one, and if a
// branch reads it from outside, that must be the clock of the branch's control structure.
static ClockShape *clock_read(Clocker *clocker, Term *term) {
    Variable *variable = term->variable;
    ClockShape *shape = clock_of_variable(clocker, variable);
    if (variable_is_function(variable)) {
        return shape_instantiate(clocker, shape, &term->instantiation);
    }
    if (variable->is_static && clocker->language->lowering_evaluates_statics) {
        return shape_fresh(clocker, term->type);
    }
    for (const Region *region = clocker->region; region != NULL && region != variable->region;
         region = region->parent) {
        bool is_branch = region->kind == REGION_BRANCH || region->kind == REGION_GUARDS;
        if (is_branch && !type_mentions(term->type, TYPE_FUNCTION)) {
            shape_expect(clocker, term->span, shape, shape_on(clocker, region->clock),
                         "all that %s reads from outside must be on", region->title);
        }
    }
    return shape;
}

// All the operands and the result are on one clock.
static ClockShape *clock_pointwise(Clocker *clocker, Term *term) {
    if (term->operands.count == 0) {
        return shape_on(clocker, clock_fresh(clocker));
    }
    Clock *clock = clock_stream(clocker, term_operand(term, 0));
    for (size_t i = 1; i < term->operands.count; i++) {
        clock_term(clocker, term_operand(term, i));
        EXPECT_CLOCK(clocker, term_operand(term, i), clock, "%s is on",
                     term->kind == TERM_IF         ? "the condition"
                     : term->kind == TERM_OPERATOR ? "the other operand"
                                                   : "what comes before it");
    }
    return shape_on(clocker, clock);
}

static ClockShape *clock_tuple(Clocker *clocker, Term *term) {
    ClockShapes parts = {0};
    FOR_EACH (part, term->operands) {
        ClockShape *shape = clock_term(clocker, part);
        if (!term->is_flat || !type_is(part->type, TYPE_TUPLE)) {
            PUSH(clocker->arena, parts, shape);
            continue;
        }
        for (size_t i = 0; i < type_head(part->type)->parts.count; i++) {
            PUSH(clocker->arena, parts, shape_part(shape, i));
        }
    }
    if (parts.count <= 1) {
        return parts.count == 1 ? parts.items[0] : shape_on(clocker, clock_fresh(clocker));
    }
    return shape_with_parts(clocker->arena, SHAPE_TUPLE, parts);
}

// If the operand is on `ck on c`, the result is on ck, which must not be faster than the region
// around the `current`. Returns false if the operand's clock is still unknown.
static bool solve_current(Clocker *clocker, PendingCurrent current, bool is_final) {
    Clock *clock = clock_head(current.operand);
    if (clock->kind == CLOCK_VARIABLE && !is_final) {
        return false;
    }
    const char *text = span_excerpt(clocker->arena, term_operand(current.term, 0)->span);
    Clock *fastest = region_clock(current.region);
    if (clock->kind == CLOCK_ON && (fastest == NULL || clock_depth(clock) > clock_depth(fastest))) {
        shape_expect(clocker, current.term->span, shape_on(clocker, clock->parent),
                     shape_on(clocker, current.result), "it is used on");
        return true;
    }
    if (clock->kind != CLOCK_ERROR) {
        clocker_fail(
            clocker, current.term->span,
            "`current` fills the gaps of a sampled stream, but `%s` is on clock `%s`, which "
            "has none here",
            text, clocker_text(clocker, clock));
    }
    clock_unify(clocker, current.result, shape_faulty(clocker)->clock);
    return true;
}

void clock_solve_currents(Clocker *clocker, bool is_final) {
    // Solving one may tell the clock of another's operand, so this runs to a fixed point.
    for (size_t before = SIZE_MAX; clocker->currents.count < before;) {
        before = clocker->currents.count;
        size_t kept = 0;
        FOR_EACH (current, clocker->currents) {
            if (!solve_current(clocker, current, false)) {
                clocker->currents.items[kept++] = current;
            }
        }
        clocker->currents.count = kept;
    }
    for (size_t i = 0; is_final && i < clocker->currents.count; i++) {
        solve_current(clocker, clocker->currents.items[i], true);
    }
}

// On a tuple, `current` takes one `on` off each stream separately.
static ClockShape *clock_current(Clocker *clocker, Term *term, const ClockShape *sampled) {
    if (sampled->kind != SHAPE_STREAM) {
        ClockShapes parts = {0};
        FOR_EACH (part, sampled->parts) {
            PUSH(clocker->arena, parts, clock_current(clocker, term, part));
        }
        return shape_with_parts(clocker->arena, SHAPE_TUPLE, parts);
    }
    PendingCurrent current = {term, sampled->clock, clock_fresh(clocker), clocker->region};
    if (!solve_current(clocker, current, false)) {
        // The result gets its operand's level, so that it defaults to the base clock no sooner.
        current.result->level = clock_head(current.operand)->level;
        PUSH(clocker->arena, clocker->currents, current);
    }
    return shape_on(clocker, current.result);
}

Clock *clock_of_sampling(Clocker *clocker, Sampling sampling) {
    Clock *parent = clock_stream(clocker, sampling.selector);
    return clock_on(clocker->arena, parent, carrier_of(clocker, sampling.selector, 0),
                    sampling.when, sampling.constructor);
}

// Lustre V6 lets `when` skip levels: with x on base and d on `base on c`, `x when d` stands for
// `(x when c) when d`. Returns whether this is such a case, which gets a warning.
static bool skips_levels(Clocker *clocker, const Term *term, Clock *selector_clock) {
    const ClockShape *sampled = term_operand(term, 0)->clock;
    if (!clocker->language->when_may_skip_levels || sampled->kind != SHAPE_STREAM ||
        clock_root(sampled->clock)->kind != CLOCK_BASE ||
        clock_depth(sampled->clock) >= clock_depth(selector_clock)) {
        return false;
    }
    Clock *ancestor = clock_ancestor(selector_clock, clock_depth(sampled->clock));
    if (!clock_unify(clocker, sampled->clock, ancestor)) {
        return false;
    }
    Diagnostic *doubt =
        report_doubt(clocker->checker->diagnostics, DIAGNOSTIC_CLOCK, term_operand(term, 0)->span,
                     "`%s` is on clock `%s`, but the condition of `when` is on `%s`",
                     span_excerpt(clocker->arena, term_operand(term, 0)->span),
                     clocker_text(clocker, sampled->clock), clocker_text(clocker, selector_clock));
    diagnostic_note(doubt, NO_SPAN, "this skips a level of sampling; write one `when` for each");
    clocker->has_failed |= doubt->is_error;
    return true;
}

static ClockShape *clock_when(Clocker *clocker, Term *term) {
    clock_term(clocker, term_operand(term, 0));
    Clock *sampled = clock_of_sampling(
        clocker, (Sampling){term_operand(term, 1), term->when, term->constructor});
    if (!skips_levels(clocker, term, sampled->parent)) {
        EXPECT_CLOCK(clocker, term_operand(term, 0), sampled->parent,
                     "the condition of `when` is on");
    }
    return shape_on(clocker, sampled);
}

static ClockShape *clock_merge(Clocker *clocker, Term *term) {
    Clock *clock = clock_stream(clocker, term_operand(term, 0));
    Carrier *carrier = carrier_of(clocker, term_operand(term, 0), 0);
    FOR_EACH (label, term->labels) {
        Term *arm = term_operand(term, label_index + 1);
        Clock *wanted =
            clock_on(clocker->arena, clock, carrier, label_case(label), label_constructor(label));
        clock_term(clocker, arm);
        EXPECT_CLOCK(clocker, arm, wanted, "this arm of `%s` must be on", term->spelling);
    }
    return shape_on(clocker, clock);
}

// Also the body of an iteration. In Lustre it gets a new base clock, which unification cannot bind.
static ClockShape *clock_function(Clocker *clocker, Term *term) {
    Region *outer = clocker->region;
    clocker->region = term->region;
    if (clocker->language->has_base_clock) {
        term->region->clock = clock_create(clocker->arena, CLOCK_BASE, clocker->level);
    }
    ClockShape *parameter = clock_pattern(clocker, term->parameter);
    ClockShape *result = clock_term(clocker, LAST(term->operands));
    // A node without inputs, or without outputs, still has its base clock there.
    if (term->region->clock != NULL && type_is_unit(term->parameter->type)) {
        clock_unify(clocker, parameter->clock, term->region->clock);
    }
    if (term->region->clock != NULL && type_is_unit(LAST(term->operands)->type)) {
        clock_unify(clocker, result->clock, term->region->clock);
    }
    clocker->region = outer;
    return shape_function(clocker->arena, parameter, result);
}

// The body is a node of its own, with everything on its base clock.
static ClockShape *clock_iteration(Clocker *clocker, Term *term) {
    Clock *clock = clock_stream(clocker, term_operand(term, 0));
    ClockShape *body = clock_function(clocker, term);
    shape_expect(clocker, term->span, body, shape_on(clocker, term->region->clock),
                 "the ports of a node that is iterated must all be on");
    return shape_on(clocker, clock);
}

// A signal hides the clock of its value: `emit (x when c)` is a signal on the clock of x, present
// where c is true. The signal may be on the value's clock or on any above it. If nothing else says
// which, it is one `on` above, or the same clock if the value is not sampled.
void clock_solve_emissions(Clocker *clocker, size_t first) {
    for (size_t i = first; i < clocker->emissions.count; i++) {
        const Term *emission = clocker->emissions.items[i];
        Clock *value = clock_head(shape_first_clock(term_operand(emission, 0)->clock));
        Clock *signal = emission->clock->clock;
        bool is_open =
            clock_head(signal)->kind == CLOCK_VARIABLE && clock_head(signal) != clock_root(value);
        uint32_t depth =
            is_open && value->kind == CLOCK_ON ? clock_depth(value) - 1 : clock_depth(signal);
        value = clock_ancestor(value, depth);
        clocker->has_failed = false;
        shape_expect(clocker, emission->span, shape_on(clocker, value), emission->clock,
                     "its signal is on");
    }
    clocker->emissions.count = first;
}

static ClockShape *clock_by_kind(Clocker *clocker, Term *term) {
    switch (term->kind) {
    case TERM_ERROR:
        break;
    case TERM_VARIABLE:
        return clock_read(clocker, term);
    case TERM_GLOBAL:
        return shape_instantiate(clocker, term->global->clock, &term->instantiation);
    case TERM_TUPLE:
        return clock_tuple(clocker, term);
    case TERM_PRE:
    case TERM_CONVERT:
        return clock_term(clocker, term_operand(term, 0));
    case TERM_ARROW: {
        ClockShape *first = clock_term(clocker, term_operand(term, 0));
        shape_expect(clocker, term_operand(term, 1)->span,
                     clock_term(clocker, term_operand(term, 1)), first, "the first value is on");
        return first;
    }
    case TERM_CURRENT:
        return clock_current(clocker, term, clock_term(clocker, term_operand(term, 0)));
    case TERM_WHEN:
        return clock_when(clocker, term);
    case TERM_MERGE:
        return clock_merge(clocker, term);
    case TERM_EMIT:
        clock_stream(clocker, term_operand(term, 0));
        PUSH(clocker->arena, clocker->emissions, term);
        return shape_on(clocker, clock_fresh(clocker));
    case TERM_SEQUENCE:
        clock_term(clocker, term_operand(term, 0));
        return clock_term(clocker, term_operand(term, 1));
    case TERM_FUNCTION:
        return clock_function(clocker, term);
    case TERM_APPLY:
        return clock_application(clocker, term);
    case TERM_LET:
        clock_block(clocker, term->block);
        return clock_term(clocker, term_operand(term, 0));
    case TERM_ITERATE:
        return clock_iteration(clocker, term);
    case TERM_LITERAL:
    case TERM_PRESENCE:
    case TERM_OPERATOR:
    case TERM_IF:
    case TERM_CASE:
    case AGGREGATE_TERMS:
    case TERM_CONSTRUCT:
        return clock_pointwise(clocker, term);
    }
    return shape_faulty(clocker);
}

ClockShape *clock_term(Clocker *clocker, Term *term) {
    budget_visit(term->span);
    term->clock = clock_by_kind(clocker, term);
    return term->clock;
}
