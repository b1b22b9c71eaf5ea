// Starts from the guess that every register keeps its initial value. Each round rebuilds the terms
// under the guess, and parts the registers whose next values then differ, until none do.
#include "proof/model/merge.h"

// Terms rebuilt and terms made, past which the model is left as it was.
enum {
    MOST_REBUILT = 20 * 1000 * 1000,
    MOST_MADE = 1000 * 1000,
};

// `images` holds what stands for each register, and gets what stands for each other term.
static void rebuild(TermTable *table, ProofTerm **images, size_t count) {
    for (size_t id = 0; id < count; id++) {
        ProofTerm *term = table->all.items[id];
        if (term->operand_count > 0) {
            ProofTerm description = *term;
            for (uint32_t i = 0; i < term->operand_count; i++) {
                description.operands[i] = images[term->operands[i]->id];
            }
            images[id] = term_compute(table, description);
        } else if (term->kind != PROOF_REGISTER) {
            images[id] = term;
        }
    }
}

// Returns whether the guess changed.
static bool refine(const ProofModel *model, ProofTerm **images) {
    Arena *scratch = arena_create();
    ProofTerm **refined = NEW_ARRAY(scratch, ProofTerm *, model->registers.count);
    BytesMap firsts = {0};
    FOR_EACH (reg, model->registers) {
        ProofTerm *guess = images[reg->id];
        ProofTerm *next = images[reg->next->id];
        uint32_t key[] = {guess->id, next->id};
        ProofTerm *first = bytes_map_get(&firsts, key, sizeof key);
        if (!first) {
            first = guess->kind == PROOF_CONSTANT && next == guess ? guess : reg;
            bytes_map_put(scratch, &firsts, key, sizeof key, first);
        }
        refined[reg_index] = first;
    }
    bool has_changed = false;
    FOR_EACH (reg, model->registers) {
        has_changed |= images[reg->id] != refined[reg_index];
        images[reg->id] = refined[reg_index];
    }
    arena_destroy(scratch);
    return has_changed;
}

static void adopt(ProofModel *model, ProofTerm *const *images) {
    FOR_EACH (reg, model->registers) {
        ProofTerm *image = images[reg->id];
        reg->next = images[reg->next->id];
        if (image->kind == PROOF_REGISTER && !image->name) {
            image->name = reg->name;
        }
    }
    FOR_EACH (output, model->outputs) {
        model->outputs.items[output_index].leaf =
            (SymbolicLeaf){images[output.leaf.value->id], images[output.leaf.is_nil->id]};
    }
    model->assumption = images[model->assumption->id];
}

void merge_registers(ProofModel *model) {
    TermTable *table = &model->table;
    size_t count = table->all.count;
    ProofTerm **images = NEW_ARRAY(table->arena, ProofTerm *, count);
    FOR_EACH (reg, model->registers) {
        images[reg->id] = term_constant(table, reg->type, reg->scalar);
    }
    for (size_t work = 0; work < MOST_REBUILT && table->all.count < count + MOST_MADE;
         work += count) {
        rebuild(table, images, count);
        if (!refine(model, images)) {
            adopt(model, images);
            return;
        }
    }
}
