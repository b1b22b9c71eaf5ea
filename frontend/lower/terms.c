// Expressions, by recursion over the term. Delays, aggregates and calls have files of their own. At
// a static site constants are folded at once, and a constant condition lowers only the branch that
// it takes, which is how a static recursion ends.
#include "frontend/lower/lowerer.h"

#include "ir/fold.h"

IrValue *lower_stream(Lowerer *lowerer, Term *term) {
    return lower_term(lowerer, term)->stream;
}

IrValue *lower_literal(Lowerer *lowerer, const Term *term) {
    const IrType *type = lower_type(lowerer, term->type);
    return ir_constant(lower_place(lowerer, lowerer->site.active, term->span), type,
                       literal_scalar(term->literal, type));
}

// Each use of a polymorphic local function gets a frame that holds its type and clock arguments.
static Value *lower_variable(Lowerer *lowerer, const Term *term) {
    Value *value = frame_read(lowerer, term->variable);
    if (term->instantiation == NULL || value->kind != VALUE_CLOSURE) {
        return value;
    }
    Value *use = arena_copy(lowerer->arena, value, sizeof *value);
    use->site.frame = frame_for_use(lowerer, value->site.frame, term->instantiation);
    return use;
}

IrValue *lower_fold(Lowerer *lowerer, IrValue *operation) {
    IrPlace place = ir_place_of(lowerer->node, operation);
    return lowerer->site.is_static ? ir_fold_constants(place, operation) : operation;
}

// Tuples are packed into records, so that `=` on them is one operation.
static IrValue *lower_operator(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    const IrType *type = lower_type(lowerer, term_operand(term, 0)->type);
    IrOperator op = operator_at_type(term->op, type->kind == IR_TYPE_FLOAT);
    Values operands = lower_left_to_right(lowerer, term->operands);
    IrValue *left = value_pack(lowerer, place, AT(operands, 0), type);
    if (term->operands.count == 1) {
        return lower_fold(lowerer, ir_unary(place, op, left));
    }
    IrValue *right = value_pack(lowerer, place, AT(operands, 1), type);
    return lower_fold(lowerer, ir_binary(place, op, left, right));
}

static Value *lower_conversion(Lowerer *lowerer, Term *term) {
    Value *source = lower_term(lowerer, term_operand(term, 0));
    const IrType *target = lower_type(lowerer, term->target);
    if (term->is_annotation || source->stream->type == target) {
        return source;
    }
    bool rounds = source->stream->type->kind == IR_TYPE_FLOAT && target->kind == IR_TYPE_INTEGER;
    IrValue *conversion = ir_convert(lower_place_of(lowerer, term), rounds ? term->op : OP_CONVERT,
                                     source->stream, target);
    return value_stream(lowerer, lower_fold(lowerer, conversion));
}

// Lowers each arm on its own clock, so that only one runs: a recursion would never end if both did.
// This is used only in code without state, whose values it cannot change. `arms` is indexed by the
// condition, and a NULL arm gives the condition itself.
//
//     if c then a else b   =>   merge c (a when c) (b when not c)
static Value *lower_lazily(Lowerer *lowerer, IrPlace place, IrValue *condition,
                           Term *const arms[2]) {
    Site site = lowerer->site;
    IrValue *selector = lower_lift(lowerer, condition, place.clock);
    Value *values[2] = {0};
    for (uint32_t truth = 0; truth < 2; truth++) {
        lowerer->site.active = ir_clock_on(place.node, place.clock, selector, truth);
        values[truth] = arms[truth] != NULL ? lower_term(lowerer, arms[truth])
                                            : value_stream(lowerer, selector);
    }
    lowerer->site = site;
    return value_merge(lowerer, place, selector, values);
}

static bool may_end_recursion(const Lowerer *lowerer, const Term *operation) {
    const Site *site = &lowerer->site;
    return (site->is_static || site->is_lazy) && term_is_logical(operation);
}

