// Ternary simulation: it evaluates the cone of influence in the order of ids, and a value that
// depends on an external is unknown. So what it finds holds whatever the externals give.
#include "proof/always/claim.h"

ProofTerms claim_roots(Arena *arena, Claim claim) {
    return VECTOR_OF(arena, ProofTerms, claim.failure, claim.assumption);
}

IrScalar *claim_default_inputs(Arena *arena, const ProofModel *model) {
    IrScalar *inputs = NEW_ARRAY(arena, IrScalar, model->inputs.count + 1);
    FOR_EACH (input, model->inputs) {
        if (!term_admits(input, inputs[input_index])) {
            inputs[input_index].integer = input->subrange->low;
        }
    }
    return inputs;
}

Evaluator evaluator_create(Arena *arena, Claim claim) {
    const TermTable *table = &claim.model->table;
    Evaluator evaluator = {
        .claim = claim,
        .cone = term_cone(arena, table, claim_roots(arena, claim)),
        .values = NEW_ARRAY(arena, Ternary, table->all.count),
    };
    evaluator.initial = NEW_ARRAY(arena, Ternary, evaluator.cone.count);
    FOR_EACH (term, evaluator.cone) {
        if (term->kind == PROOF_REGISTER) {
            evaluator.initial[evaluator.registers.count] = (Ternary){term->scalar, true};
            PUSH(arena, evaluator.registers, term);
        }
    }
    return evaluator;
}

static bool is_surely(Ternary value, bool truth) {
    return value.is_known && value.scalar.integer == truth;
}

// An `and` or an `or` may be known even though one of its operands is not.
static Ternary apply(const ProofTerm *term, const Ternary *values) {
    Ternary left = values[term->operands[0]->id];
    Ternary right = values[term->operands[term->operand_count - 1]->id];
    IrFolded folded =
        term_fold(term, left.is_known ? &left.scalar : NULL, right.is_known ? &right.scalar : NULL);
    if (folded.kind == IR_FOLDS_TO_LEFT || folded.kind == IR_FOLDS_TO_RIGHT) {
        return folded.kind == IR_FOLDS_TO_LEFT ? left : right;
    }
    return (Ternary){folded.scalar, folded.kind == IR_FOLDS_TO_SCALAR};
}

static Ternary evaluate(const ProofTerm *term, const Ternary *values, const IrScalar *inputs) {
    switch (term->kind) {
    case PROOF_CONSTANT:
        return (Ternary){term->scalar, true};
    case PROOF_INPUT:
        return (Ternary){inputs[term->id], true};
    case PROOF_REGISTER:
        return values[term->id];
    case PROOF_OPERATOR:
        return apply(term, values);
    case PROOF_SELECT: {
        Ternary condition = values[term->operands[0]->id];
        const ProofTerm *chosen = term->operands[condition.scalar.integer ? 1 : 2];
        return condition.is_known ? values[chosen->id] : (Ternary){0};
    }
    case PROOF_EXTERNAL:
        break;
    }
    return (Ternary){0};
}

StepResult evaluator_step(const Evaluator *evaluator, const Ternary *state, const IrScalar *inputs,
                          Ternary *next) {
    Ternary *values = evaluator->values;
    FOR_EACH (reg, evaluator->registers) {
        values[reg->id] = state[reg_index];
    }
    FOR_EACH (term, evaluator->cone) {
        values[term->id] = evaluate(term, values, inputs);
    }
    FOR_EACH (reg, evaluator->registers) {
        next[reg_index] = values[reg->next->id];
    }
    if (!is_surely(values[evaluator->claim.assumption->id], true)) {
        return STEP_FORBIDDEN;
    }
    return is_surely(values[evaluator->claim.failure->id], true) ? STEP_FAILED : STEP_PASSED;
}

bool evaluator_refutes(Arena *arena, const Evaluator *evaluator, Stimulus stimulus) {
    Ternary *next = NEW_ARRAY(arena, Ternary, evaluator->registers.count);
    StepResult result = STEP_PASSED;
    for (size_t i = 0; i < stimulus.count && result != STEP_FORBIDDEN; i++) {
        result =
            evaluator_step(evaluator, i == 0 ? evaluator->initial : next, stimulus.items[i], next);
    }
    return result == STEP_FAILED;
}
