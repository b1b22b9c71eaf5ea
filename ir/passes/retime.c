// Retiming: moves delays past operators, and removes a register that repeats another.
//
//     pre x  beside  k fby x           is the latter, if its own first value is hidden
//     k fby x on c, beside a faster
//     r = k fby merge c (x) (r)        is r
//     pre (x + 1)  beside  pre x       is  pre x + 1, if the initial values agree
//     pre a + pre b                    is  pre (a + b), if nothing else reads the two
//
// It expects a simplified node, and leaves samples behind.
#include "ir/passes/passes.h"

#include "ir/fold.h"
#include "ir/passes/common/patterns.h"

enum {
    DEEPEST_HOLD = 8
};

typedef struct {
    Arena *scratch;
    IrNode *node;
    bool *is_dont_care;
    bool *is_kept;    // another register was replaced by this one
    BytesMap holders; // for a clock, a domain and a value: a register that takes it at each tick
} Retimer;

typedef struct {
    uint32_t clock;
    uint32_t domain;
    uint32_t source;
} Delay;

// The one case in which a merge is not `held`, if there is just one.
static bool find_change(const IrValue *merge, const IrValue *held, uint32_t *when) {
    uint32_t count = 0;
    FOR_EACH (arm, ir_arms(merge)) {
        if (arm != held) {
            *when = (uint32_t)arm_index;
            count++;
        }
    }
    return count == 1;
}

// Records the register as a delay of its next value. If it keeps its value in all arms of a merge
// but one, it is also a delay of that arm, on the arm's clock.
static void note_holder(Retimer *retimer, IrValue *reg) {
    IrClock *clock = reg->clock;
    const IrValue *source = reg->operands[1];
    for (int depth = 0; depth < DEEPEST_HOLD; depth++) {
        Delay delay = {clock->id, reg->domain->id, source->id};
        const IrValue *known = bytes_map_get(&retimer->holders, &delay, sizeof delay);
        if (!known || retimer->is_dont_care[known->id] || clock != reg->clock) {
            bytes_map_put(retimer->scratch, &retimer->holders, &delay, sizeof delay, reg);
        }
        uint32_t when = 0;
        if (source->kind != IR_MERGE || source->clock != clock ||
            !find_change(source, reg, &when)) {
            return;
        }
        clock = ir_clock_on(retimer->node, clock, source->operands[0], when);
        source = arm_for(source, when);
    }
}

// Another register that is `pre source` wherever this one is present.
static IrValue *holder_of(const Retimer *retimer, const IrValue *reg, const IrValue *source) {
    Delay delay = {reg->clock->id, reg->domain->id, source->id};
    IrValue *holder = bytes_map_get(&retimer->holders, &delay, sizeof delay);
    return holder && holder != reg && holder->kind == IR_REGISTER ? holder : NULL;
}

static bool is_same_constant(const IrValue *left, const IrValue *right) {
    return left == right || (left->kind == IR_CONSTANT && right->kind == IR_CONSTANT &&
                             left->scalar.integer == right->scalar.integer);
}

static void replace(const Retimer *retimer, IrValue *reg, const IrValue *holder,
                    IrValue *replacement) {
    retimer->is_dont_care[holder->id] = false;
    retimer->is_kept[holder->id] = true;
    ir_replace(retimer->node, reg, replacement);
}

// An operator on one value that costs less than a load and a store.
static bool is_cheap(const IrValue *value) {
    return is_operator(value, OP_NOT) || is_operator(value, OP_NEGATE) ||
           ((is_operator(value, OP_ADD) || is_operator(value, OP_SUBTRACT)) &&
            value->type->kind == IR_TYPE_INTEGER && value->operands[1]->kind == IR_CONSTANT);
}

