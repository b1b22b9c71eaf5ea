// Evaluates terms lazily in a tree of call frames. Each frame caches its variables and its
// applications, and a variable is marked unknown while it is being evaluated, which ends any cycle.
#include "frontend/check/flow/frames.h"

#include "ir/fold.h"

// What only a run can tell. It is compared by its address.
static const PartialValue unknown = {0};

static const PartialValue *evaluate_in(StaticEvaluator *evaluator, const Term *term,
                                       CallFrame *frame);

static const PartialValue *known_scalar(const StaticEvaluator *evaluator, StaticValue scalar) {
    return scalar.type == NULL ? &unknown : MAKE(evaluator->arena, PartialValue, .scalar = scalar);
}

static const PartialValue *part_of(const PartialValue *known, size_t index) {
    return index < known->parts.count ? known->parts.items[index] : &unknown;
}

bool flow_is_summary(const Definition *definition) {
    return definition->flow != NULL && !definition_is_recursive(definition) &&
           definition_stands_alone(definition);
}

bool evaluator_descend(StaticEvaluator *evaluator) {
    if (evaluator->has_given_up || evaluator->depth > LIMIT_EXPANSION_DEPTH) {
        evaluator->has_given_up = true;
        return false;
    }
    evaluator->depth++;
    return true;
}

// Frames

static CallFrame *frame_inside(const StaticEvaluator *evaluator, CallFrame *parent,
                               CallFrame *caller) {
    CallFrame *frame = MAKE(evaluator->arena, CallFrame, .parent = parent, .caller = caller);
    if (parent != NULL) {
        frame->definition = parent->definition;
        frame->is_static = parent->is_static;
        frame->is_unbounded = parent->is_unbounded;
    }
    return frame;
}

// An application has one frame, which tracing and evaluation share.
CallFrame *evaluator_apply(StaticEvaluator *evaluator, const Term *application, CallFrame *frame) {
    CallFrame *inner = pointer_map_get(&frame->applied, application);
    if (inner != NULL) {
        return inner;
    }
    const PartialValue *callee = evaluate_in(evaluator, term_operand(application, 0), frame);
    if (callee->function == NULL) {
        return NULL;
    }
    inner = frame_inside(evaluator, callee->frame, frame);
    inner->function = callee->function;
    inner->argument = term_operand(application, 1);
    inner->is_static |= term_takes_static(callee->function);
    pointer_map_put(evaluator->arena, &frame->applied, application, inner);
    return inner;
}

CallFrame *evaluator_frame_of(const Variable *variable, CallFrame *frame) {
    const Region *region = variable->region;
    for (; region != NULL && region->kind != REGION_FUNCTION; region = region->parent) {
        budget_spend(1);
    }
    while (frame->parent != NULL &&
           (frame->function == NULL || frame->function->region != region)) {
        budget_spend(1);
        frame = frame->parent;
    }
    return frame;
}

// What the frame's instantiation gives for a generic variable, or NULL.
static Type *type_argument(const CallFrame *frame, const Type *generic) {
    if (frame->instantiation != NULL) {
        FOR_EACH (argument, frame->instantiation->types) {
            if (argument.generic == generic) {
                return argument.actual;
            }
        }
    }
    return NULL;
}

Type *evaluator_type(Type *type, CallFrame **frame) {
    type = type_head(type);
    CallFrame *outer = *frame;
    while (type->kind == TYPE_VARIABLE && outer != NULL) {
        budget_spend(1);
        Type *actual = type_argument(outer, type);
        if (actual != NULL) {
            type = type_head(actual);
            outer = outer->caller;
            *frame = outer;
        } else {
            outer = outer->parent;
        }
    }
    return type;
}

// Patterns and branches

// The part of the value that the pattern binds to the variable.
static const PartialValue *bound_by(const Pattern *pattern, const Variable *variable,
                                    const PartialValue *value) {
    if (pattern->kind == PATTERN_VARIABLE) {
        return pattern->variable == variable ? value : &unknown;
    }
    if (pattern->kind != PATTERN_TUPLE && pattern->kind != PATTERN_ALIAS) {
        return &unknown;
    }
    FOR_EACH (part, pattern->parts) {
        const PartialValue *found = bound_by(
            part, variable, pattern->kind == PATTERN_TUPLE ? part_of(value, part_index) : value);
        if (found != &unknown) {
            return found;
        }
    }
    return &unknown;
}

static Answer both(Answer left, Answer right) {
    return left < right ? left : right;
}

static Answer either(Answer left, Answer right) {
    return left > right ? left : right;
}

static Answer equals(StaticValue value, IrScalar other) {
    if (value.type == NULL) {
        return ANSWER_MAYBE;
    }
    IrFolded truth = ir_fold(OP_EQUAL, value.type, value.type, &value.scalar, &other);
    return truth.scalar.integer != 0 ? ANSWER_YES : ANSWER_NO;
}

