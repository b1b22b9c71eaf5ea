// Constructors of terms and patterns, and the questions that several stages ask of the tree.
#include "frontend/tree/tree.h"

Term *term_create(Arena *arena, TermKind kind, Span span) {
    return MAKE(arena, Term, .kind = kind, .span = span);
}

Term *term_spelt(Arena *arena, TermKind kind, const char *spelling, Terms operands, Span span) {
    return MAKE(arena, Term, .kind = kind, .span = span, .spelling = spelling,
                .operands = operands);
}

Term *term_unary(Arena *arena, TermKind kind, Span span, Term *operand) {
    return term_spelt(arena, kind, NULL, VECTOR_OF(arena, Terms, operand), span);
}

Term *term_binary(Arena *arena, TermKind kind, Span span, Term *left, Term *right) {
    return term_spelt(arena, kind, NULL, VECTOR_OF(arena, Terms, left, right), span);
}

Term *term_of_variable(Arena *arena, Variable *variable, Span span) {
    return MAKE(arena, Term, .kind = TERM_VARIABLE, .span = span, .variable = variable);
}

Term *term_of_literal(Arena *arena, Literal literal, Span span) {
    return MAKE(arena, Term, .kind = TERM_LITERAL, .span = span, .literal = literal);
}

Term *term_of_global(Arena *arena, Definition *global, Span span) {
    return MAKE(arena, Term, .kind = TERM_GLOBAL, .span = span, .global = global);
}

Term *term_of_cell(Arena *arena, Term *array, uint32_t index, Span span) {
    Term *cell = term_unary(arena, TERM_CELL, span, array);
    cell->first = index;
    return cell;
}

Term *term_of_parts(Arena *arena, Terms parts, Span span) {
    if (parts.count == 1) {
        return parts.items[0];
    }
    return MAKE(arena, Term, .kind = TERM_TUPLE, .span = span, .operands = parts, .is_flat = true);
}

Terms term_reads(Arena *arena, Variables variables) {
    Terms reads = {0};
    FOR_EACH (variable, variables) {
        PUSH(arena, reads, term_of_variable(arena, variable, variable->span));
    }
    return reads;
}

Term *term_of_variables(Arena *arena, Variables variables, Span span) {
    return term_of_parts(arena, term_reads(arena, variables), span);
}

Term *term_function_body(Term *term) {
    while (term->kind == TERM_FUNCTION) {
        term = term_operand(term, 0);
    }
    return term;
}

// If f is `fun x -> fun y -> e`, it gives that term for `f`, and `fun y -> e` for `f a`.
const Term *term_known_function(const Term *term) {
    if (term->kind == TERM_APPLY) {
        const Term *outer = term_known_function(term_operand(term, 0));
        term = outer == NULL ? NULL : term_operand(outer, 0);
    } else if (term->kind == TERM_GLOBAL && term->global->body != NULL) {
        return term_known_function(term->global->body);
    } else if (term->kind == TERM_VARIABLE && variable_is_function(term->variable)) {
        term = term->variable->equation->term;
    }
    return term != NULL && term->kind == TERM_FUNCTION ? term : NULL;
}

bool term_takes_static(const Term *function) {
    return function != NULL && function->kind == TERM_FUNCTION &&
           (pattern_is_static(function->parameter) || term_takes_static(term_operand(function, 0)));
}

bool term_is_logical(const Term *term) {
    return term->kind == TERM_OPERATOR && (term->op == OP_AND || term->op == OP_OR);
}

int64_t literal_integer(Literal literal) {
    return (int64_t)(literal.is_negative ? 0 - literal.magnitude : literal.magnitude);
}

IrScalar literal_scalar(Literal literal, const IrType *type) {
    if (literal.kind == LITERAL_STRING) {
        return (IrScalar){.text = literal.text};
    }
    if (type->kind != IR_TYPE_FLOAT) {
        return ir_integer_wrap(type, (uint64_t)literal_integer(literal));
    }
    if (literal.kind == LITERAL_REAL) {
        return (IrScalar){.real = type->bits == 32 ? literal.single : literal.real};
    }
    double magnitude = type->bits == 32 ? (float)literal.magnitude : (double)literal.magnitude;
    return (IrScalar){.real = literal.is_negative ? -magnitude : magnitude};
}

