#include "proof/always/evaluator.h"

Evaluator evaluator_create(Arena *arena, Claim claim) {
    const TermTable *table = &claim.model->table;
    Evaluator evaluator = {
        .claim = claim,
        .cone = term_cone(arena, table, claim_roots(arena, claim)),
        .readings = NEW_ARRAY(arena, Reading, table->all.count),
    };
    evaluator.initial = NEW_ARRAY(arena, Reading, evaluator.cone.count);
    FOR_EACH (term, evaluator.cone) {
        if (term->kind == PROOF_REGISTER) {
            evaluator.initial[evaluator.registers.count] = (Reading){term->scalar, true};
            PUSH(arena, evaluator.registers, term);
        }
    }
    return evaluator;
}

static bool is_surely(Reading reading, bool truth) {
    return reading.is_known && reading.scalar.integer == truth;
}

static Reading apply(const ProofTerm *term, const Reading *readings) {
    Reading left = readings[term->operands[0]->id];
    Reading right = readings[term->operands[term->operand_count - 1]->id];
    if (left.is_known && right.is_known) {
        const IrType *type = term->operands[0]->type;
        return (Reading){operator_apply(term->op, type, term->type, left.scalar, right.scalar),
                         true};
    }
    Reading known = left.is_known ? left : right;
    bool is_decided =
        (term->op == OP_AND || term->op == OP_OR) && is_surely(known, term->op == OP_OR);
    return is_decided ? known : (Reading){0};
}

static Reading evaluate(const ProofTerm *term, const Reading *readings, const Scalar *inputs) {
    switch (term->kind) {
    case PROOF_CONSTANT:
        return (Reading){term->scalar, true};
    case PROOF_INPUT:
        return (Reading){inputs[term->id], true};
    case PROOF_REGISTER:
        return readings[term->id];
    case PROOF_OPERATOR:
        return apply(term, readings);
    case PROOF_SELECT: {
        Reading condition = readings[term->operands[0]->id];
        const ProofTerm *chosen = term->operands[condition.scalar.integer ? 1 : 2];
        return condition.is_known ? readings[chosen->id] : (Reading){0};
    }
    case PROOF_EXTERNAL:
        break;
    }
    return (Reading){0};
}

StepResult evaluator_step(const Evaluator *evaluator, const Reading *state, const Scalar *inputs,
                          Reading *next) {
    Reading *readings = evaluator->readings;
    FOR_EACH (reg, evaluator->registers) {
        readings[reg->id] = state[reg_index];
    }
    FOR_EACH (term, evaluator->cone) {
        readings[term->id] = evaluate(term, readings, inputs);
    }
    FOR_EACH (reg, evaluator->registers) {
        next[reg_index] = readings[reg->next->id];
    }
    if (!is_surely(readings[evaluator->claim.assumption->id], true)) {
        return STEP_FORBIDDEN;
    }
    return is_surely(readings[evaluator->claim.failure->id], true) ? STEP_FAILED : STEP_PASSED;
}

bool evaluator_refutes(Arena *arena, const Evaluator *evaluator, Stimulus stimulus) {
    Reading *next = NEW_ARRAY(arena, Reading, evaluator->registers.count);
    StepResult result = STEP_PASSED;
    for (size_t i = 0; i < stimulus.count && result != STEP_FORBIDDEN; i++) {
        result =
            evaluator_step(evaluator, i == 0 ? evaluator->initial : next, stimulus.items[i], next);
    }
    return result == STEP_FAILED;
}
