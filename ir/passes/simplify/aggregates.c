// The laws of arrays and records: a read goes straight to the value that was put there, and a
// constant index becomes a static one.
#include "ir/passes/simplify/laws.h"

enum {
    LONGEST_SEARCH = 64, // through a chain of aggregates, so that folding stays linear
    LARGEST_REBUILT = 16,
};

// The aggregate that a part was copied from, and its index there; or NULL.
static IrValue *origin_of_part(const IrValue *aggregate, uint32_t *index) {
    if (aggregate->kind == IR_INSERT && aggregate->index != *index) {
        return aggregate->operands[0];
    }
    if (aggregate->kind == IR_SLICE) {
        *index = ir_slice_cell(aggregate, *index);
        return aggregate->operands[0];
    }
    if (aggregate->kind != IR_CONCAT || aggregate->operand_count > LONGEST_SEARCH) {
        return NULL;
    }
    IrValue *const *array = aggregate->operands;
    for (; *index >= (*array)->type->length; array++) {
        *index -= (*array)->type->length;
    }
    return *array;
}

IrValue *simplify_extract(IrPlace place, IrValue *value) {
    for (int step = 0; step < LONGEST_SEARCH; step++) {
        IrValue *origin = origin_of_part(value->operands[0], &value->index);
        if (!origin) {
            break;
        }
        value->operands[0] = origin;
    }
    const IrValue *aggregate = value->operands[0];
    switch (aggregate->kind) {
    case IR_NIL:
        return ir_nil(place, value->type);
    case IR_UNDEFINED:
        return ir_undefined(place, value->type);
    case IR_BUILD:
        return aggregate->operands[value->index];
    case IR_REPEAT:
        return aggregate->operands[0];
    case IR_INSERT:
        return aggregate->index == value->index ? aggregate->operands[1] : value;
    default:
        return value;
    }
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
    uint32_t cell = index_clamp(index->type, index->scalar, array->type->length);
    return value->kind == IR_INDEX ? ir_extract(place, array, cell)
                                   : ir_insert(place, array, cell, value->operands[2]);
}

// The piece of a concatenation that holds the whole slice, or NULL. `first` is where in it.
static IrValue *piece_under(const IrValue *slice, uint32_t *first) {
    uint32_t last = ir_slice_cell(slice, slice->type->length - 1);
    *first = slice->index;
    IrValue *piece = origin_of_part(slice->operands[0], first);
    uint32_t start = slice->index - *first;
    return piece && last >= start && last - start < piece->type->length ? piece : NULL;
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
    uint32_t first = 0;
    IrValue *piece = array->kind == IR_CONCAT ? piece_under(value, &first) : NULL;
    return piece ? ir_slice(place, piece, first, stride, length) : value;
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
