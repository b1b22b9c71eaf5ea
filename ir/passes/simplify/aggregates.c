// The laws of arrays and records: a read goes straight to the value that was put there, and a
// constant index becomes a static one.
#include "ir/passes/simplify/laws.h"

enum {
    LONGEST_SEARCH = 64, // through a chain of aggregates, so that folding stays linear
    LARGEST_REBUILT = 16,
};

static IrPart source_of(const IrValue *aggregate, uint32_t index) {
    bool is_too_long = aggregate->kind == IR_CONCAT && aggregate->operand_count > LONGEST_SEARCH;
    return is_too_long ? (IrPart){0} : ir_part_source(aggregate, index);
}

IrValue *simplify_extract(IrPlace place, IrValue *value) {
    IrPart source = source_of(value->operands[0], value->index);
    for (int step = 0; step < LONGEST_SEARCH && source.value && !source.is_whole; step++) {
        value->operands[0] = source.value;
        value->index = source.index;
        source = source_of(source.value, source.index);
    }
    if (source.is_whole) {
        return source.value;
    }
    if (value->operands[0]->kind == IR_NIL) {
        return ir_nil(place, value->type);
    }
    return value->operands[0]->kind == IR_UNDEFINED ? ir_undefined(place, value->type) : value;
}

IrValue *simplify_insert(IrPlace place, IrValue *value) {
    const IrValue *aggregate = value->operands[0];
    if (aggregate->kind != IR_BUILD || aggregate->operand_count > LARGEST_REBUILT) {
        return value;
    }
    IrValue *rebuilt = ir_build(place, value->type, aggregate->operands);
    rebuilt->operands[value->index] = value->operands[1];
    return rebuilt;
}

IrValue *simplify_dynamic_index(IrPlace place, IrValue *value) {
    IrValue *array = value->operands[0];
    const IrValue *index = value->operands[1];
    if (index->kind != IR_CONSTANT) {
        return value->kind == IR_INDEX && array->kind == IR_REPEAT ? array->operands[0] : value;
    }
    uint32_t cell = ir_index_clamp(index->type, index->scalar, array->type->length);
    return value->kind == IR_INDEX ? ir_extract(place, array, cell)
                                   : ir_insert(place, array, cell, value->operands[2]);
}

// Where the slice starts in the one operand of a concatenation that holds all of it, if any does.
static IrPart piece_under(const IrValue *slice) {
    uint32_t last = ir_slice_cell(slice, slice->type->length - 1);
    IrPart piece = source_of(slice->operands[0], slice->index);
    uint32_t start = slice->index - piece.index;
    bool holds_last = piece.value && last >= start && last - start < piece.value->type->length;
    return holds_last ? piece : (IrPart){0};
}

IrValue *simplify_slice(IrPlace place, IrValue *value) {
    IrValue *array = value->operands[0];
    uint32_t length = value->type->length;
    int32_t stride = length > 1 ? value->stride : 1;
    if (array->type == value->type && stride == 1) {
        return array;
    }
    if (array->kind == IR_REPEAT) {
        return ir_repeat(place, array->operands[0], length);
    }
    if (array->kind == IR_SLICE) {
        return ir_slice(place, array->operands[0], ir_slice_cell(array, value->index),
                        stride * array->stride, length);
    }
    IrPart piece = array->kind == IR_CONCAT ? piece_under(value) : (IrPart){0};
    return piece.value ? ir_slice(place, piece.value, piece.index, stride, length) : value;
}

// An aggregate that is taken apart and put together again is itself.
IrValue *simplify_build(IrValue *value) {
    IrValue *whole = NULL;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrValue *part = value->operands[i];
        if (part->kind != IR_EXTRACT || part->index != i || (whole && part->operands[0] != whole)) {
            return value;
        }
        whole = part->operands[0];
    }
    return whole && whole->type == value->type ? whole : value;
}
