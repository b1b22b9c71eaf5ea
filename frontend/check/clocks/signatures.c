// The clock signature of a definition, and how each call instantiates it. A port that others are
// sampled on is a *generic carrier*: a call replaces it by its argument, or by its own result.
//
//     let node f c x = x when c      f :: (_c0:'a) -> 'a -> 'a on _c0
//     f k y                          is on `ck on k`, where k and y are on ck
#include "frontend/check/clocks/clocker.h"

typedef VECTOR(Carrier *) Carriers;

// All the reads of a variable share one carrier, so comparing addresses is often enough. Any other
// expression gets a carrier of its own, which Lucid Synchrone refuses.
Carrier *carrier_of(Clocker *clocker, Term *term, uint32_t component) {
    bool accepts_any_term = clocker->language->compares_clocks_by_value;
    Variable *variable = term->kind == TERM_VARIABLE ? term->variable : NULL;
    if (variable != NULL && (accepts_any_term || variable->role == ROLE_INPUT ||
                             variable_original(variable)->is_clock)) {
        if (variable->carrier == NULL) {
            variable->carrier = MAKE(clocker->arena, Carrier, .variable = variable);
        }
        return variable->carrier;
    }
    if (term->kind == TERM_GLOBAL && term->global->is_clock) {
        return MAKE(clocker->arena, Carrier, .global = term->global);
    }
    if (!accepts_any_term) {
        Diagnostic *error =
            clocker_fail(clocker, term->span, "`%s` is used as a clock, but is not the name of one",
                         span_excerpt(clocker->arena, term->span));
        if (error != NULL) {
            diagnostic_note(error, NO_SPAN,
                            "a clock is a parameter, or is defined by `clock c = ...`");
        }
    }
    term->is_carrier = true;
    return MAKE(clocker->arena, Carrier, .term = term, .component = component);
}

// Lists the carriers that the shape's clocks are sampled on. If the definition's result is itself a
// function with a carrier parameter, as after a partial application, that carrier becomes generic
// again.
static void collect_carriers(Clocker *clocker, const ClockShape *shape, Carriers *carriers) {
    FOR_EACH (part, shape->parts) {
        collect_carriers(clocker, part, carriers);
    }
    if (shape->kind != SHAPE_STREAM) {
        return;
    }
    for (Clock *clock = clock_head(shape->clock); clock->kind == CLOCK_ON;
         clock = clock_parent(clock)) {
        PUSH(clocker->arena, *carriers, carrier_head(clock->carrier));
    }
    if (shape->carrier != NULL && carrier_is_open(shape->carrier)) {
        carrier_head(shape->carrier)->is_generic = true;
    }
}

// If some clock of the signature is sampled on this port, the port becomes a generic carrier.
static ClockShape *mark_port(Clocker *clocker, const Variable *port, ClockShape *shape,
                             Carriers used) {
    FOR_EACH (carrier, used) {
        if (carrier == port->carrier) {
            carrier->is_generic = true;
            shape = shape_on(clocker, shape->clock);
            shape->carrier = carrier;
        }
    }
    return shape;
}

static ClockShape *mark_inputs(Clocker *clocker, const Pattern *pattern, ClockShape *shape,
                               Carriers used) {
    if (pattern->kind == PATTERN_VARIABLE) {
        return mark_port(clocker, pattern->variable, shape, used);
    }
    if (pattern->kind != PATTERN_TUPLE || pattern->parts.count == 0) {
        return shape;
    }
    ClockShapes parts = {0};
    FOR_EACH (part, pattern->parts) {
        PUSH(clocker->arena, parts,
             mark_inputs(clocker, part, shape_part(shape, part_index), used));
    }
    return shape_with_parts(clocker->arena, SHAPE_TUPLE, parts);
}

static ClockShape *mark_outputs(Clocker *clocker, const Term *outputs, ClockShape *shape,
                                Carriers used) {
    if (outputs->kind != TERM_TUPLE || outputs->operands.count == 0) {
        return shape;
    }
    ClockShapes parts = {0};
    FOR_EACH (output, outputs->operands) {
        PUSH(clocker->arena, parts,
             mark_port(clocker, output->variable, shape_part(shape, output_index), used));
    }
    return shape_with_parts(clocker->arena, SHAPE_TUPLE, parts);
}

// Copies the shape, with the carrier ports marked. Only a Lustre node has named outputs, so only
// there can an output be a carrier.
static ClockShape *mark_ports(Clocker *clocker, const Term *body, ClockShape *shape,
                              Carriers used) {
    if (body->kind == TERM_FUNCTION) {
        return shape_function(
            clocker->arena, mark_inputs(clocker, body->parameter, shape_part(shape, 0), used),
            mark_ports(clocker, term_operand(body, 0), shape_part(shape, 1), used));
    }
    bool has_outputs = body->kind == TERM_LET && clocker->language->has_base_clock;
    return has_outputs ? mark_outputs(clocker, term_operand(body, 0), shape, used) : shape;
}

