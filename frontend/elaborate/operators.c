// Built-in operators become terms. Those that the others can express are expanded:
//
//     a => b      becomes   not a or b
//     a fby b     becomes   a -> pre b
//     #(a, b)     becomes   0 + (if a then 1 else 0) + (if b then 1 else 0) <= 1
//     nor(a, b)   becomes   the same sum <= 0
#include "frontend/elaborate/resolver.h"

// `right` is NULL for an operator with one operand.
static Term *operation(Resolver *resolver, IrOperator op, Term *left, Term *right,
                       const char *spelling, Span span) {
    Term *term = right == NULL ? term_unary(resolver->arena, TERM_OPERATOR, span, left)
                               : term_binary(resolver->arena, TERM_OPERATOR, span, left, right);
    term->spelling = spelling;
    term->op = op;
    return term;
}

Term *builtin_integer(Resolver *resolver, int64_t value, Span span) {
    Literal literal = {.kind = LITERAL_INTEGER, .is_negative = value < 0};
    literal.magnitude = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    return term_of_literal(resolver->arena, literal, span);
}

Term *builtin_count(Resolver *resolver, Term *count, Term *condition, const char *spelling) {
    Span span = condition->span;
    Terms operands =
        VECTOR_OF(resolver->arena, Terms, condition, builtin_integer(resolver, 1, span),
                  builtin_integer(resolver, 0, span));
    Term *choice = term_spelt(resolver->arena, TERM_IF, spelling, operands, span);
    return operation(resolver, OP_ADD, count, choice, spelling, span);
}

// How many cells the term has, if that shows before types are inferred; otherwise 0.
static uint32_t evident_length(const Term *term) {
    if (term->kind == TERM_VARIABLE) {
        Type *declared = variable_original(term->variable)->type;
        return declared != NULL && declared->kind == TYPE_ARRAY ? declared->length : 0;
    }
    if (term->kind == TERM_ARRAY) {
        return (uint32_t)term->operands.count;
    }
    return term->kind == TERM_SLICE || term->kind == TERM_REPEAT ? term->length : 0;
}

// Whether at most `most` of the operands are true. An array counts as all its cells.
static Term *at_most(Resolver *resolver, int64_t most, Terms operands, const char *spelling,
                     Span span) {
    Term *count = builtin_integer(resolver, 0, span);
    FOR_EACH (condition, operands) {
        uint32_t length = evident_length(condition);
        count = length > 0 ? sugar_count_cells(resolver, count, condition, length, spelling)
                           : builtin_count(resolver, count, condition, spelling);
    }
    return operation(resolver, OP_LESS_EQUAL, count, builtin_integer(resolver, most, span),
                     spelling, span);
}

// `/`, `div` and `mod` become Euclidean in a dialect that rounds down.
static IrOperator in_dialect(const Resolver *resolver, IrOperator op) {
    if (!resolver->dialect->rounds_down || !resolver->scope->language->has_dialects) {
        return op;
    }
    return op == OP_DIVIDE ? OP_EUCLID_DIVIDE : op == OP_MODULO ? OP_EUCLID_MODULO : op;
}

// A minus sign becomes part of its literal, since the smallest integer of a type cannot be written
// otherwise. A second sign is an operator, which wraps.
static Term *negated_literal(Term *term, Span span) {
    if (term->literal.kind == LITERAL_INTEGER) {
        term->literal.is_negative = true;
    } else {
        term->literal.real = -term->literal.real;
        term->literal.single = -term->literal.single;
    }
    term->span = span;
    return term;
}

// The one type that a kind of scalar stands for in Lucid Synchrone. TAKES_ENUM stands for char.
static Type *lucid_scalar(Resolver *resolver, unsigned kind) {
    const Checker *checker = resolver->checker;
    if (kind == TAKES_ENUM) {
        return type_create(resolver->arena, TYPE_CHAR);
    }
    return kind == TAKES_BOOL    ? checker->bool_type
           : kind == TAKES_FLOAT ? checker->real_type
                                 : checker->int_type;
}

