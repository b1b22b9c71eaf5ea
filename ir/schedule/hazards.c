// When a write would spoil an aggregate that lies in the same bytes and is still needed.
#include "ir/schedule/planner.h"

uint64_t operand_offset(const IrValue *whole, uint32_t operand) {
    if (whole->kind == IR_BUILD) {
        return ir_type_part_offset(whole->type, operand);
    }
    uint64_t offset = 0;
    for (uint32_t i = 0; i < operand; i++) {
        offset += whole->operands[i]->type->size;
    }
    return offset;
}

bool is_assembled(const IrValue *value) {
    return value->kind == IR_BUILD ||
           (value->kind == IR_CONCAT && value->operand_count <= LONGEST_SEARCH);
}

bool can_loop_overwrite(const IrValue *loop, uint32_t operand, const IrValue *result) {
    if (operand < loop->accumulators || result->index < loop->accumulators) {
        return operand == result->index;
    }
    return loop->operands[operand]->type == result->type &&
           !ir_type_is_in_memory(result->type->element);
}

IrLocation destination_of(const Planner *planner, IrStatement statement) {
    if (statement.kind == IR_STATEMENT_OUTPUT) {
        return (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = statement.index};
    }
    if (statement.kind == IR_STATEMENT_UPDATE) {
        return (IrLocation){.kind = IR_LOCATION_REGISTER, .root = statement.value};
    }
    return location_of(planner, statement.value);
}

// Whether the task that writes `written` copes with reading `read` from the same house.
static bool can_overlap(const Planner *planner, const IrValue *written, const IrValue *read,
                        Use use) {
    IrStatement statement = task_at(planner, use.position)->statement;
    if (!written || statement.kind != IR_STATEMENT_COMPUTE) {
        return false;
    }
    const IrValue *value = statement.value;
    bool coincide = use.through == read &&
                    ir_same_location(location_of(planner, written), location_of(planner, read));
    if (value->kind == IR_INSERT || value->kind == IR_UPDATE) {
        return coincide && use.operand == 0;
    }
    if (value->kind == IR_LOOP) {
        return coincide && can_loop_overwrite(value, use.operand, written);
    }
    // A concatenation can move one piece of the register or accumulator that it replaces.
    if (value->kind != IR_CONCAT || !is_assembled(value) ||
        (read->kind != IR_REGISTER && read->kind != IR_INPUT)) {
        return false;
    }
    uint32_t pieces = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        pieces += planner->facts[planner->facts[value->operands[i]->id].origin->id].base == read;
    }
    return pieces == 1;
}

// Whether the task only copies the value onto itself, as far as its bytes are concerned.
static bool leaves_intact(const Planner *planner, IrStatement statement, const IrValue *value,
                          const Use *use) {
    if (statement.kind != IR_STATEMENT_COMPUTE) {
        return ir_same_location(location_of(planner, statement.source),
                                destination_of(planner, statement));
    }
    if (!use || use->through != value || !is_assembled(statement.value)) {
        return false;
    }
    IrLocation part = location_of(planner, statement.value);
    part.offset += operand_offset(statement.value, use->operand);
    return ir_same_location(part, location_of(planner, value));
}

// The index of the first use at or after the position.
static size_t first_use_from(const Life *life, uint32_t position) {
    size_t low = 0;
    size_t high = life->uses.count;
    while (low < high) {
        size_t middle = low + ((high - low) / 2);
        if (life->uses.items[middle].position < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// `written` is NULL for the write of a register or an output.
static bool write_harms(const Planner *planner, uint32_t position, const IrValue *written,
                        const IrValue *victim) {
    const Life *life = life_of(planner, victim);
    IrStatement statement = task_at(planner, position)->statement;
    bool is_intact = leaves_intact(planner, statement, victim, NULL);
    bool is_misread = false;
    for (size_t i = first_use_from(life, position);
         !is_intact && i < life->uses.count && life->uses.items[i].position == position; i++) {
        is_intact = leaves_intact(planner, statement, victim, &life->uses.items[i]);
        is_misread |= !can_overlap(planner, written, victim, life->uses.items[i]);
    }
    return !is_intact && (is_misread || is_live_across(&planner->lives, life, position));
}

bool harms(const Planner *planner, const Life *life, const IrValue *written,
           const IrValue *victim) {
    if (life->writes.count > LONGEST_SEARCH) {
        return true;
    }
    FOR_EACH (position, life->writes) {
        if (write_harms(planner, position, written, victim)) {
            return true;
        }
    }
    return false;
}

bool clash(const Planner *planner, const IrValue *left, const IrValue *right) {
    uint64_t left_start = location_of(planner, left).offset;
    uint64_t right_start = location_of(planner, right).offset;
    if (left_start + left->type->size <= right_start ||
        right_start + right->type->size <= left_start) {
        return false;
    }
    return harms(planner, life_of(planner, left), left, right) ||
           harms(planner, life_of(planner, right), right, left);
}
