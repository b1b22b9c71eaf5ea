// When two clocks are the same. In Lucid Synchrone their names must be. In Lustre it is enough that
// their conditions be equal once stateless definitions are substituted: with `y = a + b`,
// `when (y > z)` is `when (a + b > z)`. Value numbering decides that: terms are hash-consed, so
// equal expressions get the same number.
#include "frontend/check/clocks/clocker.h"

// A negation is kept apart from the rest, so that `when not c` is `whenot c`.
typedef struct {
    const void *identity;
    bool is_negated;
} ValueNumber;

typedef VECTOR(uint64_t) Words;

static ValueNumber number_of(Clocker *clocker, Term *term, uint32_t component);

// Hash-consing: equal lists of words get the same identity, which is the address of the first.
static ValueNumber interned(Clocker *clocker, Words words) {
    size_t size = words.count * sizeof *words.items;
    void *identity = bytes_map_get(&clocker->term_numbers, words.items, size);
    if (identity == NULL) {
        identity = words.items;
        bytes_map_put(clocker->arena, &clocker->term_numbers, words.items, size, identity);
    }
    return (ValueNumber){identity, false};
}

// A variable has the number of the expression that defines it. An input, or what a control
// structure defines, is equal only to itself.
static ValueNumber number_of_variable(Clocker *clocker, Variable *variable) {
    ValueNumber *known = pointer_map_get(&clocker->variable_numbers, variable);
    if (known != NULL) {
        return *known;
    }
    // It gets a number of its own before its equation is visited, which ends any cycle.
    known = MAKE(clocker->arena, ValueNumber, variable, false);
    pointer_map_put(clocker->arena, &clocker->variable_numbers, variable, known);
    const Equation *equation = variable->equation;
    if (equation == NULL || equation->kind != EQUATION_DEFINE || equation->is_faulty) {
        return *known;
    }
    uint32_t position = 0;
    FOR_EACH (part, equation->pattern->parts) {
        if (part->kind == PATTERN_VARIABLE && part->variable == variable) {
            position = (uint32_t)part_index;
        }
    }
    *known = number_of(clocker, equation->term, position);
    return *known;
}

// Adds what tells the term from others of its kind, besides its operands. Returns false if equal
// operands do not imply equal values, as when the term has state.
static bool add_details(Clocker *clocker, Words *words, const Term *term) {
    uint64_t detail = 0;
    switch (term->kind) {
    case TERM_LITERAL:
        detail = (uint64_t)literal_integer(term->literal);
        PUSH(clocker->arena, *words, term->literal.kind);
        break;
    case TERM_GLOBAL:
        detail = (uintptr_t)term->global;
        break;
    case TERM_OPERATOR:
    case TERM_CONVERT:
        detail = term->op;
        break;
    case TERM_CELL:
        detail = term->first;
        break;
    case TERM_FIELD:
        detail = (uintptr_t)term->field.member;
        break;
    case TERM_CONSTRUCT:
        detail = (uintptr_t)term->constructor;
        break;
    case TERM_APPLY: {
        const Term *callee = term_operand(term, 0);
        return callee->kind == TERM_GLOBAL && !callee->global->has_state &&
               !callee->global->is_unsafe;
    }
    default:
        return term->kind == TERM_IF || term->kind == TERM_INDEX;
    }
    const Type *type = type_head(term->type);
    PUSH(clocker->arena, *words, detail);
    PUSH(clocker->arena, *words, type->kind);
    if (type->kind == TYPE_INTEGER || type->kind == TYPE_FLOAT) {
        PUSH(clocker->arena, *words, type->bits * 2 + type->is_signed);
    }
    return true;
}

// The number of value `component` of the term. Sampling changes when a stream has values but not
// what they are, so `when` is passed over.
static ValueNumber number_of(Clocker *clocker, Term *term, uint32_t component) {
    if (term->kind == TERM_VARIABLE) {
        return number_of_variable(clocker, term->variable);
    }
    if (term->kind == TERM_WHEN || term->kind == TERM_LET) {
        return number_of(clocker, term_operand(term, 0), component);
    }
    if (term->kind == TERM_TUPLE && term->is_flat) {
        Slot slot = term_slots(clocker->arena, term).items[component];
        return number_of(clocker, slot.term, slot.index);
    }
    if (term->kind == TERM_OPERATOR && term->op == OP_NOT) {
        ValueNumber opposite = number_of(clocker, term_operand(term, 0), 0);
        return (ValueNumber){opposite.identity, !opposite.is_negated};
    }
    Words words = VECTOR_OF(clocker->arena, Words, term->kind, component);
    if (!add_details(clocker, &words, term)) {
        // Its address makes the term equal only to itself.
        PUSH(clocker->arena, words, (uintptr_t)term);
        return interned(clocker, words);
    }
    FOR_EACH (part, term->operands) {
        Slots slots = term_slots(clocker->arena, part);
        FOR_EACH (slot, slots) {
            ValueNumber number = number_of(clocker, slot.term, slot.index);
            // Identities are aligned pointers, so the lowest bit is free.
            PUSH(clocker->arena, words, (uintptr_t)number.identity + number.is_negated);
        }
    }
    return interned(clocker, words);
}

static ValueNumber number_of_carrier(Clocker *clocker, Carrier *carrier) {
    if (clocker->language->compares_clocks_by_value && carrier->variable != NULL) {
        return number_of_variable(clocker, carrier->variable);
    }
    if (carrier->term != NULL) {
        return number_of(clocker, carrier->term, carrier->component);
    }
    return (ValueNumber){carrier->global != NULL ? (void *)carrier->global : carrier, false};
}

bool clock_same_steps(Clocker *clocker, Carrier *left, uint32_t left_when, Carrier *right,
                      uint32_t right_when) {
    left = carrier_head(left);
    right = carrier_head(right);
    if (left == right) {
        return left_when == right_when;
    }
    ValueNumber one = number_of_carrier(clocker, left);
    ValueNumber other = number_of_carrier(clocker, right);
    return one.identity == other.identity &&
           (left_when ^ one.is_negated) == (right_when ^ other.is_negated);
}
