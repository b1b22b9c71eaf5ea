// Scalar replacement of aggregates. A register, a choice or an insertion of a record or of a short
// array becomes one for each part. Simplifying then removes the aggregates between them, and the
// parts that nothing reads. An array in a record becomes a register of its own, which can be
// updated in place.
#include "ir/passes/passes.h"

#include "ir/build.h"

enum {
    LONGEST_SPLIT_ARRAY = 4,
    MOST_PIECES = 32,
};

static bool has_few_parts(const IrType *type) {
    if (type->kind == IR_TYPE_RECORD) {
        return type->fields.count > 0 && type->fields.count <= MOST_PIECES;
    }
    return type->kind == IR_TYPE_ARRAY && type->scalar_count <= LONGEST_SPLIT_ARRAY &&
           type->length <= LONGEST_SPLIT_ARRAY;
}

// Stops counting once there are too many.
static uint32_t count_pieces(const IrType *type) {
    if (!has_few_parts(type)) {
        return 1;
    }
    uint32_t count = 0;
    for (uint32_t i = 0; i < ir_type_part_count(type) && count <= MOST_PIECES; i++) {
        count += count_pieces(ir_type_part(type, i));
    }
    return count;
}

// Unlike an extraction, this is still a constant.
static IrValue *part_of_constant(IrPlace place, const IrValue *constant, uint32_t index) {
    const IrType *type = ir_type_part(constant->type, index);
    if (ir_has_trait(constant, IR_IS_CONSTRUCTOR)) {
        return ir_part_source(constant, index).value;
    }
    return constant->kind == IR_NIL ? ir_nil(place, type) : ir_undefined(place, type);
}

static IrValue *part_of(IrNode *node, const IrValue *whole, uint32_t index) {
    IrPlace place = ir_place_of(node, whole);
    IrValue *const *operands = whole->operands;
    if (whole->kind == IR_INSERT) {
        return index == whole->index ? operands[1] : ir_extract(place, operands[0], index);
    }
    if (whole->kind == IR_REGISTER) {
        return ir_register(place, whole->domain, part_of_constant(place, operands[0], index),
                           ir_extract(place, operands[1], index));
    }
    IrValue *choice = ir_value_like(place, whole, ir_type_part(whole->type, index));
    for (uint32_t i = 1; i < whole->operand_count; i++) {
        IrPlace arm = place;
        if (whole->kind == IR_MERGE && !ir_clock_covers(operands[i]->clock, place.clock)) {
            arm.clock = ir_clock_on(node, place.clock, operands[0], i - 1);
        }
        choice->operands[i] = ir_extract(arm, operands[i], index);
    }
    return choice;
}

void split_aggregates(IrNode *node, const IrPipelineOptions *options) {
    (void)options;
    Arena *scratch = arena_create();
    PointerMap indexed_types = {0}; // these arrays are better left in memory
    FOR_EACH (value, node->values) {
        if (ir_has_trait(value, IR_IS_DYNAMIC)) {
            pointer_map_put(scratch, &indexed_types, value->operands[0]->type, value);
        }
    }
    FOR_EACH (value, node->values) {
        bool can_split = ir_has_trait(value, IR_IS_CHOICE) || value->kind == IR_REGISTER ||
                         value->kind == IR_INSERT;
        if (!can_split || !has_few_parts(value->type) || count_pieces(value->type) > MOST_PIECES ||
            pointer_map_get(&indexed_types, value->type)) {
            continue;
        }
        IrValue *parts[MOST_PIECES];
        uint32_t count = ir_type_part_count(value->type);
        for (uint32_t i = 0; i < count; i++) {
            parts[i] = part_of(node, value, i);
        }
        ir_become(node, value, IR_BUILD, parts, count);
    }
    arena_destroy(scratch);
}
