// A randomised beam search over concrete states, repeated with ever wider beams: narrow ones go
// deep, and wide ones shorten what those found. A state is pruned if its control alone shows that
// it cannot fail. Numbers are drawn from around the program's constants and the bounds of
// subranges. The generator is linear congruential with a fixed seed, so the same program gives the
// same trace.
#include "proof/always/claim.h"

enum {
    TRIES_PER_STATE = 24,
    ROUNDS = 6,
    WIDENING = 4,
    TERMS_PER_NODE = 32, // how many terms are evaluated for each node of the budget
    BYTES_PER_NODE = 32,
};

// A state that the search has reached, with the step that led to it.
typedef struct Visit {
    const struct Visit *parent;
    const IrScalar *inputs; // that led here
    const Ternary *state;
} Visit;

typedef VECTOR(const Visit *) Visits;

typedef struct {
    const Evaluator *evaluator;
    Stimulus hint;
    size_t budget;
    ProofTerms inputs;     // those in the cone of influence
    ProofTerms constants;  // the numbers
    const System *control; // NULL if it is too large
    Bdd can_fail;          // the states of the control from which it can fail
    uint64_t random;
} Search;

// One beam search, of one width.
typedef struct {
    Arena *arena;
    size_t width;
    size_t steps_left;
    BytesMap seen;
    Visits layer;     // the states kept for the next depth
    size_t offered;   // how many new states have competed for a place in it
    IrScalar *inputs; // of the step being tried
    Ternary *next;
} Round;

// A number below `count`. It takes the generator's high bits, which are the more random.
static uint64_t draw(Search *search, uint64_t count) {
    search->random = (search->random * UINT64_C(6364136223846793005)) + 1;
    return (search->random >> 32) % count;
}

// Zero or a constant of the program, or a number close to one.
static IrScalar draw_near_constant(Search *search, const IrType *type) {
    static const double offsets[] = {0, 0, 0, 1, -1, 1, -1, 0.5, -0.5, 0x1p-10, -0x1p-10};
    IrScalar base = {0};
    size_t index = draw(search, search->constants.count + 1);
    if (index < search->constants.count) {
        const ProofTerm *constant = search->constants.items[index];
        base = ir_operator_apply(OP_CONVERT, constant->type, type, constant->scalar, base);
    }
    double offset = offsets[draw(search, COUNT_OF(offsets))];
    IrScalar step = type->kind == IR_TYPE_FLOAT ? (IrScalar){.real = offset}
                                                : (IrScalar){.integer = (int64_t)offset};
    return ir_operator_apply(OP_ADD, type, type, base, step);
}

// A number near a constant, at times combined with another or with the input's last value. One that
// is outside the input's subrange is replaced by an end of it.
static IrScalar draw_number(Search *search, const ProofTerm *input, IrScalar before) {
    static const IrOperator mixers[] = {OP_ADD, OP_SUBTRACT, OP_MULTIPLY, OP_DIVIDE};
    const IrType *type = input->type;
    IrScalar number = draw_near_constant(search, type);
    if (draw(search, 3) == 0) {
        IrScalar other = draw(search, 2) ? before : draw_near_constant(search, type);
        IrOperator mixer = mixers[draw(search, COUNT_OF(mixers))];
        number = ir_operator_apply(mixer, type, type, other, number);
    }
    // A counterexample without NaN or infinities is easier to believe.
    if (type->kind == IR_TYPE_FLOAT && !__builtin_isfinite(number.real)) {
        return before;
    }
    if (term_admits(input, number)) {
        return number;
    }
    return ir_integer_wrap(
        type, (uint64_t)(draw(search, 2) ? input->subrange->low : input->subrange->high));
}

// Starts from the last inputs, the hint or the defaults, and redraws a few of them or all.
static void draw_inputs(Search *search, const Visit *from, size_t depth, const IrScalar *defaults,
                        IrScalar *inputs) {
    const IrScalar *bases[] = {defaults, from->inputs, from->inputs};
    if (depth < search->hint.count) {
        bases[2] = search->hint.items[depth];
    }
    const IrScalar *base = bases[draw(search, COUNT_OF(bases))];
    uint64_t odds[] = {1, 3, search->inputs.count + 1};
    uint64_t control_odds = odds[draw(search, COUNT_OF(odds))];
    uint64_t number_odds = odds[draw(search, COUNT_OF(odds))];
    FOR_EACH (input, search->inputs) {
        const IrType *type = input->type;
        IrScalar *value = &inputs[input->id];
        *value = base[input->id];
        if (ir_type_is_finite(type) && draw(search, control_odds) == 0) {
            value->integer = (int64_t)draw(search, ir_type_case_count(type));
        } else if (!ir_type_is_finite(type) && type->kind != IR_TYPE_OPAQUE) {
            IrScalar before = from->inputs[input->id];
            *value = draw(search, number_odds) == 0 ? draw_number(search, input, before) : before;
        }
    }
}

// Whether the state that the evaluator has just computed may lead to a failure. It follows the
// diagram `can_fail` down by the bits of that state. An unknown bit makes the answer yes.
static bool may_fail(const Search *search) {
    const System *control = search->control;
    Bdd rest = search->can_fail;
    for (uint32_t i = 0; control && rest > BDD_TRUE; i++) {
        Level level = control->levels[i];
        if (level.role == LEVEL_CURRENT) {
            Ternary value = search->evaluator->values[level.variable->term->next->id];
            bool truth = ((uint64_t)value.scalar.integer >> level.bit) & 1;
            rest = value.is_known ? bdd_cofactor(control->bdds, rest, i, truth) : BDD_TRUE;
        }
    }
    return rest != BDD_FALSE;
}

