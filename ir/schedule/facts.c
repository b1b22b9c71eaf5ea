// What can be said of values before they are ordered: which are the same value under another clock,
// and which aggregates need no bytes of their own. Each fact takes a sweep or two over the node.
#include "ir/schedule/task.h"

static const IrValue *operand_of(const IrValueFacts *facts, const IrValue *value, uint32_t index) {
    return facts[value->operands[index]->id].origin;
}

const IrValue *ir_viewed_operand(const IrValueFacts *facts, const IrValue *value) {
    if (!ir_type_is_in_memory(value->type)) {
        return NULL;
    }
    if (value->kind == IR_SEQUENCE) {
        return value->operands[1];
    }
    // The cells of a strided slice are not adjacent, so only a virtual one is a view.
    bool is_view = ir_has_trait(value, IR_READS_PART) || facts[value->id].is_virtual ||
                   (value->kind == IR_SLICE && value->stride == 1);
    return is_view ? value->operands[0] : NULL;
}

bool ir_chooses_between_inputs(const IrValue *value) {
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

// Each chain of samples is walked once: a walk stops at the first sample whose origin is known.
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

// A call writes each aggregate result to one place. So where several values stand for one such
// result, the first becomes the origin of all.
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
            const IrValue *call = operand_of(facts, result, 0);
            const IrValue **first = &facts[call->id].results[result->index];
            *first = *first ? *first : result;
            facts[value->id].origin = *first;
        }
    }
}

// Whether the value looks at that operand only a field or a cell at a time. That is taken to hold
// of a sample, since the sample's users count as users of its origin.
static bool reads_by_part(const IrValue *value, uint32_t operand) {
    return ir_is_per_iteration(value, operand) || value->kind == IR_SAMPLE ||
           ir_has_trait(value, IR_READS_PART);
}

// Every repetition and strided slice starts out virtual, and any use of it as a whole undoes that.
static void find_virtual_arrays(const IrNode *node, IrValueFacts *facts, const bool *is_shown) {
    FOR_EACH (value, node->values) {
        facts[value->id].is_virtual =
            value->kind == IR_REPEAT || (value->kind == IR_SLICE && value->stride != 1);
    }
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            facts[operand_of(facts, value, i)->id].is_virtual &= reads_by_part(value, i);
        }
        if (is_shown && is_shown[value->id]) {
            facts[facts[value->id].origin->id].is_virtual = false;
        }
    }
    FOR_EACH (output, node->outputs) {
        facts[facts[output.value->id].origin->id].is_virtual = false;
    }
}

// Notes that the value is copied as bytes. If it holds an enumeration that may be out of range, the
// outermost aggregate that it is a part of is marked as escaping.
static void note_escape(IrValueFacts *facts, const IrValue *value) {
    if (!ir_type_is_in_memory(value->type) || !ir_type_has_spare_codes(value->type)) {
        return;
    }
    value = facts[value->id].origin;
    while (ir_has_trait(value, IR_READS_PART)) {
        value = operand_of(facts, value, 0);
    }
    facts[value->id].escapes = true;
}

// Nothing escapes through a comparison, which loads its operands leaf by leaf. A loop loads the
// cells of an array if they are scalars, but passes aggregate cells on as bytes.
static void find_escaping_inputs(const IrNode *node, IrValueFacts *facts) {
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; value->kind != IR_OPERATOR && i < value->operand_count; i++) {
            const IrValue *operand = value->operands[i];
            if (!reads_by_part(value, i) ||
                (value->kind == IR_LOOP && ir_type_is_in_memory(operand->type->element))) {
                note_escape(facts, operand);
            }
        }
    }
    FOR_EACH (output, node->outputs) {
        note_escape(facts, output.value);
    }
}

IrValueFacts *facts_create(Arena *arena, const IrNode *node, const bool *is_shown) {
    IrValueFacts *facts = find_origins(arena, node);
    find_results(arena, node, facts);
    find_virtual_arrays(node, facts, is_shown);
    if (node == node->program->main) {
        find_escaping_inputs(node, facts);
    }
    return facts;
}

// Whether `part` is the very field or cell that `outer` replaces.
static bool is_replaced_by(const IrValueFacts *facts, const IrValue *part, const IrValue *outer) {
    bool is_same_place =
        outer->kind == IR_INSERT
            ? part->kind == IR_EXTRACT && part->index == outer->index
            : part->kind == IR_INDEX && operand_of(facts, part, 1) == operand_of(facts, outer, 1);
    return is_same_place && operand_of(facts, part, 0) == operand_of(facts, outer, 0);
}

// Marks the updates nested in `outer`, and returns whether the innermost writes a scalar. Only then
// are they marked: the write is put off until the outermost update, and an aggregate that it read
// might be overwritten by then.
static bool mark_nested_updates(IrValueFacts *facts, const IrValue *outer) {
    const IrValue *inner = operand_of(facts, outer, outer->operand_count - 1);
    if (!ir_type_is_in_memory(inner->type)) {
        return true;
    }
    facts[inner->id].is_nested_update = ir_has_trait(inner, IR_WRITES_PART) &&
                                        facts[inner->id].use_count == 1 &&
                                        is_replaced_by(facts, operand_of(facts, inner, 0), outer) &&
                                        mark_nested_updates(facts, inner);
    return facts[inner->id].is_nested_update;
}

void facts_find_nested_updates(const IrNode *node, IrValueFacts *facts) {
    FOR_EACH (value, node->values) {
        if (ir_has_trait(value, IR_WRITES_PART)) {
            mark_nested_updates(facts, value);
        }
    }
}
