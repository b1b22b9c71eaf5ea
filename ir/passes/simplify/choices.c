// The laws of selects and merges: one that has no real choice goes, one on bools becomes logic, and
// a merge that needs no branch becomes a select.
#include "ir/passes/simplify/laws.h"

#include "ir/passes/common/patterns.h"

static IrValue *negated(const LawContext *context, IrValue *value) {
    return simplify_new(context, ir_unary(context->place, OP_NOT, value));
}

static IrValue *arm_under(IrValue *arm, const IrValue *condition, bool truth) {
    return arm->kind == IR_SELECT && arm->operands[0] == condition ? arm_for(arm, truth) : arm;
}

// An arrow stays a select, which is how the passes on registers know it.
static IrValue *simplify_bool_select(const LawContext *context, IrValue *value) {
    IrPlace place = context->place;
    IrValue *condition = value->operands[0];
    IrValue *if_true = value->operands[1];
    IrValue *if_false = value->operands[2];
    bool gives_true = equals_constant(if_true, 1) || if_true == condition;
    bool gives_false = equals_constant(if_false, 0) || if_false == condition;
    if (is_arrow_flag(condition) && if_false->kind != IR_CONSTANT) {
        return value;
    }
    if (gives_true) {
        return ir_binary(place, OP_OR, condition, if_false);
    }
    if (gives_false) {
        return ir_binary(place, OP_AND, condition, if_true);
    }
    if (equals_constant(if_true, 0)) {
        return ir_binary(place, OP_AND, negated(context, condition), if_false);
    }
    if (equals_constant(if_false, 1)) {
        return ir_binary(place, OP_OR, negated(context, condition), if_true);
    }
    if (is_operator(if_true, OP_NOT) && if_true->operands[0] == if_false) {
        return ir_binary(place, OP_XOR, condition, if_false);
    }
    return value;
}

// `if a then x else if b then x else y` is `if a or b then x else y`, and likewise with `and`.
static IrValue *join_selects(const LawContext *context, IrValue *value, bool side) {
    IrValue *condition = value->operands[0];
    IrValue *common = arm_for(value, !side);
    const IrValue *inner = arm_for(value, side);
    if (inner->kind != IR_SELECT || arm_for(inner, !side) != common || is_arrow_flag(condition) ||
        is_arrow_flag(inner->operands[0])) {
        return value;
    }
    IrValue *both = ir_binary(context->place, side ? OP_AND : OP_OR, condition, inner->operands[0]);
    return ir_select(context->place, simplify_new(context, both), inner->operands[1],
                     inner->operands[2]);
}

IrValue *simplify_select(const LawContext *context, IrValue *value) {
    IrValue *condition = value->operands[0];
    IrValue *if_true = arm_under(value->operands[1], condition, true);
    IrValue *if_false = arm_under(value->operands[2], condition, false);
    if (equals_constant(condition, 1) || if_true == if_false || if_false->kind == IR_UNDEFINED) {
        return if_true;
    }
    if (equals_constant(condition, 0) || if_true->kind == IR_UNDEFINED) {
        return if_false;
    }
    if (is_operator(condition, OP_NOT)) {
        return ir_select(context->place, condition->operands[0], if_false, if_true);
    }
    value->operands[1] = if_true;
    value->operands[2] = if_false;
    if (value->type->kind == IR_TYPE_BOOL) {
        return simplify_bool_select(context, value);
    }
    IrValue *joined = join_selects(context, value, false);
    return joined == value ? join_selects(context, value, true) : joined;
}

static bool repeats_selector(const IrValue *merge) {
    FOR_EACH (arm, ir_arms(merge)) {
        if (!equals_constant(arm, (int64_t)arm_index) && arm->kind != IR_UNDEFINED) {
            return false;
        }
    }
    return merge->type == merge->operands[0]->type;
}

// A merge whose arms need no slower clock needs no branch either. One of constant bools stays a
// merge rather than a comparison: it costs less inside the switch that is there anyway.
IrValue *simplify_merge(const LawContext *context, IrValue *value) {
    IrValue *selector = value->operands[0];
    IrValue *common = value->operands[1];
    bool are_equal = true;
    FOR_EACH (arm, ir_arms(value)) {
        if (arm->clock->depth > value->clock->depth) {
            return value;
        }
        common = common->kind == IR_UNDEFINED ? arm : common;
        are_equal &= arm == common || arm->kind == IR_UNDEFINED;
    }
    if (are_equal) {
        return common;
    }
    if (repeats_selector(value)) {
        return selector;
    }
    if (selector->type->kind == IR_TYPE_BOOL) {
        return ir_select(context->place, selector, value->operands[2], value->operands[1]);
    }
    return value;
}
