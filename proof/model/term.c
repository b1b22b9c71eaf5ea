// Terms are simplified as they are made, then hash-consed, so that terms of the same structure are
// the same pointer.
#include "proof/model/term.h"

ProofTerm *term_variable(TermTable *table, ProofTerm description) {
    description.id = (uint32_t)table->all.count;
    ProofTerm *term = arena_copy(table->arena, &description, sizeof description);
    PUSH(table->arena, table->all, term);
    return term;
}

static ProofTerm *hash_cons(TermTable *table, ProofTerm description) {
    uint64_t key[] = {((uint64_t)description.kind << 32) | description.op,
                      (uintptr_t)description.type, (uint64_t)description.scalar.integer, 0};
    // The ids of the operands are packed two to a word.
    for (uint32_t i = 0; i < COUNT_OF(description.operands) && description.operands[i]; i++) {
        key[2 + (i / 2)] |= (uint64_t)description.operands[i]->id << (32 * (i % 2));
    }
    ProofTerm *term = bytes_map_get(&table->unique, key, sizeof key);
    if (!term) {
        term = term_variable(table, description);
        bytes_map_put(table->arena, &table->unique, key, sizeof key, term);
    }
    return term;
}

ProofTerm *term_constant(TermTable *table, const IrType *type, IrScalar scalar) {
    return hash_cons(table, (ProofTerm){.kind = PROOF_CONSTANT, .type = type, .scalar = scalar});
}

ProofTerm *term_bool(TermTable *table, bool truth) {
    return term_constant(table, table->bool_type, (IrScalar){.integer = truth});
}

static bool is_bool(const ProofTerm *term, bool truth) {
    return term->kind == PROOF_CONSTANT && term->type->kind == IR_TYPE_BOOL &&
           term->scalar.integer == truth;
}

// NULL unless the term is a negation.
static ProofTerm *negated(const ProofTerm *term) {
    return term->kind == PROOF_OPERATOR && term->op == OP_NOT ? term->operands[0] : NULL;
}

// An arm of a select, simplified by the truth that the condition has when that arm is chosen.
static ProofTerm *cofactor(TermTable *table, ProofTerm *arm, const ProofTerm *condition,
                           bool truth) {
    if (arm == condition || negated(arm) == condition) {
        return term_bool(table, (arm == condition) == truth);
    }
    bool asks_again = arm->kind == PROOF_SELECT && arm->operands[0] == condition;
    return asks_again ? arm->operands[truth ? 1 : 2] : arm;
}

ProofTerm *term_select(TermTable *table, ProofTerm *condition, ProofTerm *if_true,
                       ProofTerm *if_false) {
    if (condition->kind == PROOF_CONSTANT) {
        return condition->scalar.integer ? if_true : if_false;
    }
    if (negated(condition)) {
        return term_select(table, negated(condition), if_false, if_true);
    }
    ProofTerm *first = cofactor(table, if_true, condition, true);
    ProofTerm *second = cofactor(table, if_false, condition, false);
    if (first == second) {
        return first;
    }
    if (is_bool(first, true) && is_bool(second, false)) {
        return condition;
    }
    if (is_bool(first, false) && is_bool(second, true)) {
        return term_not(table, condition);
    }
    return hash_cons(table, (ProofTerm){.kind = PROOF_SELECT,
                                        .type = first->type,
                                        .operand_count = 3,
                                        .operands = {condition, first, second}});
}

// If only one operand is known, just the laws of `and` and `or` are applied. The constant folder's
// other laws, such as `x + 0 = x`, are part of the optimiser, and a verdict must not rest on code
// that it may have to check.
IrFolded term_fold(const ProofTerm *term, const IrScalar *left, const IrScalar *right) {
    if ((left && right) || term->op == OP_AND || term->op == OP_OR) {
        return ir_fold(term->op, term->operands[0]->type, term->type, left, right);
    }
    return (IrFolded){.kind = IR_FOLDS_NOT};
}

static const IrScalar *known_scalar(const ProofTerm *term) {
    return term->kind == PROOF_CONSTANT ? &term->scalar : NULL;
}

ProofTerm *term_compute(TermTable *table, ProofTerm description) {
    ProofTerm *left = description.operands[0];
    ProofTerm *right = description.operands[description.operand_count - 1];
    if (description.kind == PROOF_SELECT) {
        return term_select(table, left, description.operands[1], right);
    }
    IrOperator op = description.op;
    // A unary operator repeats its operand, so that its key is the same however it was described.
    description.operands[1] = right;
    IrFolded folded = term_fold(&description, known_scalar(left), known_scalar(right));
    if (folded.kind == IR_FOLDS_TO_SCALAR) {
        return term_constant(table, description.type, folded.scalar);
    }
    if (folded.kind != IR_FOLDS_NOT) {
        return folded.kind == IR_FOLDS_TO_LEFT ? left : right;
    }
    bool is_connective = op == OP_AND || op == OP_OR;
    if (is_connective && (negated(left) == right || negated(right) == left)) {
        return term_bool(table, op == OP_OR);
    }
    if (is_connective && left == right) {
        return left;
    }
    return op == OP_NOT && negated(left) ? negated(left) : hash_cons(table, description);
}

// An operator that gives a bool.
ProofTerm *term_compare(TermTable *table, IrOperator op, ProofTerm *left, ProofTerm *right,
                        Span span) {
    return term_compute(table, (ProofTerm){.kind = PROOF_OPERATOR,
                                           .type = table->bool_type,
                                           .op = op,
                                           .operand_count = ir_operator_info(op)->operand_count,
                                           .operands = {left, right},
                                           .span = span});
}

ProofTerm *term_not(TermTable *table, ProofTerm *operand) {
    return term_compare(table, OP_NOT, operand, operand, NO_SPAN);
}

ProofTerm *term_and(TermTable *table, ProofTerm *left, ProofTerm *right) {
    return term_compare(table, OP_AND, left, right, NO_SPAN);
}

ProofTerm *term_or(TermTable *table, ProofTerm *left, ProofTerm *right) {
    return term_compare(table, OP_OR, left, right, NO_SPAN);
}

ProofTerm *term_is_case(TermTable *table, ProofTerm *selector, uint64_t index) {
    if (selector->type->kind == IR_TYPE_BOOL) {
        return index ? selector : term_not(table, selector);
    }
    ProofTerm *constructor =
        term_constant(table, selector->type, (IrScalar){.integer = (int64_t)index});
    return term_compare(table, OP_EQUAL, selector, constructor, NO_SPAN);
}

ProofTerms term_cone(Arena *arena, const TermTable *table, ProofTerms roots) {
    Arena *scratch = arena_create();
    bool *is_needed = NEW_ARRAY(scratch, bool, table->all.count);
    ProofTerms pending = roots;
    MOVE_TO(scratch, pending);
    while (pending.count > 0) {
        const ProofTerm *term = pending.items[--pending.count];
        if (is_needed[term->id]) {
            continue;
        }
        is_needed[term->id] = true;
        for (uint32_t i = 0; i < term->operand_count; i++) {
            PUSH(scratch, pending, term->operands[i]);
        }
        if (term->next) {
            PUSH(scratch, pending, term->next);
        }
    }
    ProofTerms cone = {0};
    FOR_EACH (term, table->all) {
        if (is_needed[term_index]) {
            PUSH(arena, cone, term);
        }
    }
    arena_destroy(scratch);
    return cone;
}

bool term_admits(const ProofTerm *term, IrScalar value) {
    const IrLeaf *range = term->subrange;
    return !range || (range->low <= value.integer && value.integer <= range->high);
}
