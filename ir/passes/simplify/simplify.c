// Value numbering, with constant folding and algebraic laws applied to each value on the way. The
// tree of clocks plays the part of the dominator tree: a value is shared with an equal one on a
// faster clock, and under `when c`, c is true and a merge on c is one arm.
//
// Since clocks are interned, two whose selectors become one value become one clock, and so do those
// on a selector and on a re-encoding of it. The pass ends by removing dead code.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/passes/common/patterns.h"
#include "ir/passes/common/rewrite.h"
#include "ir/passes/simplify/laws.h"

// How far up the clock tree a search goes, so that deep nesting costs no more than linear time.
enum {
    LONGEST_CLIMB = 32
};

struct Simplifier {
    IrNode *node;
    Arena *scratch;
    BytesMap shared;
    VECTOR(uint64_t) key;
};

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

// Returns an equal value on the same clock or a faster one. If there is none, it records this one.
static IrValue *share(Simplifier *simplifier, IrValue *value) {
    if (!ir_is_pure(value)) {
        return value;
    }
    Arena *scratch = simplifier->scratch;
    simplifier->key.count = 0;
    PUSH(scratch, simplifier->key, 0); // the clock
    PUSH(scratch, simplifier->key, value->kind);
    PUSH(scratch, simplifier->key,
         ir_is_call(value) ? (uintptr_t)value->callee : (uintptr_t)value->type);
    PUSH(scratch, simplifier->key, value_details(value));
    FOR_EACH (operand, ir_operands(value)) {
        PUSH(scratch, simplifier->key, operand->id);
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
static IrValue *normalise_selector(IrNode *node, IrValue *merge) {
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

// Returns an equal value that is available on its clock: itself if no law applies, one that
// existed, or a new one whose operands are simplified.
static IrValue *apply_laws(const LawContext *context, IrValue *value) {
    IrPlace place = context->place;
    IrValue *const *operands = value->operands;
    switch (value->kind) {
    case IR_NIL:
        if (is_discrete(value->type) || value->type->kind == IR_TYPE_FLOAT) {
            return ir_constant(place, value->type, (IrScalar){0});
        }
        return value;
    case IR_SAMPLE:
        return operands[0];
    case IR_OPERATOR:
        return simplify_operator(context, value);
    case IR_SELECT:
        return simplify_select(context, value);
    case IR_MERGE:
        return simplify_merge(context, value);
    case IR_SEQUENCE:
        return ir_is_constant(operands[0]) ? operands[1] : value;
    case IR_BUILD:
        return simplify_build(value);
    case IR_EXTRACT:
        return simplify_extract(place, value);
    case IR_INSERT:
        return simplify_insert(place, value);
    case IR_INDEX:
    case IR_UPDATE:
        return simplify_dynamic_index(place, value);
    case IR_SLICE:
        return simplify_slice(place, value);
    case IR_CONCAT:
        return value->operand_count == 1 ? operands[0] : value;
    case IR_ASSERT:
        return equals_constant(operands[0], 1) ? operands[0] : value;
    case IR_CONSTANT:
    case IR_UNDEFINED:
    case IR_INPUT:
    case IR_REPEAT:
    case IR_REGISTER:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESULT:
    case IR_RESTART:
        break;
    }
    return value;
}

static IrValue *simplify_value(void *context, IrValue *value) {
    Simplifier *simplifier = context;
    IrNode *node = simplifier->node;
    IrValue *arm = value->kind == IR_MERGE ? normalise_selector(node, value) : NULL;
    if (arm) {
        return arm;
    }
    for (;;) {
        size_t first_new = node->values.count;
        IrValue *folded = apply_laws(&(LawContext){ir_place_of(node, value), simplifier}, value);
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

IrValue *simplify_new(const LawContext *context, IrValue *value) {
    return simplify_value(context->simplifier, value);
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
            return share(simplifier, ir_integer(place, value->type, when));
        }
        if (!ir_has_trait(value, IR_IS_CHOICE) || !is_known(value->operands[0], clock, &when)) {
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

// Skips the samples before each register's next value. Next values are otherwise rewritten last,
// which is too late for the laws to recognise a first-step flag.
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

void simplify_node(IrNode *node, const IrPipelineOptions *options) {
    Simplifier simplifier = {.node = node, .scratch = arena_create()};
    expose_flags(node);
    rewrite_node(node, (RewriteRules){&simplifier, simplify_read, simplify_clock, simplify_value});
    arena_destroy(simplifier.scratch);
    remove_dead_code(node, options);
}