// `float_of_int x` becomes the conversion to float of `(x : int)`, and likewise for the others.
static Term *apply_conversion(Resolver *resolver, const Builtin *builtin, Terms operands,
                              Span span) {
    Term *source = term_spelt(resolver->arena, TERM_CONVERT, builtin->spelling, operands,
                              operands.items[0]->span);
    source->target = lucid_scalar(resolver, builtin->takes);
    source->is_annotation = true;
    Term *conversion = term_unary(resolver->arena, TERM_CONVERT, span, source);
    conversion->target = lucid_scalar(resolver, builtin->gives);
    conversion->op = builtin->op;
    return conversion;
}

static Term *apply_operator(Resolver *resolver, const Builtin *builtin, Terms operands, Span span) {
    Term *first = operands.items[0];
    if (builtin->op == OP_NEGATE && first->kind == TERM_LITERAL && !first->literal.is_negative &&
        (first->literal.kind == LITERAL_REAL ||
         (first->literal.kind == LITERAL_INTEGER && builtin->takes != TAKES_FLOAT))) {
        return negated_literal(first, span);
    }
    Term *term = term_spelt(resolver->arena, TERM_OPERATOR, builtin->spelling, operands, span);
    term->op = in_dialect(resolver, builtin->op);
    term->takes = builtin->takes;
    if (!resolver->scope->language->overloads_numbers && builtin->takes != 0) {
        term->target = lucid_scalar(resolver, builtin->takes);
    }
    return term;
}

// For the built-in operators that are a kind of term as they stand.
static const TermKind term_kinds[] = {
    [BUILTIN_IF] = TERM_IF,         [BUILTIN_PRE] = TERM_PRE,
    [BUILTIN_ARROW] = TERM_ARROW,   [BUILTIN_CURRENT] = TERM_CURRENT,
    [BUILTIN_CONCAT] = TERM_CONCAT, [BUILTIN_PRESENCE] = TERM_PRESENCE,
    [BUILTIN_EMIT] = TERM_EMIT,     [BUILTIN_SEQUENCE] = TERM_SEQUENCE,
};

Term *builtin_apply(Resolver *resolver, const Builtin *builtin, Terms operands, Span span) {
    const char *spelling = builtin->spelling;
    if (builtin->operand_count != 0 && operands.count != builtin->operand_count) {
        report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                     "`%s` takes %u operands, but is given %zu", spelling, builtin->operand_count,
                     operands.count);
        return resolve_failed(resolver, span);
    }
    switch (builtin->kind) {
    case BUILTIN_OPERATOR:
        return apply_operator(resolver, builtin, operands, span);
    case BUILTIN_IMPLIES: {
        Term *premise = operands.items[0];
        Term *denial = operation(resolver, OP_NOT, premise, NULL, spelling, premise->span);
        return operation(resolver, OP_OR, denial, operands.items[1], spelling, span);
    }
    case BUILTIN_AT_MOST_ONE:
        return at_most(resolver, 1, operands, spelling, span);
    case BUILTIN_NOR:
        return at_most(resolver, 0, operands, spelling, span);
    case BUILTIN_FBY:
        LAST(operands) =
            term_unary(resolver->arena, TERM_PRE, LAST(operands)->span, LAST(operands));
        LAST(operands)->spelling = spelling;
        return term_spelt(resolver->arena, TERM_ARROW, spelling, operands, span);
    case BUILTIN_IF:
    case BUILTIN_PRE:
    case BUILTIN_ARROW:
    case BUILTIN_CURRENT:
    case BUILTIN_CONCAT:
    case BUILTIN_PRESENCE:
    case BUILTIN_EMIT:
    case BUILTIN_SEQUENCE:
        return term_spelt(resolver->arena, term_kinds[builtin->kind], spelling, operands, span);
    case BUILTIN_CONVERT:
        return apply_conversion(resolver, builtin, operands, span);
    case BUILTIN_REPEAT:
        break;
    }
    report_error(resolver->diagnostics, DIAGNOSTIC_TYPE, span,
                 "`^` needs a static size, so it cannot be passed as a node");
    return resolve_failed(resolver, span);
}
