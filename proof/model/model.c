// Runs the stages that build a model, and finds its outputs by their offsets.
#include "proof/model/model.h"

#include "proof/model/stages.h"
#include "support/text.h"

// Gives each input the subrange of its leaf. Both lists come by rising offset.
static void set_subranges(const ProofModel *model, IrLeaves leaves) {
    size_t next = 0;
    FOR_EACH (leaf, leaves) {
        if (!leaf.has_range || leaf.type->kind != IR_TYPE_INTEGER) {
            continue;
        }
        while (AT(model->inputs, next)->offset != leaf.offset) {
            next++;
        }
        model->inputs.items[next]->subrange = &leaves.items[leaf_index];
    }
}

ProofModel *proof_model_create(Arena *arena, const IrProgram *program,
                               const IrObservation *observation) {
    ProofModel *model = MAKE(arena, ProofModel, .program = program);
    model->table =
        (TermTable){.arena = arena, .bool_type = ir_type_bool(&program->main->program->types)};
    if (!model_flatten(model)) {
        return NULL;
    }
    IrLeaves inputs = {0};
    FOR_EACH (variable, observation->variables) {
        IrLeaves *side = variable.role == IR_ROLE_INPUT ? &inputs : &model->visible;
        ir_add_visible_leaves(arena, side, &variable, 0);
    }
    set_subranges(model, inputs);
    model_reduce(model);
    return model;
}

const IrLeaf *proof_model_find_bool(const ProofModel *model, const char *name) {
    FOR_EACH (leaf, model->visible) {
        if (leaf.type->kind == IR_TYPE_BOOL && text_equal(leaf.name, name)) {
            return &model->visible.items[leaf_index];
        }
    }
    return NULL;
}

// The last output that starts at or before the offset, by binary search.
static LeafTerms output_at(const ProofModel *model, uint64_t offset) {
    size_t low = 0;
    for (size_t high = model->outputs.count; high - low > 1;) {
        size_t middle = (low + high) / 2;
        if (AT(model->outputs, middle).offset <= offset) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return AT(model->outputs, low).leaf;
}

LeafTerms model_output(const ProofModel *model, const IrLeaf *leaf) {
    return output_at(model, leaf->offset);
}

ProofTerm *model_presence(ProofModel *model, const IrLeaf *leaf) {
    TermTable *table = &model->table;
    ProofTerm *is_present = term_bool(table, true);
    for (const IrGuard *guard = leaf->guard; guard; guard = guard->outer) {
        ProofTerm *flag = output_at(model, guard->offset).value;
        is_present = term_and(table, is_present, term_is_case(table, flag, guard->value));
    }
    return is_present;
}

ProofTerm *model_shown(ProofModel *model, const IrLeaf *leaf) {
    ProofTerm *value = model_output(model, leaf).value;
    return term_select(&model->table, model_presence(model, leaf), value,
                       term_constant(&model->table, value->type, (IrScalar){0}));
}
