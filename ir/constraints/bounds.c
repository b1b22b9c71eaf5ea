// Finds bounds by pattern. A bound is a comparison of a constant with an input, or with a part of
// one, that is judged at every step where the input is present. Both are followed through records,
// arrays and calls.
#include "ir/constraints/constraints.h"

#include "ir/dependencies.h"
#include "ir/expand.h"
#include "ir/interface.h"

#include <math.h>

enum {
    MOST_INSTANCES = 1 << 20 // of called nodes, to look into
};

typedef struct Frame Frame;

// Where a value comes from: the main node's inputs, or a value of some instance, or neither.
typedef struct {
    const IrVariable *input;
    uint64_t offset;
    const IrValue *value;
    const Frame *frame;
} Origin;

// An instance of a node. That of the main node has no clock.
struct Frame {
    const Origin *inputs;
    const IrClock *clock; // the main node's, at whose ticks it steps
};

typedef struct {
    Arena *arena;
    IrBounds bounds;
    PointerMap conditions; // of each called node
    size_t instance_count;
} Finder;

static Origin origin_of(const Frame *frame, const IrValue *value);

static Origin part_of(Origin whole, const IrType *type, uint32_t index) {
    if (whole.input) {
        whole.offset += ir_type_part_offset(type, index);
        return whole;
    }
    if (whole.value && ir_has_trait(whole.value, IR_IS_CONSTRUCTOR)) {
        return origin_of(whole.frame, ir_part_source(whole.value, index).value);
    }
    return (Origin){0};
}

static Origin origin_of(const Frame *frame, const IrValue *value) {
    if (value->kind == IR_INPUT) {
        return frame->inputs[value->index];
    }
    if (value->kind == IR_SAMPLE) {
        return origin_of(frame, value->operands[0]);
    }
    if (value->kind == IR_EXTRACT) {
        const IrValue *whole = value->operands[0];
        return part_of(origin_of(frame, whole), whole->type, value->index);
    }
    return (Origin){.value = value, .frame = frame};
}

// The main node's clock that has the same ticks, or NULL if it is not known to have one.
static const IrClock *main_clock(const Frame *frame, const IrClock *clock) {
    if (!frame->clock) {
        return clock;
    }
    return clock->parent ? NULL : frame->clock;
}

static long double number_of(const IrValue *constant) {
    const IrType *type = constant->type;
    IrScalar scalar = constant->scalar;
    if (type->kind == IR_TYPE_FLOAT) {
        return scalar.real;
    }
    return type->is_signed ? (long double)scalar.integer : (long double)(uint64_t)scalar.integer;
}

// Reads the comparison as one of its operand `side` with the other. Inputs are never NaN, so the
// opposite of `<` is `>=`.
static bool take_bound(Finder *finder, const Frame *frame, IrCondition condition, uint32_t side) {
    const IrValue *comparison = condition.value;
    Origin subject = origin_of(frame, comparison->operands[side]);
    const IrValue *constant = origin_of(frame, comparison->operands[1 - side]).value;
    const IrClock *clock = main_clock(frame, condition.assertion->clock);
    if (!subject.input || !constant || constant->kind != IR_CONSTANT || !clock ||
        (clock->parent && clock != subject.input->clock) || !isfinite(number_of(constant))) {
        return false;
    }
    IrOperator op = comparison->op;
    IrBound bound = {.offset = subject.offset, .limit = number_of(constant)};
    if (op == (condition.wanted ? OP_EQUAL : OP_NOT_EQUAL)) { // it is both bounds at once
        PUSH(finder->arena, finder->bounds, bound);
        bound.is_upper = true;
    } else if (op == OP_LESS || op == OP_LESS_EQUAL || op == OP_GREATER || op == OP_GREATER_EQUAL) {
        bool is_left_less = (op == OP_LESS || op == OP_LESS_EQUAL) == condition.wanted;
        bound.is_upper = is_left_less == (side == 0);
        bound.is_strict = (op == OP_LESS || op == OP_GREATER) == condition.wanted;
    } else {
        return false;
    }
    PUSH(finder->arena, finder->bounds, bound);
    return true;
}

static bool take_bounds(Finder *finder, const Frame *frame, IrCondition condition) {
    const IrValue *value = condition.value;
    if (value->kind != IR_OPERATOR || value->operand_count != 2) {
        return false;
    }
    IrTypeKind kind = value->operands[0]->type->kind;
    return (kind == IR_TYPE_INTEGER || kind == IR_TYPE_FLOAT) &&
           (take_bound(finder, frame, condition, 0) || take_bound(finder, frame, condition, 1));
}

static void visit_calls(Finder *finder, const Frame *frame, const IrNode *node);

// Takes the bounds that one call, or one iteration of a loop, asserts. An accumulator has no
// origin.
static void visit_instance(Finder *finder, const Frame *caller, const IrValue *call,
                           uint32_t iteration) {
    Origin *inputs = NEW_ARRAY(finder->arena, Origin, call->operand_count);
    for (uint32_t i = 0; i < call->operand_count; i++) {
        const IrValue *argument = call->operands[i];
        if (call->kind == IR_CALL) {
            inputs[i] = origin_of(caller, argument);
        } else if (i >= call->accumulators) {
            inputs[i] = part_of(origin_of(caller, argument), argument->type, iteration);
        }
    }
    IrConditions *conditions = pointer_map_get(&finder->conditions, call->callee);
    if (!conditions) {
        conditions = NEW(finder->arena, IrConditions);
        *conditions = ir_conditions(call->callee);
        pointer_map_put(finder->arena, &finder->conditions, call->callee, conditions);
    }
    Frame frame = {inputs, main_clock(caller, call->clock)};
    FOR_EACH (condition, *conditions) {
        take_bounds(finder, &frame, condition);
    }
    visit_calls(finder, &frame, call->callee);
}

static void visit_calls(Finder *finder, const Frame *frame, const IrNode *node) {
    FOR_EACH (value, node->values) {
        if (!ir_can_expand(value) || !ir_has_effects(value) || !main_clock(frame, value->clock)) {
            continue;
        }
        uint32_t count = ir_iteration_count(value);
        for (uint32_t i = 0; i < count && finder->instance_count < MOST_INSTANCES; i++) {
            finder->instance_count++;
            visit_instance(finder, frame, value, i);
        }
    }
}

IrBounds ir_take_bounds(const IrNode *node, IrConditions *conditions) {
    Finder finder = {.arena = node->program->arena};
    const IrType *record = ir_interface(node).inputs;
    Origin *inputs = NEW_ARRAY(finder.arena, Origin, node->inputs.count);
    for (uint32_t i = 0; i < node->inputs.count; i++) {
        inputs[i] =
            (Origin){.input = &node->inputs.items[i], .offset = ir_type_part_offset(record, i)};
    }
    Frame frame = {.inputs = inputs};
    IrConditions others = {0};
    FOR_EACH (condition, *conditions) {
        if (!take_bounds(&finder, &frame, condition)) {
            PUSH(finder.arena, others, condition);
        }
    }
    *conditions = others;
    visit_calls(&finder, &frame, node);
    return finder.bounds;
}
