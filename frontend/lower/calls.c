// Uses of definitions: constants, calls of nodes, the inlining of other functions, and iterations.
//
// It also orders effects. Equations have no order, but in Lucid Synchrone the effects of an
// expression come from left to right. A call with effects is made to depend on a token, which
// depends on the calls before it.
#include "frontend/lower/lowerer.h"

// Whether all the ports have one root clock, and none is sampled on a global `let clock`.
static bool is_on_own_clocks(const ClockShape *shape, Clock **root) {
    FOR_EACH (part, shape->parts) {
        if (!is_on_own_clocks(part, root)) {
            return false;
        }
    }
    if (shape->kind != SHAPE_STREAM) {
        return true;
    }
    for (Clock *clock = clock_head(shape->clock); clock->kind == CLOCK_ON;
         clock = clock_parent(clock)) {
        if (carrier_head(clock->carrier)->global != NULL) {
            return false;
        }
    }
    *root = *root != NULL ? *root : clock_root(shape->clock);
    return *root == clock_root(shape->clock);
}

// An IR node takes and gives only streams, and has one base clock. The current frame has the types.
static bool can_be_node(Lowerer *lowerer, const Definition *definition) {
    const Term *body = definition->body;
    if (body == NULL || body->kind != TERM_FUNCTION) {
        return false;
    }
    if (!definition->language->has_first_class_functions || definition->linkage != IR_DEFINED) {
        return true;
    }
    // At a static site, a stateless function is inlined so that its result can be folded.
    bool is_evaluated =
        lowerer->site.is_static && !definition->has_state && !definition_is_recursive(definition);
    if (is_evaluated || term_takes_static(body)) {
        return false;
    }
    Clock *root = NULL;
    return definition_is_first_order(definition, lower_ground(lowerer, definition->type)) &&
           is_on_own_clocks(definition->clock, &root);
}

// The outputs of a call or a loop, in the shape of the type. An output may be on a slower clock
// than the call; it is brought up to the clock of the place.
static Value *results_of(Lowerer *lowerer, IrPlace place, IrValue *call, Type *ground) {
    IrValues results = {0};
    for (uint32_t i = 0; i < call->callee->outputs.count; i++) {
        IrValue *result = ir_result(lower_place(lowerer, call->clock, place.span), call, i);
        PUSH(lowerer->arena, results, ir_lift(place, result, NULL));
    }
    return value_unflatten(lowerer, value_skeleton(lowerer, ground, &(Values){0}), results);
}

// Lowers the definition's body at the current site, or reads it from C if it has none.
static Value *evaluate_global(Lowerer *lowerer, Definition *definition) {
    if (definition->body != NULL) {
        return lower_term(lowerer, definition->body);
    }
    const Site *site = &lowerer->site;
    IrPlace place = lower_place(lowerer, site->active, definition->span);
    IrValue *call = ir_call(place, site->domain, lower_definition(lowerer, definition), NULL);
    // An external constant is one object in C, so a tuple comes packed in a record.
    return value_unpack(lowerer, place, ir_result(place, call, 0), definition->type);
}

// Each is lowered once for a clock, at a site of its own. A `let clock` is the same wherever it is
// used on one clock, so it lies in the root domain, where no reset restarts it.
Value *lower_global_on(Lowerer *lowerer, Definition *definition, IrClock *clock) {
    const void *key[] = {definition, clock};
    Value *value = bytes_map_get(&lowerer->cache, key, sizeof key);
    if (value == NULL) {
        Site site = lowerer->site;
        lowerer->site = (Site){.frame = frame_create(lowerer, NULL),
                               .active = clock,
                               .domain = ir_root_domain(lowerer->node),
                               .is_static = definition->language->lowering_evaluates_statics &&
                                            !definition->has_state};
        value = evaluate_global(lowerer, definition);
        lowerer->site = site;
        bytes_map_put(lowerer->arena, &lowerer->cache, key, sizeof key, value);
    }
    return value;
}

Value *lower_global(Lowerer *lowerer, Term *term) {
    Definition *definition = term->global;
    // Data of one fixed type is shared by all its uses. Anything else is lowered for this use, in a
    // frame that holds the use's type and clock arguments.
    if (!type_mentions(definition->type, TYPE_FUNCTION) &&
        !type_mentions(definition->type, TYPE_VARIABLE)) {
        return lower_global_on(lowerer, definition,
                               definition->has_state ? lower_place_of(lowerer, term).clock
                                                     : ir_base_clock(lowerer->node));
    }
    Site site = lowerer->site;
    lowerer->site.frame = frame_for_use(lowerer, NULL, term->instantiation);
    lowerer->site.branch_clock = NULL;
    Value *value = NULL;
    if (can_be_node(lowerer, definition)) {
        value = MAKE(lowerer->arena, Value, .kind = VALUE_NODE, .definition = definition,
                     .function = definition->body, .site = lowerer->site);
    } else {
        lowerer->site.is_static |= term_takes_static(definition->body);
        value = evaluate_global(lowerer, definition);
    }
    lowerer->site = site;
    return value;
}

