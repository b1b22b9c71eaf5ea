// Slots, and the stateless operations on them. It does taint tracking: a result is nil, or made up,
// if an operand that it depends on is. Copying bytes copies their taints, so they follow each leaf.
#include "ir/interpreter/machine.h"

#include <string.h>

ValueSlot slot_create(Arena *arena, const IrType *type) {
    return (ValueSlot){arena_allocate(arena, type->size, 1), NEW_ARRAY(arena, Taint, type->size)};
}

ValueSlot slot_part(ValueSlot slot, const IrType *type, uint32_t index) {
    uint64_t offset = ir_type_part_offset(type, index);
    return (ValueSlot){slot.bytes + offset, slot.taints + offset};
}

void slot_copy(ValueSlot to, ValueSlot from, const IrType *type) {
    memcpy(to.bytes, from.bytes, type->size);
    if (ir_type_is_aggregate(type)) {
        memcpy(to.taints, from.taints, type->size * sizeof(Taint));
    } else {
        *to.taints = *from.taints;
    }
}

Taint taint_join(Taint first, Taint second) {
    return first == TAINT_NONE || second == TAINT_NIL ? second : first;
}

Taint slot_taint_of(ValueSlot slot, const IrType *type) {
    if (!ir_type_is_aggregate(type)) {
        return *slot.taints;
    }
    Taint taint = TAINT_NONE;
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        taint = taint_join(taint, slot_taint_of(slot_part(slot, type, i), ir_type_part(type, i)));
    }
    return taint;
}

void slot_add_taint(ValueSlot slot, const IrType *type, Taint taint) {
    for (uint64_t i = 0; taint != TAINT_NONE && i < type->size; i++) {
        slot.taints[i] = taint_join(slot.taints[i], taint);
    }
}

// The taint for a fault at this value. It is interned, so that memory does not grow with each step.
static Taint fault_taint(IrInterpreter *interpreter, const IrValue *value, const char *what) {
    const void *key[] = {value, what};
    Taint *taint = bytes_map_get(&interpreter->fault_taints, (const void *)key, sizeof key);
    if (!taint) {
        taint =
            MAKE(interpreter->arena, Taint, TAINT_FIRST_FAULT + (Taint)interpreter->faults.count);
        PUSH(interpreter->arena, interpreter->faults, (FaultSite){what, value->span});
        bytes_map_put(interpreter->arena, &interpreter->fault_taints, (const void *)key, sizeof key,
                      taint);
    }
    return *taint;
}

static ValueSlot operand(const Plan *plan, const IrValue *value, uint32_t index) {
    return plan->slots[value->operands[index]->id];
}

static bool are_equal(const IrType *type, ValueSlot left, ValueSlot right) {
    if (type->kind == IR_TYPE_OPAQUE) {
        return memcmp(left.bytes, right.bytes, type->size) == 0;
    }
    if (!ir_type_is_aggregate(type)) {
        IrScalar x = ir_load_scalar(type, left.bytes);
        return ir_operator_apply(OP_EQUAL, type, type, x, ir_load_scalar(type, right.bytes))
            .integer;
    }
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        if (!are_equal(ir_type_part(type, i), slot_part(left, type, i),
                       slot_part(right, type, i))) {
            return false;
        }
    }
    return true;
}

// An operand that decides `and` or `or` alone hides the taint of the other.
static Taint logical_taint(IrOperator op, ValueSlot left, ValueSlot right) {
    unsigned char decisive = op == OP_OR;
    bool left_decides = *left.bytes == decisive && *left.taints != TAINT_NIL;
    bool right_decides = *right.bytes == decisive && *right.taints != TAINT_NIL;
    if (left_decides && (!right_decides || *left.taints == TAINT_NONE)) {
        return *left.taints;
    }
    return right_decides ? *right.taints : taint_join(*left.taints, *right.taints);
}

static void apply(IrInterpreter *interpreter, const Plan *plan, const IrValue *value) {
    ValueSlot result = plan->slots[value->id];
    const IrType *type = value->operands[0]->type;
    ValueSlot left = operand(plan, value, 0);
    ValueSlot right = operand(plan, value, value->operand_count - 1);
    Taint taint = taint_join(slot_taint_of(left, type), slot_taint_of(right, type));
    if (value->op == OP_EQUAL || value->op == OP_NOT_EQUAL) {
        *result.bytes = are_equal(type, left, right) == (value->op == OP_EQUAL);
        *result.taints = taint;
        return;
    }
    IrScalar x = ir_load_scalar(type, left.bytes);
    IrScalar y = ir_load_scalar(type, right.bytes);
    ir_store_scalar(value->type, result.bytes,
                    ir_operator_apply(value->op, type, value->type, x, y));
    if (value->op == OP_AND || value->op == OP_OR) {
        taint = logical_taint(value->op, left, right);
    } else if (taint == TAINT_NONE) {
        const char *fault = ir_operator_fault(value->op, type, value->type, x, y);
        taint = fault ? fault_taint(interpreter, value, fault) : TAINT_NONE;
    }
    *result.taints = taint;
}

