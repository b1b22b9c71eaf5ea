#include "frontend/tree/tree.h"

#include "support/budget.h"

Term *term_create(Arena *arena, TermKind kind, Span span) {
    Term *term = NEW(arena, Term);
    term->kind = kind;
    term->span = span;
    return term;
}

Term *term_unary(Arena *arena, TermKind kind, Span span, Term *operand) {
    Term *term = term_create(arena, kind, span);
    PUSH(arena, term->operands, operand);
    return term;
}

Term *term_binary(Arena *arena, TermKind kind, Span span, Term *left, Term *right) {
    Term *term = term_unary(arena, kind, span, left);
    PUSH(arena, term->operands, right);
    return term;
}

Term *term_of_variable(Arena *arena, Variable *variable, Span span) {
    Term *term = term_create(arena, TERM_VARIABLE, span);
    term->variable = variable;
    return term;
}

Term *term_of_literal(Arena *arena, Literal literal, Span span) {
    Term *term = term_create(arena, TERM_LITERAL, span);
    term->literal = literal;
    return term;
}

Term *term_of_parts(Arena *arena, Terms parts, Span span) {
    if (parts.count == 1) {
        return parts.items[0];
    }
    Term *tuple = term_create(arena, TERM_TUPLE, span);
    tuple->operands = parts;
    tuple->is_flat = true;
    return tuple;
}

Term *term_of_variables(Arena *arena, Variables variables, Span span) {
    Terms parts = {0};
    FOR_EACH (variable, variables) {
        PUSH(arena, parts, term_of_variable(arena, variable, variable->span));
    }
    return term_of_parts(arena, parts, span);
}

Term *operand(const Term *term, size_t index) {
    return term->operands.items[index];
}

Term *function_result(Term *term) {
    while (term->kind == TERM_FUNCTION) {
        term = operand(term, 0);
    }
    return term;
}

const Term *known_function(const Term *term) {
    if (term->kind == TERM_APPLY) {
        const Term *outer = known_function(operand(term, 0));
        term = outer == NULL ? NULL : operand(outer, 0);
    } else if (term->kind == TERM_GLOBAL && term->global->body != NULL) {
        return known_function(term->global->body);
    } else if (term->kind == TERM_VARIABLE && variable_is_function(term->variable)) {
        term = term->variable->equation->term;
    }
    return term != NULL && term->kind == TERM_FUNCTION ? term : NULL;
}

bool has_static_parameter(Arena *arena, const Term *function) {
    for (; function != NULL && function->kind == TERM_FUNCTION; function = operand(function, 0)) {
        Variables parameters = pattern_variables(arena, function->parameter);
        FOR_EACH (parameter, parameters) {
            if (parameter->is_static) {
                return true;
            }
        }
    }
    return false;
}

bool is_logical(const Term *term) {
    return term->kind == TERM_OPERATOR && (term->op == OP_AND || term->op == OP_OR);
}

int64_t literal_integer(Literal literal) {
    return (int64_t)(literal.is_negative ? 0 - literal.magnitude : literal.magnitude);
}

Scalar literal_scalar(Literal literal, const IrType *type) {
    if (literal.kind == LITERAL_STRING) {
        return (Scalar){.text = literal.text};
    }
    if (type->kind != IR_TYPE_FLOAT) {
        return integer_wrap(type, (uint64_t)literal_integer(literal));
    }
    if (literal.kind == LITERAL_REAL) {
        return (Scalar){.real = type->bits == 32 ? literal.single : literal.real};
    }
    double magnitude = type->bits == 32 ? (float)literal.magnitude : (double)literal.magnitude;
    return (Scalar){.real = literal.is_negative ? -magnitude : magnitude};
}

Operator operator_on(Operator op, bool is_real) {
    return is_real && op == OP_EUCLID_DIVIDE ? OP_DIVIDE : op;
}

static void add_slots(Arena *arena, Slots *slots, Term *term) {
    Type *type = type_head(term->type);
    if (term->kind == TERM_TUPLE && term->is_flat) {
        FOR_EACH (part, term->operands) {
            add_slots(arena, slots, part);
        }
    } else if (type->kind == TYPE_TUPLE) {
        FOR_EACH (part, type->parts) {
            PUSH(arena, *slots, (Slot){term, (uint32_t)part_index, type_head(part)});
        }
    } else {
        PUSH(arena, *slots, (Slot){term, 0, type});
    }
}

Slots term_slots(Arena *arena, Term *term) {
    Slots slots = {0};
    add_slots(arena, &slots, term);
    return slots;
}

Pattern *pattern_create(Arena *arena, PatternKind kind, Span span) {
    Pattern *pattern = NEW(arena, Pattern);
    pattern->kind = kind;
    pattern->span = span;
    return pattern;
}

Pattern *pattern_of_variable(Arena *arena, Variable *variable, Span span) {
    Pattern *pattern = pattern_create(arena, PATTERN_VARIABLE, span);
    pattern->variable = variable;
    return pattern;
}

Pattern *pattern_of_parts(Arena *arena, Patterns parts, Span span) {
    if (parts.count == 1) {
        return parts.items[0];
    }
    Pattern *tuple = pattern_create(arena, PATTERN_TUPLE, span);
    tuple->parts = parts;
    return tuple;
}

Pattern *pattern_of_variables(Arena *arena, Variables variables, Span span) {
    Patterns parts = {0};
    FOR_EACH (variable, variables) {
        PUSH(arena, parts, pattern_of_variable(arena, variable, variable->span));
    }
    return pattern_of_parts(arena, parts, span);
}

uint32_t label_case(const Pattern *label) {
    return label->kind == PATTERN_CONSTRUCTOR ? label->constructor->index
                                              : (uint32_t)label->literal->literal.magnitude;
}

static void add_variables(Arena *arena, Variables *variables, const Pattern *pattern) {
    if (pattern->kind == PATTERN_VARIABLE) {
        PUSH(arena, *variables, pattern->variable);
    }
    FOR_EACH (part, pattern->parts) {
        add_variables(arena, variables, part);
        if (pattern->kind == PATTERN_EITHER) {
            break;
        }
    }
}

Variables pattern_variables(Arena *arena, const Pattern *pattern) {
    Variables variables = {0};
    add_variables(arena, &variables, pattern);
    return variables;
}

bool is_first_order(const Definition *definition) {
    Type *type = definition->type;
    for (const Term *body = definition->body; body != NULL && body->kind == TERM_FUNCTION;
         body = operand(body, 0)) {
        if (type_mentions(type_part(type, 0), TYPE_FUNCTION)) {
            return false;
        }
        type = type_part(type, 1);
    }
    return !type_mentions(type, TYPE_FUNCTION);
}

bool can_be_lowered_alone(Arena *arena, const Definition *definition) {
    return definition->language == LANGUAGE_LUSTRE ||
           (is_first_order(definition) && !has_static_parameter(arena, definition->body));
}

bool region_encloses(const Region *outer, const Region *inner) {
    while (inner != NULL && inner != outer) {
        budget_spend(1);
        inner = inner->parent;
    }
    return inner == outer;
}

Variable *variable_original(Variable *variable) {
    while (variable->role == ROLE_COPY) {
        variable = variable->origin;
    }
    return variable;
}

bool equation_defines_function(const Equation *equation) {
    return equation->kind == EQUATION_DEFINE && equation->term->kind == TERM_FUNCTION &&
           equation->pattern->kind == PATTERN_VARIABLE &&
           equation->pattern->variable->role == ROLE_LOCAL;
}

bool variable_is_function(const Variable *variable) {
    return variable->equation != NULL && equation_defines_function(variable->equation);
}