// `&` and `or` where a recursion may end on them: the right operand is left out, or made lazy, if
// the left one decides.
static Value *lower_short_circuit(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    bool needs_right_if = term->op == OP_AND; // the value of the left operand that does not decide
    Value *left = lower_term(lowerer, term_operand(term, 0));
    if (left->stream->kind == IR_CONSTANT) {
        return (left->stream->scalar.integer != 0) == needs_right_if
                   ? lower_term(lowerer, term_operand(term, 1))
                   : left;
    }
    if (lowerer->site.is_lazy) {
        Term *arms[2] = {0};
        arms[needs_right_if] = term_operand(term, 1);
        return lower_lazily(lowerer, place, left->stream, arms);
    }
    IrValue *right = lower_stream(lowerer, term_operand(term, 1));
    return value_stream(lowerer, ir_binary(place, term->op, left->stream, right));
}

// The checker lets a static condition choose a function, but lowering cannot evaluate every such
// condition.
static Value *refuse_choice_of_function(Lowerer *lowerer, Term *term) {
    if (!lowerer->whole->has_failed) {
        report_error(lowerer->checker->diagnostics, DIAGNOSTIC_TYPE, term_operand(term, 0)->span,
                     "this chooses a function, but the compiler cannot work out its value");
    }
    lowerer->whole->has_failed = true;
    return lower_term(lowerer, term_operand(term, 1));
}

static Value *lower_if(Lowerer *lowerer, Term *term) {
    IrValue *condition = lower_stream(lowerer, term_operand(term, 0));
    if (lowerer->site.is_static && condition->kind == IR_CONSTANT) {
        return lower_term(lowerer, term_operand(term, condition->scalar.integer != 0 ? 1 : 2));
    }
    if (lowerer->site.is_static &&
        type_mentions(lower_ground(lowerer, term->type), TYPE_FUNCTION)) {
        return refuse_choice_of_function(lowerer, term);
    }
    if (lowerer->site.is_lazy) {
        Term *arms[] = {term_operand(term, 2), term_operand(term, 1)};
        return lower_lazily(lowerer, lower_place_of(lowerer, term), condition, arms);
    }
    Values arms = lower_left_to_right(lowerer, TAIL(term->operands, 1));
    return value_select(lowerer, lower_place_of(lowerer, term), condition, AT(arms, 0),
                        AT(arms, 1));
}

// `emit x` is the record {present; value}, on the signal's clock. It is present where the clock of
// x ticks, and its value is zero elsewhere, so that `=` can compare whole signals.
static IrValue *lower_emission(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    IrPlace emitted = lower_place_of(lowerer, term_operand(term, 0));
    const IrType *type = lower_type(lowerer, term->type);
    const IrType *payload_type = ir_type_part(type, 1);
    IrValue *payload =
        ir_sample(emitted, value_pack(lowerer, emitted, lower_term(lowerer, term_operand(term, 0)),
                                      payload_type));
    IrValue *fields[] = {ir_presence(place, emitted.clock),
                         ir_lift(place, payload, lower_zero(lowerer, place, payload_type))};
    return ir_build(place, type, fields);
}

static Value *lower_tuple(Lowerer *lowerer, Term *term) {
    Values values = lower_left_to_right(lowerer, term->operands);
    Values parts = {0};
    FOR_EACH (part, term->operands) {
        Value *value = values.items[part_index];
        if (term->is_flat && type_is(part->type, TYPE_TUPLE)) {
            PUSH_ALL(lowerer->arena, parts, value->parts);
        } else {
            PUSH(lowerer->arena, parts, value);
        }
    }
    return parts.count == 1 ? parts.items[0] : value_tuple(lowerer, parts);
}