IrOperator operator_at_type(IrOperator op, bool is_real) {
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
    return MAKE(arena, Pattern, .kind = kind, .span = span);
}

Pattern *pattern_of_variable(Arena *arena, Variable *variable, Span span) {
    return MAKE(arena, Pattern, .kind = PATTERN_VARIABLE, .span = span, .variable = variable);
}

Pattern *pattern_of_parts(Arena *arena, Patterns parts, Span span) {
    if (parts.count == 1) {
        return parts.items[0];
    }
    return MAKE(arena, Pattern, .kind = PATTERN_TUPLE, .span = span, .parts = parts);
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

const Member *label_constructor(const Pattern *label) {
    return label->kind == PATTERN_CONSTRUCTOR ? label->constructor : NULL;
}

static void add_variables(Arena *arena, Variables *variables, const Pattern *pattern) {
    if (pattern->kind == PATTERN_VARIABLE) {
        PUSH(arena, *variables, pattern->variable);
    }
    FOR_EACH (part, pattern->parts) {
        add_variables(arena, variables, part);
        // Every alternative binds the same variables, so the first is enough.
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

bool pattern_is_static(const Pattern *pattern) {
    budget_spend(1);
    FOR_EACH (part, pattern->parts) {
        if (pattern_is_static(part)) {
            return true;
        }
    }
    return pattern->kind == PATTERN_VARIABLE && pattern->variable->is_static;
}

bool definition_is_first_order(const Definition *definition, Type *type) {
    for (const Term *body = definition->body; body != NULL && body->kind == TERM_FUNCTION;
         body = term_operand(body, 0)) {
        if (type_mentions(type_part(type, 0), TYPE_FUNCTION)) {
            return false;
        }
        type = type_part(type, 1);
    }
    return !type_mentions(type, TYPE_FUNCTION);
}

// A Lustre node always does: it takes no function, and elaboration has given it its static
// arguments.
bool definition_stands_alone(const Definition *definition) {
    return !definition->language->has_first_class_functions ||
           (definition_is_first_order(definition, definition->type) &&
            !term_takes_static(definition->body));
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

Variables equation_variables(Arena *arena, const Equation *equation) {
    return equation->kind == EQUATION_DEFINE ? pattern_variables(arena, equation->pattern)
                                             : equation->defined;
}

static void add_guard(Arena *arena, Contents *contents, Guard guard) {
    FOR_EACH (condition, guard) {
        PUSH(arena, contents->terms, condition.term);
    }
}

static void add_transitions(Arena *arena, Contents *contents, Transitions transitions) {
    FOR_EACH (transition, transitions) {
        add_guard(arena, contents, transition.guard);
        if (transition.argument != NULL) {
            PUSH(arena, contents->terms, transition.argument);
        }
    }
}

void contents_add_equation(Arena *arena, Contents *contents, const Equation *equation) {
    if (equation->is_faulty) {
        return;
    }
    PUSH(arena, contents->equations, equation);
    if (equation->term != NULL) {
        PUSH(arena, contents->terms, equation->term);
    }
    contents_add_block(arena, contents, equation->body);
    add_transitions(arena, contents, equation->initially);
    FOR_EACH (branch, equation->branches) {
        add_guard(arena, contents, branch->guard);
        contents_add_block(arena, contents, branch->body);
        contents_add_block(arena, contents, branch->strong_body);
        add_transitions(arena, contents, branch->strong);
        add_transitions(arena, contents, branch->weak);
    }
}

void contents_add_block(Arena *arena, Contents *contents, const Block *block) {
    for (size_t i = 0; block != NULL && i < block->equations.count; i++) {
        contents_add_equation(arena, contents, block->equations.items[i]);
    }
}
