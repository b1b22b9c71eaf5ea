// Patterns and guards become a bool that says whether they hold, and values for what they bind. All
// their tests are computed, with no decision tree: operators are total, so none needs a guard.
//
//     (0, Some y) against (a, b)   =>   holds = (a = 0 and b.tag = Some), and y = b.Some
#include "frontend/lower/lowerer.h"

static void add_match(Lowerer *lowerer, IrPlace place, Match *match, const Pattern *pattern,
                      Value *value);

// Adds a condition to the conjunction that the match holds on.
static void require(Lowerer *lowerer, IrPlace place, Match *match, IrValue *condition) {
    condition = condition->kind == IR_OPERATOR ? lower_fold(lowerer, condition) : condition;
    match->holds = match->holds == NULL
                       ? condition
                       : lower_fold(lowerer, ir_binary(place, OP_AND, match->holds, condition));
}

static void add_field_match(Lowerer *lowerer, IrPlace place, Match *match, const Pattern *pattern,
                            IrValue *record, uint32_t field) {
    Type *type = lower_ground(lowerer, pattern->type);
    add_match(lowerer, place, match, pattern,
              value_unpack(lowerer, place, ir_extract(place, record, field), type));
}

static void add_constructor_match(Lowerer *lowerer, IrPlace place, Match *match,
                                  const Pattern *pattern, IrValue *value) {
    const Member *constructor = pattern->constructor;
    IrValue *tag = constructor->owner->has_arguments ? ir_extract(place, value, 0) : value;
    require(lowerer, place, match,
            ir_binary(place, OP_EQUAL, tag,
                      ir_constant(place, tag->type, (IrScalar){.integer = constructor->index})));
    FOR_EACH (argument, pattern->parts) {
        add_field_match(lowerer, place, match, argument, value, lower_argument_field(constructor));
    }
}

// The match for `first | rest`. Each variable takes its value from the first alternative that
// holds.
static Match either_of(Lowerer *lowerer, IrPlace place, Match first, Match rest) {
    if (first.holds == NULL) {
        return first;
    }
    FOR_EACH (variable, rest.variables) {
        FOR_EACH (other, first.variables) {
            if (other == variable) {
                Value **bound = &rest.values.items[variable_index];
                *bound = value_select(lowerer, place, first.holds, first.values.items[other_index],
                                      *bound);
            }
        }
    }
    if (rest.holds != NULL) {
        rest.holds = lower_fold(lowerer, ir_binary(place, OP_OR, first.holds, rest.holds));
    }
    return rest;
}

static Match match_pattern(Lowerer *lowerer, IrPlace place, const Pattern *pattern, Value *value);

static Match match_either(Lowerer *lowerer, IrPlace place, const Pattern *pattern, Value *value) {
    Match rest = match_pattern(lowerer, place, LAST(pattern->parts), value);
    for (size_t i = pattern->parts.count - 1; i-- > 0;) {
        rest = either_of(lowerer, place,
                         match_pattern(lowerer, place, pattern->parts.items[i], value), rest);
    }
    return rest;
}

static void add_match(Lowerer *lowerer, IrPlace place, Match *match, const Pattern *pattern,
                      Value *value) {
    switch (pattern->kind) {
    case PATTERN_ANY:
        break;
    case PATTERN_VARIABLE:
        PUSH(lowerer->arena, match->variables, pattern->variable);
        PUSH(lowerer->arena, match->values, value);
        break;
    case PATTERN_LITERAL:
        require(
            lowerer, place, match,
            ir_binary(place, OP_EQUAL, value->stream, lower_literal(lowerer, pattern->literal)));
        break;
    case PATTERN_TUPLE:
    case PATTERN_ALIAS:
        FOR_EACH (part, pattern->parts) {
            Value *matched = pattern->kind == PATTERN_TUPLE ? AT(value->parts, part_index) : value;
            add_match(lowerer, place, match, part, matched);
        }
        break;
    case PATTERN_CONSTRUCTOR:
        add_constructor_match(lowerer, place, match, pattern, value->stream);
        break;
    case PATTERN_RECORD:
        FOR_EACH (part, pattern->parts) {
            add_field_match(lowerer, place, match, part, value->stream, (uint32_t)part_index);
        }
        break;
    case PATTERN_EITHER: {
        Match either = match_either(lowerer, place, pattern, value);
        PUSH_ALL(lowerer->arena, match->variables, either.variables);
        PUSH_ALL(lowerer->arena, match->values, either.values);
        if (either.holds != NULL) {
            require(lowerer, place, match, either.holds);
        }
        break;
    }
    }
}

static Match match_pattern(Lowerer *lowerer, IrPlace place, const Pattern *pattern, Value *value) {
    Match match = {0};
    add_match(lowerer, place, &match, pattern, value);
    return match;
}

Match match_guard(Lowerer *lowerer, IrPlace place, Guard guard) {
    Match match = {0};
    FOR_EACH (condition, guard) {
        if (condition.starts_alternative && condition_index > 0) {
            Guard rest = TAIL(guard, condition_index);
            return either_of(lowerer, place, match, match_guard(lowerer, place, rest));
        }
        IrValue *value = lower_stream(lowerer, condition.term);
        place.span = condition.term->span;
        // A signal is a record: field 0 says whether it is present, and field 1 is its value.
        require(lowerer, place, &match,
                condition.pattern == NULL ? value : ir_extract(place, value, 0));
        if (condition.pattern != NULL) {
            add_field_match(lowerer, place, &match, condition.pattern, value, 1);
        }
    }
    return match;
}

Match match_case(Lowerer *lowerer, IrPlace place, const Branch *branch, Value *subject) {
    Match match = match_pattern(lowerer, place, branch->pattern, subject);
    if (branch->guard.count == 0) {
        return match;
    }
    // The `when` of the case reads the pattern's variables, so they are bound here. The result then
    // has none left to bind.
    match_bind(lowerer, match);
    Match guarded = {.holds = match.holds};
    require(lowerer, place, &guarded, lower_stream(lowerer, AT(branch->guard, 0).term));
    return guarded;
}

void match_bind(Lowerer *lowerer, Match match) {
    FOR_EACH (variable, match.variables) {
        frame_define(lowerer, variable, match.values.items[variable_index]);
    }
}

void lower_pattern(Lowerer *lowerer, const Pattern *pattern, Value *value) {
    if (pattern->kind == PATTERN_TUPLE) {
        FOR_EACH (part, pattern->parts) {
            lower_pattern(lowerer, part, value->parts.items[part_index]);
        }
        return;
    }
    IrValues streams = value->kind == VALUE_STREAM || value->kind == VALUE_TUPLE
                           ? value_flatten(lowerer, value)
                           : (IrValues){0};
    IrClock *clock = streams.count > 0 ? streams.items[0]->clock : lowerer->site.active;
    match_bind(lowerer,
               match_pattern(lowerer, lower_place(lowerer, clock, pattern->span), pattern, value));
}
