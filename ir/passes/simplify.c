// Folds each value (see fold/), shares those that are equal, and uses what a clock tells: under
// `when c`, c is true and a merge on c is one arm. Since clocks are interned, two whose selectors
// become one value become one clock, and so do those on a selector and on a re-encoding of it. It
// ends by removing dead code.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/passes/common/rewrite.h"
#include "ir/passes/common/shapes.h"
#include "ir/passes/fold/fold.h"

// How far up the clock tree a search goes, so that deep nesting costs no more than linear time.
enum {
    LONGEST_CLIMB = 32
};

typedef struct {
    IrNode *node;
    Arena *scratch;
    BytesMap shared;
    VECTOR(uint64_t) key;
} Simplifier;

// Whether a selector has the same value at every tick of the clock, and which.
static bool is_known(const IrValue *selector, const IrClock *clock, uint32_t *when) {
    if (selector->kind == IR_CONSTANT) {
        *when = (uint32_t)selector->scalar.integer;
        return true;
    }
    const IrValue *origin = case_origin(selector);
    uint32_t depth = (origin ? origin : selector)->clock->depth;
    for (int step = 0; step < LONGEST_CLIMB && clock->depth > depth; step++) {
        if (clock->selector == selector || clock->selector == origin) {
            *when = clock->selector == origin ? case_image(selector, clock->when) : clock->when;
            return true;
        }
        clock = clock->parent;
    }
    return false;
}

static bool can_be_shared(const IrValue *value) {
    if (ir_is_call(value)) {
        return !ir_has_state(value) && !ir_has_effects(value);
    }
    return value->kind != IR_REGISTER && value->kind != IR_RESTART && value->kind != IR_ASSERT;
}

// An equal value on the same clock or a faster one, or else the value itself from now on.
static IrValue *share(Simplifier *simplifier, IrValue *value) {
    if (!can_be_shared(value)) {
        return value;
    }
    Arena *scratch = simplifier->scratch;
    simplifier->key.count = 0;
    PUSH(scratch, simplifier->key, 0); // the clock
    PUSH(scratch, simplifier->key, value->kind);
    PUSH(scratch, simplifier->key,
         ir_is_call(value) ? (uintptr_t)value->callee : (uintptr_t)value->type);
    PUSH(scratch, simplifier->key, details_of(value));
    for (uint32_t i = 0; i < value->operand_count; i++) {
        PUSH(scratch, simplifier->key, value->operands[i]->id);
    }
    uint64_t *key = simplifier->key.items;
    size_t size = simplifier->key.count * sizeof *key;
    const IrClock *clock = value->clock;
    int climb = ir_is_call(value) ? 1 : LONGEST_CLIMB; // a result must be on its call's clock
    for (;; clock = clock->parent) {
        key[0] = clock->id;
        IrValue *same = bytes_map_get(&simplifier->shared, key, size);
        if (same) {
            return same;
        }
        if (!clock->parent || --climb == 0) {
            break;
        }
    }
    key[0] = value->clock->id;
    bytes_map_put(scratch, &simplifier->shared, key, size, value);
    return value;
}

// Brings a merge's selector to the form that simplify_clock gives it. Returns the arm that is
// always taken, if there is one.
static IrValue *settle_selector(IrNode *node, IrValue *merge) {
    while (is_reencoding(merge->operands[0])) {
        const IrValue *selector = merge->operands[0];
        IrValue *operands[1 + MOST_CASES] = {case_origin(selector)};
        uint32_t count = ir_type_case_count(operands[0]->type);
        for (uint32_t i = 0; i < count; i++) {
            operands[1 + i] = merge->operands[1 + case_image(selector, i)];
        }
        ir_become(node, merge, IR_MERGE, operands, 1 + count);
    }
    uint32_t when = 0;
    return is_known(merge->operands[0], merge->clock, &when) ? merge->operands[1 + when] : NULL;
}

static IrValue *simplify_value(void *context, IrValue *value) {
    Simplifier *simplifier = context;
    IrNode *node = simplifier->node;
    IrValue *arm = value->kind == IR_MERGE ? settle_selector(node, value) : NULL;
    if (arm) {
        return arm;
    }
    for (;;) {
        size_t first_new = node->values.count;
        IrValue *folded =
            fold(&(Folder){ir_place_of(node, value), simplifier, simplify_value}, value);
        if (folded == value) {
            break;
        }
        if (folded->id < first_new) {
            return folded;
        }
        value = folded;
    }
    if (ir_is_constant(value)) {
        value->clock = ir_base_clock(node);
    }
    return share(simplifier, value);
}

static IrClock *simplify_clock(void *context, IrClock *parent, IrValue *selector, uint32_t when) {
    const Simplifier *simplifier = context;
    for (; is_reencoding(selector); selector = case_origin(selector)) {
        if (!find_case(selector, when, &when)) {
            return NULL;
        }
    }
    uint32_t always = 0;
    if (is_known(selector, parent, &always)) {
        return when == always ? parent : NULL;
    }
    return ir_clock_on(simplifier->node, parent, selector, when);
}

static IrValue *simplify_read(void *context, IrValue *value, IrClock *clock) {
    Simplifier *simplifier = context;
    uint32_t when = 0;
    for (int step = 0; step < LONGEST_CLIMB && value->clock != clock; step++) {
        if (value->kind != IR_CONSTANT && is_known(value, clock, &when)) {
            IrPlace place = ir_place_of(simplifier->node, value);
            return share(simplifier, ir_constant(place, value->type, (Scalar){.integer = when}));
        }
        bool chooses = value->kind == IR_MERGE || value->kind == IR_SELECT;
        if (!chooses || !is_known(value->operands[0], clock, &when)) {
            break;
        }
        IrValue *arm = arm_for(value, when);
        if (!ir_clock_covers(arm->clock, clock)) {
            break;
        }
        value = arm;
    }
    return value;
}

// The next value of a register is rewritten last, but the laws must know a first-step flag at once.
static void expose_flags(const IrNode *node) {
    FOR_EACH (value, node->values) {
        if (value->kind != IR_REGISTER) {
            continue;
        }
        for (int step = 0; step < LONGEST_CLIMB && value->operands[1]->kind == IR_SAMPLE; step++) {
            value->operands[1] = value->operands[1]->operands[0];
        }
    }
}

void simplify(IrNode *node, const PipelineOptions *options) {
    Simplifier simplifier = {.node = node, .scratch = arena_create()};
    expose_flags(node);
    rewrite(node, (Rules){&simplifier, simplify_read, simplify_clock, simplify_value});
    arena_destroy(simplifier.scratch);
    remove_dead_code(node, options);
}