// The IR wants one arm for each case, in order. A case takes the first label that matches it.
static Value *lower_merge(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    IrValue *selector =
        lower_lift(lowerer, lower_stream(lowerer, term_operand(term, 0)), place.clock);
    uint32_t count = ir_type_case_count(selector->type);
    Value **arms = NEW_ARRAY(lowerer->arena, Value *, count);
    FOR_EACH (label, term->labels) {
        Value *arm = lower_term(lowerer, term_operand(term, label_index + 1));
        for (uint32_t i = 0; i < count; i++) {
            if (arms[i] == NULL && (label->kind == PATTERN_ANY || label_case(label) == i)) {
                arms[i] = arm;
            }
        }
    }
    return value_merge(lowerer, place, selector, arms);
}

static Value *lower_function(Lowerer *lowerer, Term *term) {
    Value *closure =
        MAKE(lowerer->arena, Value, .kind = VALUE_CLOSURE, .function = term, .site = lowerer->site);
    closure->site.is_static |= term_takes_static(term);
    return closure;
}

// `first; rest` and `let ... in rest`. The effects of the rest wait for those of the first part.
static Value *lower_sequence(Lowerer *lowerer, Term *term) {
    size_t earlier_effects = lowerer->effects.count;
    if (term->kind == TERM_LET) {
        lower_block(lowerer, term->block);
    } else {
        lower_term(lowerer, term_operand(term, 0));
    }
    IrValue *token = lowerer->site.after;
    lower_await_effects(lowerer, earlier_effects, term->span);
    Value *value = lower_term(lowerer, LAST(term->operands));
    lowerer->site.after = token;
    return value;
}

static Value *lower_by_kind(Lowerer *lowerer, Term *term) {
    switch (term->kind) {
    case TERM_LITERAL:
        return value_stream(lowerer, lower_literal(lowerer, term));
    case TERM_VARIABLE:
        return lower_variable(lowerer, term);
    case TERM_GLOBAL:
        return lower_global(lowerer, term);
    case TERM_OPERATOR:
        return may_end_recursion(lowerer, term)
                   ? lower_short_circuit(lowerer, term)
                   : value_stream(lowerer, lower_operator(lowerer, term));
    case TERM_CONVERT:
        return lower_conversion(lowerer, term);
    case TERM_IF:
        return lower_if(lowerer, term);
    case TERM_TUPLE:
        return lower_tuple(lowerer, term);
    case TERM_PRE:
    case TERM_ARROW:
    case TERM_CURRENT:
        return lower_delay(lowerer, term);
    case TERM_WHEN:
        // Sampling needs no IR value: an operation may read an operand from any faster clock.
        lower_term(lowerer, term_operand(term, 1));
        return lower_term(lowerer, term_operand(term, 0));
    case TERM_MERGE:
    case TERM_CASE:
        return lower_merge(lowerer, term);
    case AGGREGATE_TERMS:
    case TERM_CONSTRUCT:
        return lower_aggregate(lowerer, term);
    case TERM_EMIT:
        return value_stream(lowerer, lower_emission(lowerer, term));
    case TERM_PRESENCE:
        return value_stream(lowerer, ir_extract(lower_place_of(lowerer, term),
                                                lower_stream(lowerer, term_operand(term, 0)), 0));
    case TERM_SEQUENCE:
    case TERM_LET:
        return lower_sequence(lowerer, term);
    case TERM_FUNCTION:
        return lower_function(lowerer, term);
    case TERM_APPLY:
        return lower_application(lowerer, term);
    case TERM_ITERATE:
        return lower_iteration(lowerer, term);
    case TERM_ERROR:
        break;
    }
    return value_tuple(lowerer, (Values){0});
}

Value *lower_term(Lowerer *lowerer, Term *term) {
    budget_visit(term->span);
    Value *value = lower_by_kind(lowerer, term);
    // lower_align_clocks gives this value to the selectors that wait for it.
    if (term->is_carrier) {
        pointer_map_put(lowerer->arena, &lowerer->site.frame->carriers, term, value);
    }
    return value;
}
