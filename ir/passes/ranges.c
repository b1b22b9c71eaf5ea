// Uses the intervals of ir/ranges/ to remove what cannot vary or cannot happen, and for the
// strength reduction of divisions and remainders.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/passes/common/patterns.h"
#include "ir/ranges/analysis.h"

static bool is_remainder(const IrValue *value) {
    return is_operator(value, OP_MODULO) || is_operator(value, OP_EUCLID_MODULO);
}

// `x mod m` for a positive m, without a division: by a mask, or by adding or subtracting m at most
// once. NULL if the ranges allow neither.
static IrValue *cheaper_remainder(IrPlace place, const IrValue *value, IrRange x, IrRange m) {
    IrValue *dividend = value->operands[0];
    IrValue *divisor = value->operands[1];
    if (x.low >= 0 && x.high < m.low) {
        return dividend;
    }
    if (range_is_single(m) && (m.low & (m.low - 1)) == 0 &&
        (x.low >= 0 || value->op == OP_EUCLID_MODULO)) {
        return ir_binary(place, OP_BIT_AND, dividend, ir_integer(place, value->type, m.low - 1));
    }
    if (x.low >= 0 && x.high - m.low < m.low) {
        IrValue *reduced = x.high == m.low ? ir_integer(place, value->type, 0)
                                           : ir_binary(place, OP_SUBTRACT, dividend, divisor);
        return ir_select(place, ir_binary(place, OP_LESS, dividend, divisor), dividend, reduced);
    }
    if (value->op == OP_EUCLID_MODULO && x.low >= -m.low && x.high < m.low) {
        IrValue *is_negative =
            ir_binary(place, OP_LESS, dividend, ir_integer(place, value->type, 0));
        return ir_select(place, is_negative, ir_binary(place, OP_ADD, dividend, divisor), dividend);
    }
    return NULL;
}

static IrValue *without_sign(IrPlace place, const IrValue *value) {
    const IrType *type = ir_type_integer(&place.node->program->types, value->type->bits, false);
    IrValue *left = ir_convert(place, OP_CONVERT, value->operands[0], type);
    IrValue *right = ir_convert(place, OP_CONVERT, value->operands[1], type);
    IrValue *result = ir_binary(place, is_remainder(value) ? OP_MODULO : OP_DIVIDE, left, right);
    return ir_convert(place, OP_CONVERT, result, value->type);
}

static IrValue *cheaper_division(IrNode *node, const NodeRanges *known, const IrValue *value) {
    IrPlace place = ir_place_of(node, value);
    IrRange x = range_of_operand(known, value, 0);
    IrRange m = range_of_operand(known, value, 1);
    if (range_is_empty(x) || range_is_empty(m)) {
        return NULL;
    }
    IrValue *cheaper =
        is_remainder(value) && m.low > 0 ? cheaper_remainder(place, value, x, m) : NULL;
    if (!cheaper && value->type->is_signed && x.low >= 0 && m.low >= 0) {
        return without_sign(place, value);
    }
    return cheaper;
}

// A value that equals this one and costs less, or NULL.
static IrValue *replacement_of(IrNode *node, const NodeRanges *known, const IrValue *value) {
    IrRange range = known->ranges[value->id];
    if (is_discrete(value->type) && range_is_single(range) && value->operand_count > 0) {
        return ir_integer(ir_place_of(node, value), value->type, range.low);
    }
    return is_integer_division(value) ? cheaper_division(node, known, value) : NULL;
}

static void drop_unreachable_arms(IrNode *node, const NodeRanges *known, IrValue *merge) {
    IrRange cases = range_of_operand(known, merge, 0);
    for (uint32_t i = 1; i < merge->operand_count; i++) {
        if (!range_has(cases, i - 1)) {
            merge->operands[i] = ir_undefined(ir_place_of(node, merge), merge->type);
        }
    }
}

// All is decided before anything changes, since a range is read through the operands.
void use_ranges(IrNode *node, const IrPipelineOptions *options) {
    Arena *scratch = arena_create();
    NodeRanges known = find_ranges(scratch, node, options->assumes_assertions);
    IrValues values = node->values;
    IrValue **replacements = NEW_ARRAY(scratch, IrValue *, values.count);
    FOR_EACH (value, values) {
        replacements[value->id] = replacement_of(node, &known, value);
    }
    FOR_EACH (value, values) {
        if (value->kind == IR_MERGE) {
            drop_unreachable_arms(node, &known, value);
        }
    }
    FOR_EACH (value, values) {
        if (known.facts[value->clock->id].is_unreachable && !ir_is_constant(value)) {
            ir_discard(node, value);
        } else if (replacements[value->id]) {
            ir_replace(node, value, replacements[value->id]);
        }
    }
    arena_destroy(scratch);
}
