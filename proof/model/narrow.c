// Every count starts from nothing and grows until it is enough for the term's operands, or for a
// register's next value. A number that may be negative needs all its bits.
#include "proof/model/narrow.h"

#include "support/numbers.h"

// Terms looked at, past which every integer keeps all its bits.
enum {
    MOST_WORK = 20 * 1000 * 1000
};

static uint32_t bits_of(int64_t number) {
    return number < 0 ? 64 : bits_for((uint64_t)number + 1);
}

static uint32_t larger(uint32_t left, uint32_t right) {
    return left > right ? left : right;
}

static bool is_narrow(const ProofTerm *term) {
    return term->type->kind == IR_TYPE_INTEGER && term->needed_bits < term->type->bits;
}

static uint32_t bits_of_result(const ProofTerm *term) {
    const ProofTerm *left = term->operands[0];
    const ProofTerm *right = term->operands[term->operand_count - 1];
    if (!is_narrow(left) || !is_narrow(right)) {
        return term->type->bits;
    }
    switch (term->op) {
    case OP_ADD:
        return larger(left->needed_bits, right->needed_bits) + 1;
    case OP_MULTIPLY:
        return left->needed_bits + right->needed_bits;
    case OP_MODULO:
    case OP_EUCLID_MODULO:
        return right->kind == PROOF_CONSTANT && right->scalar.integer > 0 ? right->needed_bits
                                                                          : left->needed_bits;
    case OP_DIVIDE:
    case OP_EUCLID_DIVIDE:
    case OP_SHIFT_RIGHT:
    case OP_BIT_AND:
    case OP_CONVERT:
        return left->needed_bits;
    case OP_BIT_OR:
    case OP_BIT_XOR:
        return larger(left->needed_bits, right->needed_bits);
    default:
        return term->type->bits;
    }
}

static uint32_t bits_of_term(const ProofTerm *term) {
    switch (term->kind) {
    case PROOF_CONSTANT:
        return bits_of(term->scalar.integer);
    case PROOF_INPUT:
        return term->port->has_range && term->port->low >= 0 ? bits_of(term->port->high)
                                                             : term->type->bits;
    case PROOF_REGISTER:
        return larger(bits_of(term->scalar.integer), term->next->needed_bits);
    case PROOF_OPERATOR:
        return bits_of_result(term);
    case PROOF_SELECT:
        return larger(term->operands[1]->needed_bits, term->operands[2]->needed_bits);
    case PROOF_EXTERNAL:
        break;
    }
    return term->type->bits;
}

void narrow_integers(const TermTable *table) {
    size_t work = 0;
    for (bool has_grown = true; has_grown; work += table->all.count) {
        has_grown = false;
        FOR_EACH (term, table->all) {
            if (!is_narrow(term)) {
                continue;
            }
            uint32_t bits = work < MOST_WORK ? larger(1, bits_of_term(term)) : term->type->bits;
            if (bits > term->needed_bits) {
                term->needed_bits = bits < term->type->bits ? bits : term->type->bits;
                has_grown = true;
            }
        }
    }
}