// A clock has at most one variable, its root. That becomes generic if nothing outside the
// definition mentions it, which its level tells.
static void make_generic(Clocker *clocker, const ClockShape *shape) {
    FOR_EACH (part, shape->parts) {
        make_generic(clocker, part);
    }
    Clock *root = shape->kind == SHAPE_STREAM ? clock_root(shape->clock) : NULL;
    if (root != NULL && root->kind != CLOCK_ERROR && root->level > clocker->level) {
        root->level = LEVEL_GENERIC;
    }
}

ClockShape *shape_generalise(Clocker *clocker, const Term *body, ClockShape *shape,
                             const char *name) {
    Carriers used = {0};
    collect_carriers(clocker, shape, &used);
    shape = mark_ports(clocker, body, shape, used);
    FOR_EACH (carrier, used) {
        // No local clock may escape: each carrier in the signature must be a port, a global, or a
        // variable from around a local function.
        const Variable *variable = carrier->variable;
        bool is_outside = variable != NULL && clocker->region != NULL &&
                          region_encloses(variable->region, clocker->region);
        if (carrier->is_generic || carrier->global != NULL || is_outside) {
            continue;
        }
        // Where ports declare their clocks, the mistake has been reported at the declaration.
        if (variable != NULL && !clocker->language->has_base_clock) {
            Diagnostic *error =
                report_error(clocker->checker->diagnostics, DIAGNOSTIC_CLOCK, variable->span,
                             "the clock `%s` is local to `%s`, but would appear in its signature",
                             variable->name, name);
            diagnostic_note(error, NO_SPAN,
                            "a caller could not tell when the stream is present: `merge` it, "
                            "or `emit` it as a signal");
        }
        return shape_faulty(clocker);
    }
    make_generic(clocker, shape);
    return shape;
}

typedef struct {
    Clocker *clocker;
    PointerMap replacements; // from each generic clock or carrier to its fresh one
    Instantiation **record;  // where the clocks' replacements are kept for lowering
} Instantiator;

static Carrier *instantiate_carrier(Instantiator *instantiator, Carrier *carrier) {
    carrier = carrier_head(carrier);
    if (!carrier->is_generic) {
        return carrier;
    }
    Carrier *fresh = pointer_map_get(&instantiator->replacements, carrier);
    if (fresh == NULL) {
        fresh = NEW(instantiator->clocker->arena, Carrier);
        pointer_map_put(instantiator->clocker->arena, &instantiator->replacements, carrier, fresh);
    }
    return fresh;
}

static Clock *instantiate_clock(Instantiator *instantiator, Clock *clock) {
    Arena *arena = instantiator->clocker->arena;
    clock = clock_head(clock);
    if (clock->kind == CLOCK_ON) {
        return clock_on(arena, instantiate_clock(instantiator, clock->parent),
                        instantiate_carrier(instantiator, clock->carrier), clock->when,
                        clock->constructor);
    }
    if (clock->level != LEVEL_GENERIC) {
        return clock;
    }
    Clock *fresh = pointer_map_get(&instantiator->replacements, clock);
    if (fresh == NULL) {
        fresh = clock_fresh(instantiator->clocker);
        pointer_map_put(arena, &instantiator->replacements, clock, fresh);
        if (*instantiator->record == NULL) {
            *instantiator->record = NEW(arena, Instantiation);
        }
        PUSH(arena, (*instantiator->record)->clocks, (struct ClockArgument){clock, fresh});
    }
    return fresh;
}

static ClockShape *copy_shape(Instantiator *instantiator, const ClockShape *shape) {
    Arena *arena = instantiator->clocker->arena;
    ClockShape *copy = shape_with_parts(arena, shape->kind, (ClockShapes){0});
    FOR_EACH (part, shape->parts) {
        PUSH(arena, copy->parts, copy_shape(instantiator, part));
    }
    if (shape->kind == SHAPE_STREAM) {
        copy->clock = instantiate_clock(instantiator, shape->clock);
        copy->carrier =
            shape->carrier == NULL ? NULL : instantiate_carrier(instantiator, shape->carrier);
    }
    return copy;
}

ClockShape *shape_instantiate(Clocker *clocker, ClockShape *shape, Instantiation **instantiation) {
    Instantiator instantiator = {.clocker = clocker, .record = instantiation};
    return copy_shape(&instantiator, shape);
}

// Links each carrier among the ports that has no argument yet to the part of `value` that stands in
// that port's place.
static void supply_carriers(Clocker *clocker, const ClockShape *ports, Term *value,
                            uint32_t component) {
    if (ports->carrier != NULL && carrier_is_open(ports->carrier)) {
        carrier_head(ports->carrier)->link = carrier_of(clocker, value, component);
    }
    if (ports->kind != SHAPE_TUPLE) {
        return;
    }
    Slots slots = term_slots(clocker->arena, value);
    FOR_EACH (port, ports->parts) {
        if (value->kind == TERM_TUPLE && !value->is_flat) {
            supply_carriers(clocker, port, term_operand(value, port_index), 0);
        } else if (port_index < slots.count) {
            supply_carriers(clocker, port, slots.items[port_index].term,
                            slots.items[port_index].index);
        }
    }
}