// The call is on the clock that the use gives to the root of the callee's signature.
static Value *call_node(Lowerer *lowerer, const Value *callee, Span span) {
    Definition *definition = callee->definition;
    Clock *base = clock_root(shape_first_clock(definition->clock));
    IrPlace place = lower_place(lowerer, lower_clock(lowerer, base), span);
    IrNode *node = lower_definition(lowerer, definition);
    IrValues arguments = value_flatten(lowerer, value_tuple(lowerer, callee->parts));
    IrValue *token = lowerer->site.after;
    IrPlace later = node->has_effects && token != NULL ? ir_after(place, token) : place;
    IrValue *call = ir_call(later, lowerer->site.domain, node, arguments.items);
    if (node->has_effects && lowerer->orders_effects) {
        PUSH(lowerer->arena, lowerer->effects, call);
    }
    return results_of(lowerer, place, call,
                      lower_ground(lowerer, term_function_body(definition->body)->type));
}

// Collects one curried argument, and makes the call when the last has been given.
static Value *apply_node(Lowerer *lowerer, const Value *function, Value *argument, Span span) {
    Value *applied = arena_copy(lowerer->arena, function, sizeof *function);
    applied->parts = (Values){0};
    PUSH_ALL(lowerer->arena, applied->parts, function->parts);
    PUSH(lowerer->arena, applied->parts, argument);
    applied->function = term_operand(function->function, 0);
    return applied->function->kind == TERM_FUNCTION ? applied : call_node(lowerer, applied, span);
}

static bool is_within_limits(Lowerer *lowerer, Span span) {
    bool is_too_deep = lowerer->whole->expansion_depth > LIMIT_EXPANSION_DEPTH;
    if (!lowerer->whole->has_failed &&
        (is_too_deep || lowerer->whole->expansion_count > LIMIT_EXPANSIONS)) {
        Diagnostic *error = report_error(lowerer->checker->diagnostics, DIAGNOSTIC_LIMIT, span,
                                         "gave up here, after expanding %d functions%s",
                                         is_too_deep ? LIMIT_EXPANSION_DEPTH : LIMIT_EXPANSIONS,
                                         is_too_deep ? " one inside the other" : "");
        diagnostic_note(error, NO_SPAN,
                        "a recursion must end on a test of its static parameters, unless "
                        "--unbounded is given and it takes only streams");
        lowerer->whole->has_failed = true;
    }
    return !lowerer->whole->has_failed;
}

// Inlines a closure: its parameter is bound in a new frame, inside the one that it was written in.
static Value *expand(Lowerer *lowerer, const Value *closure, Value *argument, Span span) {
    Term *body = term_operand(closure->function, 0);
    lowerer->site.frame = frame_create(lowerer, closure->site.frame);
    Type *type = lower_ground(lowerer, body->type);
    lowerer->whole->expansion_count++;
    // Past the limit a nil stands in for the result. No nil can stand for a function, so a partial
    // application goes on.
    if (!type_mentions(type, TYPE_FUNCTION) && !is_within_limits(lowerer, span)) {
        return value_nil(lowerer, lower_place(lowerer, lowerer->site.active, span), type);
    }
    lowerer->whole->expansion_depth++;
    lower_pattern(lowerer, closure->function->parameter, argument);
    Value *result = lower_term(lowerer, body);
    lowerer->whole->expansion_depth--;
    return result;
}

Value *lower_application(Lowerer *lowerer, Term *term) {
    size_t earlier_effects = lowerer->effects.count;
    Value *function = lower_term(lowerer, term_operand(term, 0));
    Site site = lowerer->site;
    lower_await_effects(lowerer, earlier_effects, term->span);
    // The argument for a static parameter is folded, so that the callee's tests of it are
    // constants.
    if (function->kind == VALUE_CLOSURE && pattern_is_static(function->function->parameter)) {
        lowerer->site.is_static = true;
    }
    Value *argument = lower_term(lowerer, term_operand(term, 1));
    // The function keeps its own names and types, but takes the clock and the resets of this place.
    lowerer->site = site;
    lowerer->site.frame = function->site.frame;
    lowerer->site.branch_clock = function->site.branch_clock;
    lowerer->site.is_static = function->site.is_static;
    lowerer->site.is_lazy = false;
    lower_await_effects(lowerer, earlier_effects, term->span);
    Value *result = function->kind == VALUE_NODE
                        ? apply_node(lowerer, function, argument, term->span)
                        : expand(lowerer, function, argument, term->span);
    lowerer->site = site;
    return result;
}

Value *lower_iteration(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    IrValues arguments = value_flatten(lowerer, lower_term(lowerer, term_operand(term, 0)));
    IrValue *loop = ir_loop(place, lowerer->site.domain, lower_cell_node(lowerer, term),
                            arguments.items, term->length, term->accumulates ? 1 : 0);
    return results_of(lowerer, place, loop, lower_ground(lowerer, term->type));
}

// Tokens form a chain: each is a value that needs one call and the token before it.
void lower_await_effects(Lowerer *lowerer, size_t first, Span span) {
    IrPlace place = lower_place(lowerer, lowerer->site.active, span);
    for (size_t i = first; i < lowerer->effects.count; i++) {
        IrValue *earlier = lowerer->site.after != NULL ? lowerer->site.after : ir_bool(place, true);
        lowerer->site.after = ir_sequence(place, lowerer->effects.items[i], earlier);
    }
}

Values lower_left_to_right(Lowerer *lowerer, Terms terms) {
    IrValue *token = lowerer->site.after;
    size_t awaited = lowerer->effects.count;
    Values values = {0};
    FOR_EACH (term, terms) {
        lower_await_effects(lowerer, awaited, term->span);
        awaited = lowerer->effects.count;
        PUSH(lowerer->arena, values, lower_term(lowerer, term));
    }
    lowerer->site.after = token;
    return values;
}
