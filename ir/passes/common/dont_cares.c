// Finds the registers whose initial value is never observed, by a backward dataflow analysis. A
// value is masked by a first-step flag if it matters only where that flag is present and false:
// that is, if each of its readers is the later arm of an arrow on that flag, or is masked by it in
// turn.
#include "ir/passes/common/patterns.h"

#include "ir/build.h"
#include "ir/dependencies.h"

typedef struct {
    bool is_read;
    const IrValue *flag;
} Mask;

static void read_under(Mask *masks, const IrValue *value, const IrValue *flag) {
    Mask *mask = &masks[value->id];
    mask->flag = !mask->is_read || mask->flag == flag ? flag : NULL;
    mask->is_read = true;
}

// The flag that makes this condition true, if there is one.
static const IrValue *flag_in(const IrValue *condition) {
    for (uint32_t i = 0; is_operator(condition, OP_OR) && i < 2; i++) {
        if (is_arrow_flag(condition->operands[i])) {
            return condition->operands[i];
        }
    }
    return is_arrow_flag(condition) ? condition : NULL;
}

static const IrValue *flag_over(const Mask *masks, const IrValue *reader, uint32_t index) {
    bool is_later_arm = ir_has_trait(reader, IR_IS_CHOICE) && index == arm_position(reader, false);
    const IrValue *flag = is_later_arm ? flag_in(reader->operands[0]) : NULL;
    return flag ? flag : masks[reader->id].flag;
}

static void read_roots(Mask *masks, const IrNode *node) {
    FOR_EACH (output, node->outputs) {
        read_under(masks, output.value, NULL);
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->selector) {
            read_under(masks, clock->selector, NULL);
        }
    }
    FOR_EACH (value, node->values) {
        if (ir_is_pure(value)) {
            continue;
        }
        // What state or an effect reads may matter at another step.
        FOR_EACH (operand, ir_operands(value)) {
            read_under(masks, operand, NULL);
        }
    }
}

// Whether the flag is true, if present, whenever the register holds its initial value.
static bool starts_with(const IrValue *flag, const IrValue *value) {
    return flag->domain == value->domain && ir_clock_covers(value->clock, flag->clock);
}

bool *find_dont_care_initials(Arena *arena, const IrNode *node) {
    bool *is_dont_care = NEW_ARRAY(arena, bool, node->values.count);
    bool has_flag = false;
    FOR_EACH (value, node->values) {
        has_flag |= is_arrow_flag(value);
    }
    if (!has_flag) {
        return is_dont_care;
    }
    Mask *masks = NEW_ARRAY(arena, Mask, node->values.count);
    read_roots(masks, node);
    IrValues order = ir_order(arena, node);
    for (size_t position = order.count; position-- > 0;) {
        const IrValue *value = order.items[position];
        for (uint32_t i = 0; i < value->operand_count; i++) {
            read_under(masks, value->operands[i], flag_over(masks, value, i));
        }
    }
    FOR_EACH (value, node->values) {
        const IrValue *flag = masks[value->id].flag;
        is_dont_care[value->id] =
            value->kind == IR_REGISTER && flag && !is_arrow_flag(value) && starts_with(flag, value);
    }
    return is_dont_care;
}