static void choose(const Plan *plan, const IrValue *value) {
    ValueSlot selector = operand(plan, value, 0);
    uint32_t chosen = (uint32_t)ir_load_scalar(value->operands[0]->type, selector.bytes).integer;
    if (value->kind == IR_SELECT) { // its arm for true comes first
        chosen = chosen == 0 ? 1 : 0;
    } else if (chosen >= value->operand_count - 1) { // an absent input may hold anything
        chosen = 0;
    }
    slot_copy(plan->slots[value->id], operand(plan, value, 1 + chosen), value->type);
    slot_add_taint(plan->slots[value->id], value->type, *selector.taints);
}

// A tainted index taints the whole result, and one that is clamped only the cell that it reaches.
static void access_cell(IrInterpreter *interpreter, const Plan *plan, const IrValue *value) {
    ValueSlot result = plan->slots[value->id];
    const IrType *array = value->operands[0]->type;
    const IrType *index_type = value->operands[1]->type;
    IrScalar index = ir_load_scalar(index_type, operand(plan, value, 1).bytes);
    uint32_t cell = ir_index_clamp(index_type, index, array->length);
    ValueSlot touched = result;
    if (value->kind == IR_INDEX) {
        slot_copy(result, slot_part(operand(plan, value, 0), array, cell), array->element);
    } else {
        slot_copy(result, operand(plan, value, 0), array);
        touched = slot_part(result, array, cell);
        slot_copy(touched, operand(plan, value, 2), array->element);
    }
    slot_add_taint(result, value->type, *operand(plan, value, 1).taints);
    if (index.integer != cell) {
        slot_add_taint(touched, array->element,
                       fault_taint(interpreter, value, "an index out of bounds"));
    }
}

// A record, an array, a repetition or a slice, part by part.
static void assemble(const Plan *plan, const IrValue *value) {
    const IrType *type = value->type;
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        ValueSlot part = operand(plan, value, value->kind == IR_BUILD ? i : 0);
        if (value->kind == IR_SLICE) {
            part = slot_part(part, value->operands[0]->type, ir_slice_cell(value, i));
        }
        slot_copy(slot_part(plan->slots[value->id], type, i), part, ir_type_part(type, i));
    }
}

static void concatenate(const Plan *plan, const IrValue *value) {
    uint32_t cell = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrType *type = value->operands[i]->type;
        slot_copy(slot_part(plan->slots[value->id], value->type, cell), operand(plan, value, i),
                  type);
        cell += type->length;
    }
}

static void check_assertion(IrStepReport *report, ValueSlot condition, uint32_t assertion) {
    bool fails = *condition.bytes == 0 && *condition.taints != TAINT_NIL;
    if (fails && (!report->assertion_failed || assertion < report->assertion)) {
        report->assertion_failed = true;
        report->assertion = assertion;
    }
}

void interpreter_evaluate(IrInterpreter *interpreter, const Plan *plan, const IrValue *value) {
    ValueSlot result = plan->slots[value->id];
    switch (value->kind) {
    case IR_OPERATOR:
        apply(interpreter, plan, value);
        break;
    case IR_SELECT:
    case IR_MERGE:
        choose(plan, value);
        break;
    case IR_BUILD:
    case IR_REPEAT:
    case IR_SLICE:
        assemble(plan, value);
        break;
    case IR_INSERT:
        slot_copy(result, operand(plan, value, 0), value->type);
        slot_copy(slot_part(result, value->type, value->index), operand(plan, value, 1),
                  value->operands[1]->type);
        break;
    case IR_INDEX:
    case IR_UPDATE:
        access_cell(interpreter, plan, value);
        break;
    case IR_CONCAT:
        concatenate(plan, value);
        break;
    case IR_ASSERT:
        check_assertion(&interpreter->report, operand(plan, value, 0), value->index);
        break;
    case IR_CONSTANT: // these have their slots from the plan
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_INPUT:
    case IR_SAMPLE:
    case IR_SEQUENCE:
    case IR_EXTRACT:
    case IR_RESULT:
    case IR_REGISTER: // and these belong to an instance
    case IR_CALL:
    case IR_LOOP:
    case IR_RESTART:
        break;
    }
}