// Replaces `pre f(x)` by `f(pre x)`, where f is cheap and some register already holds `pre x`.
static void recompute(const Retimer *retimer, IrValue *reg) {
    const IrValue *next = reg->operands[1];
    IrValue *holder = is_cheap(next) ? holder_of(retimer, reg, next->operands[0]) : NULL;
    if (!holder || holder->operands[0]->kind != IR_CONSTANT ||
        reg->operands[0]->kind != IR_CONSTANT) {
        return;
    }
    IrScalar right = next->operand_count > 1 ? next->operands[1]->scalar : (IrScalar){0};
    IrScalar first = ir_fold_with(next, holder->operands[0]->scalar, right);
    if (retimer->is_dont_care[reg->id] || first.integer == reg->operands[0]->scalar.integer) {
        IrValue *again = ir_clone(ir_place_of(retimer->node, reg), next);
        again->operands[0] = holder;
        again->name = NULL;
        replace(retimer, reg, holder, again);
    }
}

static void remove_repeat(const Retimer *retimer, IrValue *reg) {
    IrValue *holder = holder_of(retimer, reg, reg->operands[1]);
    if (holder && (retimer->is_dont_care[reg->id] ||
                   is_same_constant(holder->operands[0], reg->operands[0]))) {
        replace(retimer, reg, holder, holder);
    } else {
        recompute(retimer, reg);
    }
}

static void remove_repeats(Arena *scratch, IrNode *node) {
    Retimer retimer = {scratch, node, find_dont_care_initials(scratch, node),
                       .is_kept = NEW_ARRAY(scratch, bool, node->values.count)};
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER) {
            note_holder(&retimer, value);
        }
    }
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER && !retimer.is_kept[value->id]) {
            remove_repeat(&retimer, value);
        }
    }
}

// The domain of an operator's registers, if it reads only constants and registers that nothing else
// reads; otherwise NULL. It adds their sizes to `size`.
static IrDomain *domain_of_operands(const uint32_t *uses, const IrValue *value, uint64_t *size) {
    IrDomain *domain = NULL;
    FOR_EACH (operand, ir_operands(value)) {
        if (operand->kind == IR_CONSTANT) {
            continue;
        }
        if (operand->kind != IR_REGISTER || uses[operand->id] > 1 ||
            operand->clock != value->clock || operand->operands[0]->kind != IR_CONSTANT ||
            (domain && domain != operand->domain)) {
            return NULL;
        }
        domain = operand->domain;
        *size += operand->type->size;
    }
    return domain;
}

// Replaces `pre a + pre b` by `pre (a + b)`, if that takes less state.
static void delay_result(IrNode *node, const uint32_t *uses, IrValue *value) {
    uint64_t size = 0;
    IrDomain *domain = domain_of_operands(uses, value, &size);
    if (!domain || size <= value->type->size) {
        return;
    }
    IrPlace place = ir_place_of(node, value);
    IrValue *next = ir_clone(place, value);
    next->name = NULL;
    IrScalar firsts[2] = {0};
    for (uint32_t i = 0; i < value->operand_count; i++) {
        IrValue *operand = value->operands[i];
        bool is_delay = operand->kind == IR_REGISTER;
        firsts[i] = (is_delay ? operand->operands[0] : operand)->scalar;
        next->operands[i] = is_delay ? operand->operands[1] : operand;
    }
    IrScalar first = ir_fold_with(value, firsts[0], firsts[1]);
    IrValue *operands[] = {ir_constant(place, value->type, first), next};
    ir_become(node, value, IR_REGISTER, operands, COUNT_OF(operands));
    value->domain = domain;
}

void retime_registers(IrNode *node, const IrPipelineOptions *options) {
    (void)options;
    Arena *scratch = arena_create();
    remove_repeats(scratch, node);
    const uint32_t *uses = count_uses(scratch, node);
    IrValues values = node->values;
    FOR_EACH (value, values) {
        if (value->kind == IR_OPERATOR) {
            delay_result(node, uses, value);
        }
    }
    arena_destroy(scratch);
}
