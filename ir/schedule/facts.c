#include "ir/schedule/facts.h"

#include "ir/dependencies.h"

const IrValue *viewed_operand(const IrValueFacts *facts, const IrValue *value) {
    if (!ir_type_is_in_memory(value->type)) {
        return NULL;
    }
    if (value->kind == IR_SEQUENCE) {
        return value->operands[1];
    }
    bool is_view = value->kind == IR_EXTRACT || value->kind == IR_INDEX ||
                   (value->kind == IR_SLICE && value->stride == 1) || facts[value->id].is_virtual;
    return is_view ? value->operands[0] : NULL;
}

bool chooses_between_inputs(const IrValue *value) {
    return value->kind == IR_SELECT && ir_type_is_in_memory(value->type) &&
           value->operands[1]->kind == IR_INPUT && value->operands[2]->kind == IR_INPUT;
}

bool ir_same_storage(IrLocation left, IrLocation right) {
    return left.kind != IR_LOCATION_NONE && left.kind == right.kind && left.root == right.root &&
           left.output == right.output;
}

bool ir_same_location(IrLocation left, IrLocation right) {
    return ir_same_storage(left, right) && left.offset == right.offset;
}

static IrValueFacts *find_origins(Arena *arena, const IrNode *node) {
    IrValueFacts *facts = NEW_ARRAY(arena, IrValueFacts, node->values.count);
    FOR_EACH (value, node->values) {
        const IrValue *end = value;
        while (end->kind == IR_SAMPLE && !facts[end->id].origin) {
            end = end->operands[0];
        }
        const IrValue *origin = end->kind == IR_SAMPLE ? facts[end->id].origin : end;
        for (const IrValue *sample = value; sample != end; sample = sample->operands[0]) {
            facts[sample->id].origin = origin;
        }
        facts[end->id].origin = origin;
    }
    return facts;
}

// Where several values stand for one result, the first becomes the origin of all.
static void find_results(Arena *arena, const IrNode *node, IrValueFacts *facts) {
    FOR_EACH (value, node->values) {
        if (ir_is_call(value)) {
            facts[value->id].results =
                NEW_ARRAY(arena, const IrValue *, value->callee->outputs.count);
        }
    }
    FOR_EACH (value, node->values) {
        const IrValue *result = facts[value->id].origin;
        if (result->kind == IR_RESULT && ir_type_is_in_memory(result->type)) {
            const IrValue *call = facts[result->operands[0]->id].origin;
            const IrValue **first = &facts[call->id].results[result->index];
            *first = *first ? *first : result;
            facts[value->id].origin = *first;
        }
    }
}

static bool reads_by_cell(const IrValue *value, uint32_t operand) {
    if (value->kind == IR_LOOP) {
        return operand >= value->accumulators;
    }
    return value->kind == IR_SAMPLE || value->kind == IR_EXTRACT || value->kind == IR_INDEX;
}

static void find_virtual_arrays(const IrNode *node, IrValueFacts *facts, const bool *is_shown) {
    FOR_EACH (value, node->values) {
        facts[value->id].is_virtual =
            value->kind == IR_REPEAT || (value->kind == IR_SLICE && value->stride != 1);
    }
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            facts[facts[value->operands[i]->id].origin->id].is_virtual &= reads_by_cell(value, i);
        }
        facts[facts[value->id].origin->id].is_virtual &= !is_shown || !is_shown[value->id];
    }
    FOR_EACH (output, node->outputs) {
        facts[facts[output.value->id].origin->id].is_virtual = false;
    }
}

static void note_passing(IrValueFacts *facts, const IrValue *value) {
    if (!ir_type_is_in_memory(value->type) || !ir_type_has_spare_codes(value->type)) {
        return;
    }
    value = facts[value->id].origin;
    while (value->kind == IR_EXTRACT || value->kind == IR_INDEX) {
        value = facts[value->operands[0]->id].origin;
    }
    facts[value->id].escapes = true;
}

static void find_passed_inputs(const IrNode *node, IrValueFacts *facts) {
    FOR_EACH (value, node->values) {
        bool reads_parts = value->kind == IR_SAMPLE || value->kind == IR_EXTRACT ||
                           value->kind == IR_INDEX || value->kind == IR_OPERATOR;
        for (uint32_t i = 0; !reads_parts && i < value->operand_count; i++) {
            const IrValue *operand = value->operands[i];
            if (!reads_by_cell(value, i) || ir_type_is_in_memory(operand->type->element)) {
                note_passing(facts, operand);
            }
        }
    }
    FOR_EACH (output, node->outputs) {
        note_passing(facts, output.value);
    }
}

IrValueFacts *facts_create(Arena *arena, const IrNode *node, const bool *is_shown) {
    IrValueFacts *facts = find_origins(arena, node);
    find_results(arena, node, facts);
    find_virtual_arrays(node, facts, is_shown);
    if (node == node->program->main) {
        find_passed_inputs(node, facts);
    }
    return facts;
}

static const IrValue *operand_of(const IrValueFacts *facts, const IrValue *value, uint32_t index) {
    return facts[value->operands[index]->id].origin;
}

static bool amends(const IrValue *value) {
    return value->kind == IR_INSERT || value->kind == IR_UPDATE;
}

// Whether `part` is the very field or cell that `outer` replaces.
static bool is_replaced_by(const IrValueFacts *facts, const IrValue *part, const IrValue *outer) {
    bool is_same_place =
        outer->kind == IR_INSERT
            ? part->kind == IR_EXTRACT && part->index == outer->index
            : part->kind == IR_INDEX && operand_of(facts, part, 1) == operand_of(facts, outer, 1);
    return is_same_place && operand_of(facts, part, 0) == operand_of(facts, outer, 0);
}

// A chain of patches must end in a scalar, which can wait for the outermost update at no risk.
static bool find_patch_in(IrValueFacts *facts, const IrValue *outer) {
    const IrValue *inner = operand_of(facts, outer, outer->operand_count - 1);
    if (!ir_type_is_in_memory(inner->type)) {
        return true;
    }
    facts[inner->id].is_nested_update = amends(inner) && facts[inner->id].use_count == 1 &&
                                        is_replaced_by(facts, operand_of(facts, inner, 0), outer) &&
                                        find_patch_in(facts, inner);
    return facts[inner->id].is_nested_update;
}

void find_patches(const IrNode *node, IrValueFacts *facts) {
    FOR_EACH (value, node->values) {
        if (amends(value)) {
            find_patch_in(facts, value);
        }
    }
}