static Answer pattern_matches(const Pattern *pattern, const PartialValue *value) {
    StaticValue scalar = value->scalar;
    Answer answer = pattern->kind == PATTERN_EITHER ? ANSWER_NO : ANSWER_YES;
    switch (pattern->kind) {
    case PATTERN_ANY:
    case PATTERN_VARIABLE:
        break;
    case PATTERN_LITERAL:
        return scalar.type == NULL
                   ? ANSWER_MAYBE
                   : equals(scalar, literal_scalar(pattern->literal->literal, scalar.type));
    case PATTERN_CONSTRUCTOR:
        return equals(scalar, (IrScalar){.integer = pattern->constructor->index});
    case PATTERN_RECORD:
        return ANSWER_MAYBE;
    case PATTERN_TUPLE:
    case PATTERN_ALIAS:
    case PATTERN_EITHER:
        FOR_EACH (part, pattern->parts) {
            const PartialValue *matched =
                pattern->kind == PATTERN_TUPLE ? part_of(value, part_index) : value;
            Answer own = pattern_matches(part, matched);
            answer = pattern->kind == PATTERN_EITHER ? either(answer, own) : both(answer, own);
        }
        break;
    }
    return answer;
}

Answer evaluator_test(StaticEvaluator *evaluator, const Term *condition, CallFrame *frame) {
    return equals(evaluate_in(evaluator, condition, frame)->scalar, (IrScalar){.integer = 1});
}

// A guard is a disjunction of conjunctions. `answer` is the conjunction being read, and `earlier`
// the disjunction of those before it.
Answer evaluator_match(StaticEvaluator *evaluator, const Equation *equation, const Branch *branch,
                       CallFrame *frame) {
    Answer earlier = ANSWER_NO;
    Answer answer =
        equation->term == NULL
            ? ANSWER_YES
            : pattern_matches(branch->pattern, evaluate_in(evaluator, equation->term, frame));
    FOR_EACH (condition, branch->guard) {
        if (condition.starts_alternative && condition_index > 0) {
            earlier = either(earlier, answer);
            answer = ANSWER_YES;
        }
        answer = both(answer, condition.pattern != NULL
                                  ? ANSWER_MAYBE
                                  : evaluator_test(evaluator, condition.term, frame));
    }
    return either(earlier, answer);
}

// Variables

static const PartialValue *evaluate_variable(StaticEvaluator *evaluator, const Variable *variable,
                                             CallFrame *frame);

// The value of a variable that a switch or a present defines: that of its copy in the branch that
// is taken, if the branch is known.
static const PartialValue *evaluate_choice(StaticEvaluator *evaluator, const Variable *variable,
                                           CallFrame *frame) {
    FOR_EACH (branch, variable->equation->branches) {
        Answer answer = evaluator_match(evaluator, variable->equation, branch, frame);
        if (answer == ANSWER_MAYBE) {
            return &unknown;
        }
        FOR_EACH (copy, branch->copies) {
            if (answer == ANSWER_YES && copy->origin == variable) {
                return evaluate_variable(evaluator, copy, frame);
            }
        }
    }
    return &unknown;
}

// The value of a variable that the pattern of a switch's branch binds.
static const PartialValue *evaluate_bound(StaticEvaluator *evaluator, const Variable *variable,
                                          CallFrame *frame) {
    const Equation *owner = variable->region->owner;
    if (owner == NULL || owner->kind != EQUATION_SWITCH) {
        return &unknown;
    }
    FOR_EACH (branch, owner->branches) {
        if (branch->region == variable->region) {
            return bound_by(branch->pattern, variable, evaluate_in(evaluator, owner->term, frame));
        }
    }
    return &unknown;
}

static const PartialValue *evaluate_definition(StaticEvaluator *evaluator, const Variable *variable,
                                               CallFrame *frame) {
    const Equation *equation = variable->equation;
    if (variable->role == ROLE_BOUND) {
        return evaluate_bound(evaluator, variable, frame);
    }
    // A parameter. Its argument is evaluated only now, in the caller's frame.
    if (equation == NULL) {
        return frame->function == NULL
                   ? &unknown
                   : bound_by(frame->function->parameter, variable,
                              evaluate_in(evaluator, frame->argument, frame->caller));
    }
    if (equation->is_faulty || equation->kind == EQUATION_AUTOMATON) {
        return &unknown;
    }
    return equation->kind == EQUATION_DEFINE
               ? bound_by(equation->pattern, variable,
                          evaluate_in(evaluator, equation->term, frame))
               : evaluate_choice(evaluator, variable, frame);
}

