// The static variable order. Variables come as a depth-first search of the circuit meets them, so
// that those which are combined stay close. Integers that flow into each other form a group, found
// by union-find, whose bits are interleaved from the highest down: sums and comparisons are then
// linear in size. A group is placed when the search has met the last of its terms, so it comes
// after the control that steers it.
#include "proof/system/system.h"

#include "support/graph.h"

#include <sys/param.h>

// A product or a quotient of two variables is exponential in their width.
enum {
    WIDEST_PRODUCT = 8
};

static bool is_nonlinear(const ProofTerm *term) {
    bool is_left_free = term->operands[0]->kind != PROOF_CONSTANT;
    bool is_right_free = term->operands[term->operand_count - 1]->kind != PROOF_CONSTANT;
    return is_right_free &&
           (ir_operator_divides(term->op) || (term->op == OP_MULTIPLY && is_left_free));
}

bool system_abstracts(const ProofTerm *term, Precision precision) {
    if (term->kind != PROOF_OPERATOR) {
        return term->kind == PROOF_EXTERNAL;
    }
    const IrType *type = term->operands[0]->type;
    if (type->kind == IR_TYPE_INTEGER && precision == KEEP_INTEGERS) {
        return is_nonlinear(term) && (term->operands[0]->needed_bits > WIDEST_PRODUCT ||
                                      term->operands[1]->needed_bits > WIDEST_PRODUCT);
    }
    return !ir_type_is_finite(type);
}

typedef struct {
    Arena *arena;
    Precision precision;
    VariableOrder variables;
    ProofTerms met;    // in the order of the walk
    uint32_t *leaders; // by id: a union-find of the groups
} Walk;

static uint32_t group_of(const Walk *walk, const ProofTerm *term) {
    return union_find_root(walk->leaders, term->id);
}

// An integer joins the group of the term that reads it.
static void follow(Walk *walk, const ProofTerm *reader, ProofTerm *read, ProofTerms *pending) {
    if (read->type->kind == IR_TYPE_INTEGER && read->kind != PROOF_CONSTANT) {
        walk->leaders[group_of(walk, read)] = group_of(walk, reader);
    }
    PUSH(walk->arena, *pending, read);
}

static void visit(Walk *walk, ProofTerm *root) {
    ProofTerms pending = VECTOR_OF(walk->arena, ProofTerms, root);
    while (pending.count > 0) {
        ProofTerm *term = pending.items[--pending.count];
        if (walk->variables.is_kept[term->id]) {
            continue;
        }
        walk->variables.is_kept[term->id] = true;
        PUSH(walk->arena, walk->met, term);
        if (term->next) {
            follow(walk, term, term->next, &pending);
        }
        for (uint32_t i = term->operand_count;
             i-- > 0 && !system_abstracts(term, walk->precision);) {
            follow(walk, term, term->operands[i], &pending);
        }
    }
}

static void place_group(Walk *walk, ProofTerms members) {
    VariableOrder *variables = &walk->variables;
    size_t first = variables->all.count;
    uint32_t widest = 0;
    FOR_EACH (term, members) {
        bool is_integer = term->type->kind == IR_TYPE_INTEGER;
        uint32_t width = is_integer ? term->needed_bits : word_width(term->type);
        PUSH(walk->arena, variables->all,
             (SystemVariable){term, width, NEW_ARRAY(walk->arena, uint32_t, width)});
        widest = MAX(widest, width);
    }
    for (uint32_t bit = widest; bit-- > 0;) {
        for (size_t i = first; i < variables->all.count; i++) {
            const SystemVariable *variable = &variables->all.items[i];
            if (bit < variable->width) {
                variable->levels[bit] = variables->level_count;
                // A register's bit takes two levels: its current value, then its next.
                variables->level_count += variable->term->kind == PROOF_REGISTER ? 2 : 1;
            }
        }
    }
}

VariableOrder system_order_variables(Arena *arena, const TermTable *table, ProofTerms roots,
                                     Precision precision) {
    size_t count = table->all.count;
    Walk walk = {arena, precision, .variables.is_kept = NEW_ARRAY(arena, bool, count),
                 .leaders = NEW_ARRAY(arena, uint32_t, count)};
    for (uint32_t id = 0; id < count; id++) {
        walk.leaders[id] = id;
    }
    FOR_EACH (root, roots) {
        visit(&walk, root);
    }
    ProofTerms *groups = NEW_ARRAY(arena, ProofTerms, count);
    const ProofTerm **lasts = NEW_ARRAY(arena, const ProofTerm *, count);
    FOR_EACH (term, walk.met) {
        lasts[group_of(&walk, term)] = term;
        if (term->kind == PROOF_INPUT || term->kind == PROOF_REGISTER ||
            system_abstracts(term, precision)) {
            PUSH(arena, groups[group_of(&walk, term)], term);
        }
    }
    FOR_EACH (term, walk.met) {
        if (lasts[group_of(&walk, term)] == term) {
            place_group(&walk, groups[group_of(&walk, term)]);
        }
    }
    return walk.variables;
}
