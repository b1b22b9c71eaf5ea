// Each test looks at one value and at its operands, and no further.
#include "ir/passes/common/patterns.h"

#include "ir/ranges/range.h"

bool is_discrete(const IrType *type) {
    return ir_type_is_finite(type) || type->kind == IR_TYPE_INTEGER;
}

bool is_operator(const IrValue *value, IrOperator op) {
    return value->kind == IR_OPERATOR && value->op == op;
}

bool is_integer_division(const IrValue *value) {
    return value->kind == IR_OPERATOR && ir_operator_divides(value->op) &&
           value->type->kind == IR_TYPE_INTEGER && range_is_tracked(value->type);
}

bool equals_constant(const IrValue *value, int64_t number) {
    return value->kind == IR_CONSTANT && is_discrete(value->type) &&
           value->scalar.integer == number;
}

bool is_arrow_flag(const IrValue *value) {
    return ir_is_first_step_flag(value) && equals_constant(value->operands[0], 1);
}

bool chooses_constant(const IrValue *value) {
    if (!ir_has_trait(value, IR_IS_CHOICE) || value->operand_count > 1 + MOST_CASES) {
        return false;
    }
    FOR_EACH (arm, ir_arms(value)) {
        if (arm->kind != IR_CONSTANT) {
            return false;
        }
    }
    return true;
}

uint32_t arm_position(const IrValue *choice, uint32_t when) {
    return choice->kind == IR_MERGE ? 1 + when : 2 - when;
}

IrValue *arm_for(const IrValue *choice, uint32_t when) {
    return choice->operands[arm_position(choice, when)];
}

static bool has_few_cases(const IrType *type) {
    return ir_type_is_finite(type) && ir_type_case_count(type) <= MOST_CASES;
}

IrValue *case_origin(const IrValue *selector) {
    if (!has_few_cases(selector->type)) {
        return NULL;
    }
    bool tests_case = is_operator(selector, OP_EQUAL) &&
                      has_few_cases(selector->operands[0]->type) &&
                      selector->operands[1]->kind == IR_CONSTANT;
    bool has_origin = tests_case || is_operator(selector, OP_NOT) || chooses_constant(selector);
    return has_origin ? selector->operands[0] : NULL;
}

uint32_t case_image(const IrValue *selector, uint32_t when) {
    if (selector->kind != IR_OPERATOR) {
        return (uint32_t)arm_for(selector, when)->scalar.integer;
    }
    return selector->op == OP_NOT ? !when : equals_constant(selector->operands[1], when);
}

bool find_case(const IrValue *selector, uint32_t image, uint32_t *when) {
    for (uint32_t i = 0; i < ir_type_case_count(selector->operands[0]->type); i++) {
        if (case_image(selector, i) == image) {
            *when = i;
            return true;
        }
    }
    return false;
}

bool is_reencoding(const IrValue *selector) {
    const IrValue *origin = case_origin(selector);
    if (!origin) {
        return false;
    }
    uint64_t seen = 0;
    for (uint32_t i = 0; i < ir_type_case_count(origin->type); i++) {
        uint64_t image = UINT64_C(1) << case_image(selector, i);
        if (seen & image) {
            return false;
        }
        seen |= image;
    }
    return true;
}

uint64_t value_details(const IrValue *value) {
    if (ir_has_trait(value, IR_USES_SCALAR)) {
        return (uint64_t)value->scalar.integer; // the bits of a real, so -0.0 is not 0.0
    }
    if (ir_has_trait(value, IR_USES_OP | IR_USES_IN_RANGE)) {
        return ((uint64_t)value->is_in_range << 32) | value->op;
    }
    if (ir_has_trait(value, IR_USES_INDEX)) {
        uint32_t stride = ir_has_trait(value, IR_USES_STRIDE) ? (uint32_t)value->stride : 0;
        return ((uint64_t)value->index << 32) | stride;
    }
    if (ir_has_trait(value, IR_USES_ITERATIONS)) {
        return ((uint64_t)value->iterations << 32) | value->accumulators;
    }
    return ir_has_trait(value, IR_USES_DEFERRED) && value->is_deferred;
}

uint32_t *count_uses(Arena *arena, const IrNode *node) {
    uint32_t *uses = NEW_ARRAY(arena, uint32_t, node->values.count);
    FOR_EACH (value, node->values) {
        FOR_EACH (operand, ir_operands(value)) {
            uses[operand->id]++;
        }
    }
    FOR_EACH (output, node->outputs) {
        uses[output.value->id]++;
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->selector) {
            uses[clock->selector->id]++;
        }
    }
    return uses;
}
