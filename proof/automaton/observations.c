// A term matters when an output that is present or a register reads it, unless that is through the
// arm of a select that is not taken. One sweep from readers to operands finds when each does.
#include "proof/automaton/observations.h"

static void add_reason(TermTable *table, ProofTerm **matters, const ProofTerm *term,
                       ProofTerm *reason) {
    matters[term->id] = matters[term->id] ? term_or(table, matters[term->id], reason) : reason;
}

static void add_choices(Arena *arena, TermTable *table, ProofTerms cone, ProofTerm **matters,
                        ProofTerms *observations) {
    for (size_t i = cone.count; i-- > 0;) {
        const ProofTerm *term = cone.items[i];
        for (uint32_t k = 0; k < term->operand_count; k++) {
            ProofTerm *reason = matters[term->id];
            if (term->kind == PROOF_SELECT && k > 0) {
                reason = term_and(table, reason, term_is_case(table, term->operands[0], k == 1));
                if (!ir_type_is_finite(term->type)) {
                    PUSH(arena, *observations, reason);
                }
            }
            add_reason(table, matters, term->operands[k], reason);
        }
    }
}

ProofTerms observations_of(Arena *arena, ProofModel *model) {
    TermTable *table = &model->table;
    ProofTerm **matters = NEW_ARRAY(arena, ProofTerm *, table->all.count);
    ProofTerms observations = {0};
    ProofTerms outputs = {0};
    FOR_EACH (output, model->visible) {
        ProofTerm *is_present = model_presence(model, &output);
        PUSH(arena, observations, is_present);
        if (output.type->flavour == IR_FLAVOUR_UNIT) {
            continue;
        }
        ProofTerm *value = model_output(model, &output).value;
        PUSH(arena, outputs, value);
        add_reason(table, matters, value, is_present);
        if (ir_type_is_finite(value->type)) {
            PUSH(arena, observations, model_shown(model, &output));
        }
    }
    ProofTerms cone = term_cone(arena, table, outputs);
    FOR_EACH (term, cone) {
        if (term->next) {
            add_reason(table, matters, term->next, term_bool(table, true));
        }
    }
    add_choices(arena, table, cone, matters, &observations);
    return observations;
}