// `frame` is the variable's own.
static const PartialValue *evaluate_variable(StaticEvaluator *evaluator, const Variable *variable,
                                             CallFrame *frame) {
    const PartialValue *known = pointer_map_get(&frame->known, variable);
    if (known == NULL) {
        pointer_map_put(evaluator->arena, &frame->known, variable, (void *)&unknown);
        known = evaluate_definition(evaluator, variable, frame);
        pointer_map_put(evaluator->arena, &frame->known, variable, (void *)known);
    }
    return known;
}

// Terms

// Each use of a polymorphic local function gets a frame that holds its type arguments.
static const PartialValue *evaluate_read(StaticEvaluator *evaluator, const Term *read,
                                         CallFrame *frame) {
    const PartialValue *known =
        evaluate_variable(evaluator, read->variable, evaluator_frame_of(read->variable, frame));
    if (known->function == NULL || read->instantiation == NULL) {
        return known;
    }
    PartialValue *use = arena_copy(evaluator->arena, known, sizeof *known);
    use->frame = frame_inside(evaluator, known->frame, frame);
    use->frame->instantiation = read->instantiation;
    return use;
}

// A generic definition is evaluated again at each use, since its frame holds the type arguments.
static const PartialValue *evaluate_global(StaticEvaluator *evaluator, const Term *use,
                                           CallFrame *frame) {
    const Definition *definition = use->global;
    if (definition->flow == NULL) {
        return &unknown;
    }
    evaluator->callee_reaches_sink |= definition->flow->reaches_sink;
    bool is_generic = type_mentions(definition->type, TYPE_VARIABLE);
    const PartialValue *known =
        is_generic ? NULL : pointer_map_get(&evaluator->globals, definition);
    if (known == NULL) {
        CallFrame *inner = frame_inside(evaluator, NULL, frame);
        inner->instantiation = use->instantiation;
        inner->definition = definition;
        inner->is_unbounded =
            definition_is_recursive(definition) && !term_takes_static(definition->body);
        known = evaluate_in(evaluator, definition->body, inner);
        pointer_map_put(evaluator->arena, &evaluator->globals, definition, (void *)known);
    }
    return known;
}

static const PartialValue *evaluate_application(StaticEvaluator *evaluator, const Term *term,
                                                CallFrame *frame) {
    CallFrame *inner = evaluator_apply(evaluator, term, frame);
    if (inner != NULL && inner->result == NULL && evaluator_descend(evaluator)) {
        inner->result = evaluate_in(evaluator, term_operand(inner->function, 0), inner);
        evaluator->depth--;
    }
    return inner != NULL && inner->result != NULL ? inner->result : &unknown;
}

static const PartialValue *evaluate_operator(StaticEvaluator *evaluator, const Term *term,
                                             CallFrame *frame) {
    const PartialValue *left = evaluate_in(evaluator, term_operand(term, 0), frame);
    if (left == &unknown || evaluate_short_circuits(term, left->scalar)) {
        return left;
    }
    const PartialValue *right = evaluate_in(evaluator, LAST(term->operands), frame);
    return known_scalar(evaluator, evaluate_operation(term, left->scalar, right->scalar));
}

static const PartialValue *evaluate_in(StaticEvaluator *evaluator, const Term *term,
                                       CallFrame *frame) {
    budget_visit(term->span);
    PartialValue known = {0};
    switch (term->kind) {
    case TERM_LITERAL:
    case TERM_CONSTRUCT:
        return known_scalar(evaluator, evaluate_static(evaluator->arena, term));
    case TERM_VARIABLE:
        return evaluate_read(evaluator, term, frame);
    case TERM_GLOBAL:
        return evaluate_global(evaluator, term, frame);
    case TERM_OPERATOR:
    case TERM_CONVERT:
        return evaluate_operator(evaluator, term, frame);
    case TERM_IF: {
        Answer answer = evaluator_test(evaluator, term_operand(term, 0), frame);
        return answer == ANSWER_MAYBE
                   ? &unknown
                   : evaluate_in(evaluator, term_operand(term, answer == ANSWER_YES ? 1 : 2),
                                 frame);
    }
    case TERM_APPLY:
        return evaluate_application(evaluator, term, frame);
    case TERM_LET:
    case TERM_SEQUENCE:
        return evaluate_in(evaluator, LAST(term->operands), frame);
    case TERM_TUPLE:
        FOR_EACH (part, term->operands) {
            PUSH(evaluator->arena, known.parts, evaluate_in(evaluator, part, frame));
        }
        // A flat tuple may have more values than operands.
        return term->is_flat && type_head(term->type)->parts.count != known.parts.count
                   ? &unknown
                   : arena_copy(evaluator->arena, &known, sizeof known);
    case TERM_FUNCTION:
        return MAKE(evaluator->arena, PartialValue, .function = term, .frame = frame);
    default:
        return &unknown;
    }
}
