#include "proof/always/claim.h"

ProofTerms claim_roots(Arena *arena, Claim claim) {
    ProofTerms roots = {0};
    PUSH(arena, roots, claim.failure);
    PUSH(arena, roots, claim.assumption);
    return roots;
}

Scalar *plain_inputs(Arena *arena, const ProofModel *model) {
    Scalar *inputs = NEW_ARRAY(arena, Scalar, model->inputs.count + 1);
    FOR_EACH (input, model->inputs) {
        if (!term_admits(input, inputs[input_index])) {
            inputs[input_index].integer = input->port->low;
        }
    }
    return inputs;
}
