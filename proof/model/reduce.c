// Two analyses that leave a model with fewer bits of state.
#include "proof/model/stages.h"

#include "support/numbers.h"

#include <sys/param.h>

// Past these limits an analysis gives up, which loses only the reduction.
enum {
    MOST_WORK = 20 * 1000 * 1000, // terms looked at
    MOST_MADE = 1000 * 1000,      // new terms
};

// Register correspondence, as in van Eijk's method, but by structural equality alone. It starts
// from the guess that every register keeps its initial value. Each round rebuilds the terms under
// the guess, and splits the classes of registers whose next values then differ. At the fixed point
// the guess holds by induction.

// Extends the substitution from the registers to all the other terms.
static void rebuild(TermTable *table, ProofTerm **substitution, size_t count) {
    for (size_t id = 0; id < count; id++) {
        ProofTerm *term = table->all.items[id];
        if (term->operand_count > 0) {
            ProofTerm description = *term;
            for (uint32_t i = 0; i < term->operand_count; i++) {
                description.operands[i] = substitution[term->operands[i]->id];
            }
            substitution[id] = term_compute(table, description);
        } else if (term->kind != PROOF_REGISTER) {
            substitution[id] = term;
        }
    }
}

// Splits the classes, and returns whether the guess changed. Two registers stay together if they
// were together and have the same next value. A class stays a constant only if that constant is its
// next value too; otherwise its first register stands for it.
static bool refine(const ProofModel *model, ProofTerm **substitution) {
    Arena *scratch = arena_create();
    ProofTerm **refined = NEW_ARRAY(scratch, ProofTerm *, model->registers.count);
    BytesMap representatives = {0};
    FOR_EACH (reg, model->registers) {
        ProofTerm *guess = substitution[reg->id];
        ProofTerm *next = substitution[reg->next->id];
        uint32_t key[] = {guess->id, next->id};
        ProofTerm *first = bytes_map_get(&representatives, key, sizeof key);
        if (!first) {
            first = guess->kind == PROOF_CONSTANT && next == guess ? guess : reg;
            bytes_map_put(scratch, &representatives, key, sizeof key, first);
        }
        refined[reg_index] = first;
    }
    bool has_changed = false;
    FOR_EACH (reg, model->registers) {
        has_changed |= substitution[reg->id] != refined[reg_index];
        substitution[reg->id] = refined[reg_index];
    }
    arena_destroy(scratch);
    return has_changed;
}

// Rewrites the model with the substitution, which must be a fixed point.
static void adopt(ProofModel *model, ProofTerm *const *substitution) {
    FOR_EACH (reg, model->registers) {
        ProofTerm *representative = substitution[reg->id];
        reg->next = substitution[reg->next->id];
        if (representative->kind == PROOF_REGISTER && !representative->name) {
            representative->name = reg->name;
        }
    }
    FOR_EACH (output, model->outputs) {
        model->outputs.items[output_index].leaf =
            (LeafTerms){substitution[output.leaf.value->id], substitution[output.leaf.is_nil->id]};
    }
    model->assumption = substitution[model->assumption->id];
}

static void merge_registers(ProofModel *model) {
    TermTable *table = &model->table;
    size_t count = table->all.count;
    ProofTerm **substitution = NEW_ARRAY(table->arena, ProofTerm *, count);
    FOR_EACH (reg, model->registers) {
        substitution[reg->id] = term_constant(table, reg->type, reg->scalar);
    }
    for (size_t work = 0; work < MOST_WORK && table->all.count < count + MOST_MADE; work += count) {
        rebuild(table, substitution, count);
        if (!refine(model, substitution)) {
            adopt(model, substitution);
            return;
        }
    }
}

// Bit widths, as a least fixed point. Every width starts from zero, and grows until it is enough
// for the term's operands, or for a register's next value. A number that may be negative needs all
// its bits.

static uint32_t bits_of(int64_t number) {
    return number < 0 ? 64 : bits_for((uint64_t)number + 1);
}

// Whether the top bit is known to be zero, so that the number is not negative either.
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
        return MAX(left->needed_bits, right->needed_bits) + 1;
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
        return MAX(left->needed_bits, right->needed_bits);
    default:
        return term->type->bits;
    }
}

static uint32_t bits_of_term(const ProofTerm *term) {
    switch (term->kind) {
    case PROOF_CONSTANT:
        return bits_of(term->scalar.integer);
    case PROOF_INPUT:
        return term->subrange && term->subrange->low >= 0 ? bits_of(term->subrange->high)
                                                          : term->type->bits;
    case PROOF_REGISTER:
        return MAX(bits_of(term->scalar.integer), term->next->needed_bits);
    case PROOF_OPERATOR:
        return bits_of_result(term);
    case PROOF_SELECT:
        return MAX(term->operands[1]->needed_bits, term->operands[2]->needed_bits);
    case PROOF_EXTERNAL:
        break;
    }
    return term->type->bits;
}

static void narrow_integers(const TermTable *table) {
    size_t work = 0;
    for (bool has_grown = true; has_grown; work += table->all.count) {
        has_grown = false;
        FOR_EACH (term, table->all) {
            if (!is_narrow(term)) {
                continue;
            }
            uint32_t bits = work < MOST_WORK ? bits_of_term(term) : term->type->bits;
            bits = MAX(bits, 1);
            if (bits > term->needed_bits) {
                term->needed_bits = MIN(bits, term->type->bits);
                has_grown = true;
            }
        }
    }
}

void model_reduce(ProofModel *model) {
    merge_registers(model);
    narrow_integers(&model->table);
}
