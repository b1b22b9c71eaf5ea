// Going from the readers back to what they read, each value gets the first-step flag that hides it,
// if all its readers agree on one: the value then matters only where that flag is present and
// false.
#include "ir/passes/common/free_registers.h"

#include "ir/build.h"
#include "ir/dependencies.h"
#include "ir/passes/common/shapes.h"

typedef struct {
    bool is_read;
    const IrValue *flag;
} Cover;

static void read_under(Cover *covers, const IrValue *value, const IrValue *flag) {
    Cover *cover = &covers[value->id];
    cover->flag = !cover->is_read || cover->flag == flag ? flag : NULL;
    cover->is_read = true;
}

// The flag that makes this condition true, if there is one.
static const IrValue *flag_in(const IrValue *condition) {
    for (uint32_t i = 0; is_operator(condition, OP_OR) && i < 2; i++) {
        if (is_first_flag(condition->operands[i])) {
            return condition->operands[i];
        }
    }
    return is_first_flag(condition) ? condition : NULL;
}

static const IrValue *flag_over(const Cover *covers, const IrValue *reader, uint32_t index) {
    bool is_later_arm =
        (reader->kind == IR_SELECT && index == 2) || (reader->kind == IR_MERGE && index == 1);
    const IrValue *flag = is_later_arm ? flag_in(reader->operands[0]) : NULL;
    return flag ? flag : covers[reader->id].flag;
}

// What a call, a register or an assertion reads may matter at another step.
static bool looks_at_operands(const IrValue *value) {
    return value->kind == IR_REGISTER || value->kind == IR_ASSERT || ir_has_state(value) ||
           ir_has_effects(value);
}

static void read_roots(Cover *covers, const IrNode *node) {
    FOR_EACH (output, node->outputs) {
        read_under(covers, output.value, NULL);
    }
    FOR_EACH (clock, node->clocks) {
        if (clock->selector) {
            read_under(covers, clock->selector, NULL);
        }
    }
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; looks_at_operands(value) && i < value->operand_count; i++) {
            read_under(covers, value->operands[i], NULL);
        }
    }
}

// Whether the flag is true, if present, whenever the register holds its initial value.
static bool starts_with(const IrValue *flag, const IrValue *value) {
    return flag->domain == value->domain && ir_clock_covers(value->clock, flag->clock);
}

bool *find_free_registers(Arena *arena, const IrNode *node) {
    bool *is_free = NEW_ARRAY(arena, bool, node->values.count);
    bool has_flag = false;
    FOR_EACH (value, node->values) {
        has_flag |= is_first_flag(value);
    }
    if (!has_flag) {
        return is_free;
    }
    Cover *covers = NEW_ARRAY(arena, Cover, node->values.count);
    read_roots(covers, node);
    IrValues order = ir_order(arena, node);
    for (size_t position = order.count; position-- > 0;) {
        const IrValue *value = order.items[position];
        for (uint32_t i = 0; i < value->operand_count; i++) {
            read_under(covers, value->operands[i], flag_over(covers, value, i));
        }
    }
    FOR_EACH (value, node->values) {
        const IrValue *flag = covers[value->id].flag;
        is_free[value->id] =
            value->kind == IR_REGISTER && flag && !is_first_flag(value) && starts_with(flag, value);
    }
    return is_free;
}