static void match_node_inputs(Clocker *clocker, const Term *call, ClockShape *ports) {
    const Definition *callee = term_operand(call, 0)->global;
    Variables inputs = pattern_variables(clocker->arena, callee->body->parameter);
    Slots arguments = term_slots(clocker->arena, term_operand(call, 1));
    FOR_EACH (argument, arguments) {
        shape_expect(clocker, argument.term->span, shape_part(argument.term->clock, argument.index),
                     shape_part(ports, argument_index), "here the input `%s` of `%s` is on",
                     inputs.items[argument_index]->name, callee->name);
    }
}

ClockShape *clock_application(Clocker *clocker, Term *term) {
    ClockShape *function = clock_term(clocker, term_operand(term, 0));
    Term *argument = term_operand(term, 1);
    clock_term(clocker, argument);
    // The carriers come first, since the clocks that are unified below may be sampled on them. For
    // an output that is a carrier, the call itself is the term that gives its value.
    supply_carriers(clocker, shape_part(function, 0), argument, 0);
    supply_carriers(clocker, shape_part(function, 1), term, 0);
    if (!clocker->language->has_first_class_functions) {
        match_node_inputs(clocker, term, shape_part(function, 0));
    } else {
        shape_expect(clocker, argument->span, argument->clock, shape_part(function, 0),
                     "here `%s` takes a stream on",
                     span_excerpt(clocker->arena, term_operand(term, 0)->span));
    }
    return shape_part(function, 1);
}

static bool mentions_root(const ClockShape *shape, const Clock *root) {
    FOR_EACH (part, shape->parts) {
        if (mentions_root(part, root)) {
            return true;
        }
    }
    return shape->kind == SHAPE_STREAM && clock_root(shape->clock) == root;
}

// Puts a result that shares no clock variable with the parameters on the clock of the last one. A
// node steps when its parameters do, even if it reads none of them. Without this, a counter `f ()`
// would have the signature 'a -> 'b, and `f (() when c)` would not count the ticks of c.
static void tie_result_to_parameters(Clocker *clocker, const Term *function,
                                     const ClockShape *result) {
    FOR_EACH (part, result->parts) {
        tie_result_to_parameters(clocker, function, part);
    }
    if (result->kind != SHAPE_STREAM) {
        return;
    }
    Clock *root = clock_root(result->clock);
    const ClockShape *parameter = NULL;
    for (; function->kind == TERM_FUNCTION; function = term_operand(function, 0)) {
        parameter = shape_part(function->clock, 0);
        if (mentions_root(parameter, root)) {
            return;
        }
    }
    while (parameter != NULL && parameter->kind == SHAPE_TUPLE) {
        parameter = parameter->parts.items[0];
    }
    if (parameter != NULL && parameter->kind == SHAPE_STREAM) {
        clock_unify(clocker, root, clock_root(parameter->clock));
    }
}

// Recursive uses have relied on the provisional signature, in which all ports are on the generic
// clock `only`. This makes the body agree with it. An external is treated alike: it has no body to
// relate the clocks of its ports.
static void put_on_one_clock(Clocker *clocker, ClockShape *shape, Clock *only) {
    Clock *common = clock_fresh(clocker);
    clocker->has_failed = false;
    bool is_common =
        shape_expect(clocker, clocker->definition->span, shape, shape_on(clocker, common),
                     "all the ports of a recursive function must be on one clock, here");
    if (is_common && clock_head(common)->kind == CLOCK_VARIABLE) {
        clock_head(common)->link = only;
    } else if (clock_head(common)->kind == CLOCK_ON) {
        clocker_fail(clocker, clocker->definition->span,
                     "a recursive function must fit any clock, but `%s` needs `%s`",
                     clocker->definition->name, clocker_text(clocker, common));
    }
}

void clock_assume_signature(Checker *checker, Definition *definition) {
    definition->clock =
        shape_stream(checker->arena, clock_create(checker->arena, CLOCK_VARIABLE, LEVEL_GENERIC));
}

void clock_definition(Checker *checker, Definition *definition) {
    Clocker clocker = {.checker = checker,
                       .arena = checker->arena,
                       .definition = definition,
                       .language = definition->language,
                       .level = LEVEL_OUTERMOST};
    if (definition->is_opaque) {
        definition->clock = shape_faulty(&clocker);
        return;
    }
    if (definition->body == NULL) {
        return;
    }
    clocker.scratch = arena_create();
    Clock *only = definition->clock->clock;
    ClockShape *shape = clock_term(&clocker, definition->body);
    clock_solve_currents(&clocker, true);
    clock_solve_emissions(&clocker, 0);
    bool infers_ports = !clocker.language->has_base_clock;
    if (infers_ports &&
        (definition_is_recursive(definition) || definition->linkage != IR_DEFINED)) {
        put_on_one_clock(&clocker, shape, only);
    }
    if (infers_ports && definition->has_state) {
        tie_result_to_parameters(&clocker, definition->body,
                                 term_function_body(definition->body)->clock);
    }
    // Level 0 is outside every definition, so all the variables that are left become generic.
    clocker.level = 0;
    definition->clock = shape_generalise(&clocker, definition->body, shape, definition->name);
    arena_destroy(clocker.scratch);
}
