// The questions that can be asked of one value. Most are answered from the table of kinds.
#include "ir/ir.h"

IrOperandRole ir_operand_role(const IrValue *value, uint32_t index) {
    const IrKindInfo *info = &ir_kinds[value->kind];
    return info->roles[info->operand_count == IR_VARIADIC && index > 0 ? 1 : index];
}

bool ir_is_delay(const IrValue *value) {
    return ir_operand_role(value, 1) == IR_OPERAND_NEXT;
}

uint32_t ir_instant_operand_count(const IrValue *value) {
    return ir_is_delay(value) ? 1 : value->operand_count;
}

uint32_t ir_fewest_operands(const IrValue *value) {
    if (ir_kinds[value->kind].operand_count != IR_VARIADIC) {
        return (uint32_t)ir_kinds[value->kind].operand_count;
    }
    if (ir_is_call(value)) {
        return (uint32_t)value->callee->inputs.count;
    }
    if (ir_has_trait(value, IR_USES_OP)) {
        return ir_operator_info(value->op)->operand_count;
    }
    return ir_has_trait(value, IR_IS_CONSTRUCTOR) ? ir_type_part_count(value->type) : 1;
}

static const IrType *part_type(const IrType *type, uint32_t index) {
    return index < ir_type_part_count(type) ? ir_type_part(type, index) : NULL;
}

const IrType *ir_implied_type(const IrValue *value, uint32_t index) {
    if (index >= ir_fewest_operands(value) && value->kind != IR_MERGE) {
        return NULL;
    }
    IrOperandRole role = ir_operand_role(value, index);
    if (role != IR_OPERAND_OTHER) {
        bool is_alike =
            role == IR_OPERAND_SAME || role == IR_OPERAND_ARM || role == IR_OPERAND_NEXT;
        return is_alike ? value->type : NULL;
    }
    if (ir_has_trait(value, IR_USES_OP)) {
        const IrValue *other = value->operand_count == 2 ? value->operands[1 - index] : NULL;
        if (ir_operator_info(value->op)->gives == GIVES_SAME) {
            return value->type;
        }
        return other && !ir_has_trait(other, IR_IS_LITERAL) ? other->type : NULL;
    }
    if (ir_has_trait(value, IR_WRITES_PART)) {
        return part_type(value->type, ir_has_trait(value, IR_USES_INDEX) ? value->index : 0);
    }
    if (ir_is_call(value) && !ir_is_per_iteration(value, index)) {
        return value->callee->inputs.items[index].value->type;
    }
    return ir_has_trait(value, IR_IS_CONSTRUCTOR) ? part_type(value->type, index) : NULL;
}

bool ir_may_have_state(const IrValue *value) {
    return ir_has_trait(value, IR_IS_STATEFUL | IR_IS_CALL);
}

bool ir_has_state(const IrValue *value) {
    return ir_has_trait(value, IR_IS_STATEFUL) || (ir_is_call(value) && value->callee->has_state);
}

bool ir_has_effects(const IrValue *value) {
    return ir_has_trait(value, IR_IS_EFFECT) || (ir_is_call(value) && value->callee->has_effects);
}

bool ir_is_pure(const IrValue *value) {
    if (ir_is_call(value)) {
        return !ir_has_state(value) && !ir_has_effects(value);
    }
    return ir_has_trait(value, IR_IS_PURE);
}

bool ir_calls_body(const IrValue *value) {
    return ir_is_call(value) && value->callee->linkage == IR_DEFINED;
}

uint32_t ir_iteration_count(const IrValue *call) {
    return call->kind == IR_LOOP ? call->iterations : 1;
}

bool ir_is_per_iteration(const IrValue *value, size_t port) {
    return value->kind == IR_LOOP && port >= value->accumulators;
}

IrValue *ir_producing_loop(const IrValue *value) {
    return value->kind == IR_RESULT && value->operands[0]->kind == IR_LOOP ? value->operands[0]
                                                                           : NULL;
}

uint32_t ir_arm_case(const IrValue *choice, uint32_t index) {
    return choice->kind == IR_MERGE ? index - 1 : 2 - index;
}

uint32_t ir_slice_cell(const IrValue *slice, uint32_t index) {
    return slice->index + (index * (uint32_t)slice->stride);
}

bool ir_is_constant(const IrValue *value) {
    if (!ir_has_trait(value, IR_IS_CONSTRUCTOR)) {
        return ir_has_trait(value, IR_IS_LITERAL);
    }
    FOR_EACH (operand, ir_operands(value)) {
        if (!operand || !ir_is_constant(operand)) {
            return false;
        }
    }
    return true;
}

bool ir_is_first_step_flag(const IrValue *value) {
    return value->kind == IR_REGISTER && value->type->kind == IR_TYPE_BOOL &&
           value->operands[0]->kind == IR_CONSTANT && value->operands[1]->kind == IR_CONSTANT &&
           value->operands[0]->scalar.integer != value->operands[1]->scalar.integer;
}

IrPart ir_part_source(const IrValue *whole, uint32_t index) {
    IrValue *const *operands = whole->operands;
    switch (whole->kind) {
    case IR_SAMPLE:
        return (IrPart){operands[0], .index = index};
    case IR_BUILD:
        return (IrPart){operands[index], .is_whole = true};
    case IR_REPEAT:
        return (IrPart){operands[0], .is_whole = true};
    case IR_INSERT:
        return index == whole->index ? (IrPart){operands[1], .is_whole = true}
                                     : (IrPart){operands[0], .index = index};
    case IR_SLICE:
        return (IrPart){operands[0], .index = ir_slice_cell(whole, index)};
    case IR_CONCAT:
        for (; index >= (*operands)->type->length; operands++) {
            index -= (*operands)->type->length;
        }
        return (IrPart){*operands, .index = index};
    case IR_SELECT: // these depend on a scalar or a call as well
    case IR_MERGE:
    case IR_SEQUENCE:
    case IR_UPDATE:
    case IR_INDEX:
    case IR_EXTRACT:  // this would be a part of a part
    case IR_CONSTANT: // and these copy nothing
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_INPUT:
    case IR_OPERATOR:
    case IR_REGISTER:
    case IR_CALL:
    case IR_LOOP:
    case IR_RESULT:
    case IR_RESTART:
    case IR_ASSERT:
        break;
    }
    return (IrPart){0};
}
