// Tries reachability on the control alone, then with the integers too; each in both directions, and
// all on a small budget before the full one. If that settles nothing, it searches among likely
// numbers. No analysis is trusted to refute: a counterexample counts once the interpreter has run
// it.
#include "proof/always/prove.h"

#include "ir/interpreter/interpreter.h"
#include "proof/always/claim.h"

#include <string.h>
#include <sys/param.h>

enum {
    SMALL_BUDGET_DIVISOR = 16
};

typedef struct {
    Arena *arena;
    Evaluator evaluator;
    size_t safe_steps;
    Precision precision; // the coarsest abstraction that is still worth trying
    bool is_exhausted;   // even the finest has failed, so a larger budget cannot help
    Stimulus stimulus;   // from the finest abstraction that failed
} Attempt;

static bool has_integers(const Evaluator *evaluator) {
    FOR_EACH (term, evaluator->cone) {
        if (term->type->kind == IR_TYPE_INTEGER) {
            return true;
        }
    }
    return false;
}

// An abstraction that cannot fail proves the claim. One that fails gives a trace, which refutes the
// claim if the evaluator fails on it too. If not, the trace is spurious, and that abstraction is
// not tried again.
static ProofVerdict try_abstractions(Attempt *attempt, size_t budget) {
    Precision finest = has_integers(&attempt->evaluator) ? KEEP_INTEGERS : KEEP_CONTROL;
    for (int precision = attempt->precision; precision <= (int)finest && !attempt->is_exhausted;
         precision++) {
        Reach reach = {.end = REACH_SPENT};
        for (int direction = FORWARDS; direction <= BACKWARDS && reach.end == REACH_SPENT;
             direction++) {
            reach = reach_failure(attempt->arena, attempt->evaluator.claim, (Precision)precision,
                                  (Direction)direction, budget);
            attempt->safe_steps = MAX(attempt->safe_steps, reach.safe_steps);
        }
        if (reach.end == REACH_NEVER) {
            return VERDICT_PROVED;
        }
        if (reach.end == REACH_FOUND) {
            attempt->stimulus = reach.stimulus;
            attempt->precision = finest;
            attempt->is_exhausted = precision == (int)finest;
            if (evaluator_refutes(attempt->arena, &attempt->evaluator, reach.stimulus)) {
                return VERDICT_REFUTED;
            }
        }
    }
    return VERDICT_UNKNOWN;
}

static ProofVerdict decide(Attempt *attempt, size_t budget) {
    ProofVerdict verdict = try_abstractions(attempt, budget / SMALL_BUDGET_DIVISOR);
    if (verdict == VERDICT_UNKNOWN) {
        verdict = try_abstractions(attempt, budget);
    }
    if (verdict != VERDICT_UNKNOWN) {
        return verdict;
    }
    Stimulus found = search_failure(attempt->arena, &attempt->evaluator, attempt->stimulus,
                                    attempt->safe_steps, budget);
    if (found.count == 0) {
        return VERDICT_UNKNOWN;
    }
    attempt->stimulus = found;
    return VERDICT_REFUTED;
}

// Whether the leaf is present at that step, and is false or nil.
static bool is_violated(const IrLeaf *claimed, ProofStep step, bool *is_nil) {
    *is_nil = step.is_nil[claimed->offset];
    bool is_true = step.bytes[claimed->offset] && !*is_nil;
    for (const IrGuard *guard = claimed->guard; guard; guard = guard->outer) {
        if (memcmp(step.bytes + guard->offset, &guard->value, guard->size) != 0) {
            return false;
        }
        *is_nil |= step.is_nil[guard->offset];
    }
    return !is_true;
}

// Runs the counterexample in the interpreter, keeps its rows, and says whether it does violate the
// claim. Externals give zero here, since the evaluator has shown that their results do not matter.
static bool replay(const Attempt *attempt, const IrLeaf *claimed, size_t input_offset,
                   Proof *proof) {
    Arena *arena = attempt->arena;
    const ProofModel *model = attempt->evaluator.claim.model;
    IrInterface interface = ir_interface(model->program->main);
    size_t size = input_offset + interface.inputs->size;
    IrInterpreter *interpreter =
        ir_interpreter_create(arena, model->program, (IrInterpreterExternals){0});
    FOR_EACH (inputs, attempt->stimulus) {
        ProofStep row = {arena_allocate(arena, size, 1), NEW_ARRAY(arena, bool, size)};
        FOR_EACH (input, model->inputs) {
            if (input->type->kind != IR_TYPE_OPAQUE) {
                ir_store_scalar(input->type, row.bytes + input_offset + input->offset,
                                inputs[input_index]);
            }
        }
        IrStepReport report = ir_interpreter_step(interpreter, row.bytes + input_offset, row.bytes);
        if (report.assertion_failed || report.is_too_deep) {
            return false;
        }
        memcpy(row.is_nil, report.is_nil, interface.outputs->size);
        PUSH(arena, proof->rows, row);
    }
    return is_violated(claimed, LAST(proof->rows), &proof->ends_in_nil);
}

// Finds whether a proof needs the assertions, and if so whether it is vacuous.
static void check_vacuity(Arena *arena, ProofModel *model, Claim claim, size_t budget,
                          Proof *proof) {
    Claim unassumed = {model, claim.failure, term_bool(&model->table, true)};
    if (claim.assumption == unassumed.assumption) {
        return;
    }
    Attempt attempt = {arena, evaluator_create(arena, unassumed), .precision = KEEP_CONTROL};
    proof->needs_assertions = try_abstractions(&attempt, budget) != VERDICT_PROVED;
    proof->is_vacuous = proof->needs_assertions && (reach_is_vacuous(claim, KEEP_CONTROL, budget) ||
                                                    reach_is_vacuous(claim, KEEP_INTEGERS, budget));
}

static ProofTerms abstracted_terms(const Attempt *attempt) {
    Precision precision = attempt->is_exhausted ? attempt->precision : KEEP_CONTROL;
    Claim claim = attempt->evaluator.claim;
    VariableOrder variables = system_order_variables(attempt->arena, &claim.model->table,
                                                     claim_roots(attempt->arena, claim), precision);
    ProofTerms terms = {0};
    FOR_EACH (variable, variables.all) {
        if (system_abstracts(variable.term, precision)) {
            PUSH(attempt->arena, terms, variable.term);
        }
    }
    return terms;
}

Proof proof_of_always(Arena *arena, ProofModel *model, const IrLeaf *claimed, size_t input_offset,
                      size_t budget) {
    TermTable *table = &model->table;
    LeafTerms leaf = model_output(model, claimed);
    ProofTerm *is_not_true = term_or(table, term_not(table, leaf.value), leaf.is_nil);
    Claim claim = {model, term_and(table, model_presence(model, claimed), is_not_true),
                   model->assumption};
    Attempt attempt = {arena, evaluator_create(arena, claim), .precision = KEEP_CONTROL};
    Proof proof = {.verdict = decide(&attempt, budget)};
    proof.safe_steps = attempt.safe_steps;
    if (proof.verdict == VERDICT_REFUTED && !replay(&attempt, claimed, input_offset, &proof)) {
        proof.verdict = VERDICT_UNKNOWN;
    }
    if (proof.verdict == VERDICT_PROVED) {
        check_vacuity(arena, model, claim, budget / SMALL_BUDGET_DIVISOR, &proof);
    }
    if (proof.verdict == VERDICT_UNKNOWN) {
        proof.is_spent = !attempt.is_exhausted;
        proof.abstracted = abstracted_terms(&attempt);
    }
    return proof;
}
