// Models and verdicts against the interpreter, on seeded random programs.
#include "ir/interpreter/interpreter.h"
#include "proof/always/claim.h"
#include "proof/always/prove.h"
#include "tests/unit/ir/random_program.h"

#include <criterion/criterion.h>

enum {
    STEPS = 24,
    BUDGET = 1 << 14,
};

typedef struct {
    Arena *arena;
    ProofModel *model;
    IrInterpreter *interpreter;
    IrInterface interface;
    RandomSource random;
    unsigned char *inputs;
    unsigned char *outputs;
} Trial;

static Trial trial_create(unsigned seed) {
    Arena *arena = arena_create();
    const IrProgram *program = random_program(arena, seed, seed % 2 == 0);
    IrInterface interface = ir_interface(program->main);
    return (Trial){
        .arena = arena,
        .model = proof_model_create(arena, program, &(IrObservation){0}),
        .interpreter = ir_interpreter_create(arena, program, (IrInterpreterExternals){0}),
        .interface = interface,
        .random = {seed},
        .inputs = arena_allocate(arena, interface.inputs->size, 1),
        .outputs = arena_allocate(arena, interface.outputs->size, 1),
    };
}

static IrStepReport trial_step(Trial *trial) {
    random_fill(&trial->random, trial->interface.inputs, trial->inputs);
    return ir_interpreter_step(trial->interpreter, trial->inputs, trial->outputs);
}

static Evaluator evaluator_of_everything(const Trial *trial) {
    const ProofModel *model = trial->model;
    Evaluator evaluator = {
        .claim = {model, model->assumption, model->assumption},
        .cone = model->table.all,
        .registers = model->registers,
        .values = NEW_ARRAY(trial->arena, Ternary, model->table.all.count),
        .initial = NEW_ARRAY(trial->arena, Ternary, model->registers.count),
    };
    FOR_EACH (reg, model->registers) {
        evaluator.initial[reg_index] = (Ternary){reg->scalar, true};
    }
    return evaluator;
}

static bool step_agrees(Trial *trial, const Evaluator *evaluator) {
    IrStepReport report = trial_step(trial);
    IrScalar *inputs = claim_default_inputs(trial->arena, trial->model);
    FOR_EACH (input, trial->model->inputs) {
        inputs[input_index] = ir_load_scalar(input->type, trial->inputs + input->offset);
    }
    StepResult result = evaluator_step(evaluator, evaluator->initial, inputs, evaluator->initial);
    bool agrees = (result == STEP_FORBIDDEN) == report.assertion_failed;
    FOR_EACH (output, trial->model->outputs) {
        const ProofTerm *value = output.leaf.value;
        uint64_t bytes = 0;
        ir_store_scalar(value->type, &bytes, evaluator->values[value->id].scalar);
        agrees &= same_leaves(value->type, &bytes, trial->outputs + output.offset);
        agrees &= evaluator->values[output.leaf.is_nil->id].scalar.integer ==
                  report.is_nil[output.offset];
    }
    FOR_EACH (term, trial->model->table.all) {
        if (term->type->kind == IR_TYPE_INTEGER && term->needed_bits < term->type->bits) {
            agrees &=
                (uint64_t)evaluator->values[term->id].scalar.integer >> term->needed_bits == 0;
        }
    }
    return agrees;
}

Test(proof, a_model_means_what_the_interpreter_computes) {
    for (unsigned seed = 0; seed < 400; seed++) {
        Trial trial = trial_create(seed);
        Evaluator evaluator = evaluator_of_everything(&trial);
        bool agrees = true;
        for (int step = 0; step < STEPS && agrees; step++) {
            agrees = step_agrees(&trial, &evaluator);
        }
        cr_assert(agrees, "seed %u behaves differently", seed);
        arena_destroy(trial.arena);
    }
}

// The earliest step at which some random run makes the output other than true, or SIZE_MAX.
static size_t first_failure(Trial *trial, size_t offset) {
    size_t first = SIZE_MAX;
    for (int run = 0; run < 16; run++) {
        ir_interpreter_reset(trial->interpreter);
        for (size_t step = 1; step <= STEPS && step < first; step++) {
            IrStepReport report = trial_step(trial);
            if (report.assertion_failed) {
                break;
            }
            first = !trial->outputs[offset] || report.is_nil[offset] ? step : first;
        }
    }
    return first;
}

Test(proof, no_run_contradicts_a_verdict) {
    size_t counts[VERDICT_UNKNOWN + 1] = {0};
    for (unsigned seed = 0; seed < 300; seed++) {
        Trial trial = trial_create(seed);
        FOR_EACH (output, trial.model->outputs) {
            if (output.leaf.value->type->kind != IR_TYPE_BOOL) {
                continue;
            }
            IrLeaf claimed = {.type = output.leaf.value->type, .offset = output.offset};
            Proof proof = proof_of_always(trial.arena, trial.model, &claimed,
                                          trial.interface.outputs->size, BUDGET);
            size_t promised = proof.verdict == VERDICT_PROVED ? STEPS : proof.safe_steps;
            cr_assert_gt(first_failure(&trial, output.offset), promised, "seed %u", seed);
            counts[proof.verdict]++;
        }
        arena_destroy(trial.arena);
    }
    cr_assert_gt(counts[VERDICT_PROVED], 20);
    cr_assert_gt(counts[VERDICT_REFUTED], 10 * counts[VERDICT_UNKNOWN]);
}