static const Visit *record_visit(const Search *search, Round *round, const Visit *parent) {
    const Evaluator *evaluator = search->evaluator;
    size_t input_size = evaluator->claim.model->inputs.count * sizeof(IrScalar);
    size_t state_size = evaluator->registers.count * sizeof(Ternary);
    return MAKE(round->arena, Visit, parent, arena_copy(round->arena, round->inputs, input_size),
                arena_copy(round->arena, round->next, state_size));
}

// Reservoir sampling keeps a uniform sample of the new states in the next layer.
static void offer(Search *search, Round *round, const Visit *parent) {
    size_t size = search->evaluator->registers.count * sizeof(Ternary);
    if (!may_fail(search) || bytes_map_get(&round->seen, round->next, size)) {
        return;
    }
    size_t place =
        round->layer.count < round->width ? round->layer.count : draw(search, round->offered + 1);
    round->offered++;
    if (place >= round->width) {
        return;
    }
    bytes_map_put(round->arena, &round->seen, round->next, size, round);
    if (place == round->layer.count) {
        PUSH(round->arena, round->layer, NULL);
    }
    AT(round->layer, place) = record_visit(search, round, parent);
}

// Returns the last step of a failing trace of at most `longest` steps, or NULL.
static const Visit *run_round(Search *search, Round *round, size_t longest) {
    const Evaluator *evaluator = search->evaluator;
    const IrScalar *defaults = claim_default_inputs(round->arena, evaluator->claim.model);
    PUSH(round->arena, round->layer, MAKE(round->arena, Visit, NULL, defaults, evaluator->initial));
    for (size_t depth = 0; depth < longest && round->layer.count > 0; depth++) {
        Visits layer = round->layer;
        round->layer = (Visits){0};
        round->offered = 0;
        size_t tries = search->inputs.count > 0 ? round->width * TRIES_PER_STATE : 1;
        for (size_t i = 0; i < tries; i++) {
            if (round->steps_left-- == 0 ||
                arena_size(round->arena) > search->budget * BYTES_PER_NODE) {
                return NULL;
            }
            const Visit *from = layer.items[i % layer.count];
            draw_inputs(search, from, depth, defaults, round->inputs);
            StepResult result = evaluator_step(evaluator, from->state, round->inputs, round->next);
            if (result == STEP_FAILED) {
                return record_visit(search, round, from);
            }
            if (result == STEP_PASSED) {
                offer(search, round, from);
            }
        }
    }
    return NULL;
}

static Stimulus stimulus_of(Arena *arena, const ProofModel *model, const Visit *last) {
    size_t count = 0;
    for (const Visit *visit = last; visit->parent; visit = visit->parent) {
        count++;
    }
    Stimulus stimulus = {NEW_ARRAY(arena, IrScalar *, count), count, count};
    for (const Visit *visit = last; visit->parent; visit = visit->parent) {
        stimulus.items[--count] =
            arena_copy(arena, visit->inputs, model->inputs.count * sizeof(IrScalar));
    }
    return stimulus;
}

// Collects the inputs and the constants, and finds the states of the control that can still fail.
static void prepare(Arena *arena, Search *search) {
    Claim claim = search->evaluator->claim;
    FOR_EACH (term, search->evaluator->cone) {
        bool is_number = term->type->kind == IR_TYPE_INTEGER || term->type->kind == IR_TYPE_FLOAT;
        if (term->kind == PROOF_INPUT) {
            PUSH(arena, search->inputs, term);
        } else if (term->kind == PROOF_CONSTANT && is_number) {
            PUSH(arena, search->constants, term);
        }
    }
    const System *control = system_create(arena, &claim.model->table, claim_roots(arena, claim),
                                          KEEP_CONTROL, search->budget / 8);
    if (control) {
        Relation relation = relation_create(control, claim.assumption);
        Bdd failing = relation_enabling(&relation, system_bool(control, claim.failure));
        Bdd can_fail = relation_reachable(&relation, failing, BACKWARDS);
        if (!bdd_is_spent(control->bdds)) {
            search->control = control;
            search->can_fail = can_fail;
        }
    }
}

Stimulus search_failure(Arena *arena, const Evaluator *evaluator, Stimulus hint, size_t safe_steps,
                        size_t budget) {
    Arena *scratch = arena_create();
    const ProofModel *model = evaluator->claim.model;
    Search search = {evaluator, hint, budget, .can_fail = BDD_TRUE};
    prepare(scratch, &search);
    Stimulus best = {0};
    size_t longest = SIZE_MAX;
    // Each round looks only for a trace that is shorter than the best so far.
    for (size_t i = 0, width = 1; i < ROUNDS && longest > safe_steps; i++, width *= WIDENING) {
        Round round = {
            .arena = arena_create(),
            .width = width,
            .steps_left = budget * TERMS_PER_NODE / ROUNDS / evaluator->cone.count,
            .inputs = claim_default_inputs(scratch, model),
            .next = NEW_ARRAY(scratch, Ternary, evaluator->registers.count),
        };
        const Visit *last = run_round(&search, &round, longest);
        if (last) {
            best = stimulus_of(arena, model, last);
            longest = best.count - 1;
        }
        arena_destroy(round.arena);
    }
    arena_destroy(scratch);
    return best;
}
