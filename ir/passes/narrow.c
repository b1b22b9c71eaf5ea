// Stores registers in as few bits as their ranges allow, and tells code generation which checks
// cannot fail. What it marks holds only while no value moves to a faster clock.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/passes/common/patterns.h"
#include "ir/ranges/analysis.h"

enum {
    MOST_COPIED_ARMS = 64
};

static bool needs_no_check(const NodeRanges *known, const IrValue *value) {
    if (ir_has_trait(value, IR_IS_DYNAMIC)) {
        IrRange cells = range_between(0, (int64_t)value->operands[0]->type->length - 1);
        return range_includes(cells, range_of_operand(known, value, 1));
    }
    if (!is_integer_division(value)) {
        return false;
    }
    IrRange divisor = range_of_operand(known, value, 1);
    return !range_has(divisor, 0) && !range_has(divisor, -1);
}

static const IrType *narrowest_type(IrTypes *types, const IrType *type, IrRange range) {
    for (unsigned bits = 8; bits < type->bits; bits *= 2) {
        const IrType *narrow = ir_type_integer(types, bits, range.low < 0);
        if (range_includes(range_of_type(narrow), range)) {
            return narrow;
        }
    }
    return NULL;
}

// Gives the next value of the narrow register. It converts each arm of a merge separately, so that
// the scheduler still sees which of them need no store.
static IrValue *narrow_next(IrPlace place, const IrValue *wide, IrValue *narrow, IrValue *next,
                            int *budget) {
    if (next == wide) {
        return narrow;
    }
    if (next->kind != IR_MERGE || next->clock != place.clock ||
        (int)next->operand_count > *budget) {
        return ir_convert(place, OP_CONVERT, next, narrow->type);
    }
    *budget -= (int)next->operand_count;
    IrValue *merge = ir_value_like(place, next, narrow->type);
    for (uint32_t i = 1; i < next->operand_count; i++) {
        IrPlace arm = place;
        arm.clock = ir_clock_on(place.node, place.clock, next->operands[0], i - 1);
        merge->operands[i] = narrow_next(arm, wide, narrow, next->operands[i], budget);
    }
    return merge;
}

static void narrow_register(IrNode *node, IrValue *value, IrRange range) {
    const IrType *type = narrowest_type(&node->program->types, value->type, range);
    if (!type || value->operands[0]->kind != IR_CONSTANT) {
        return;
    }
    IrPlace place = ir_place_of(node, value);
    IrValue *initial = ir_constant(place, type, value->operands[0]->scalar);
    IrValue *narrow = ir_register(place, value->domain, initial, NULL);
    int budget = MOST_COPIED_ARMS;
    narrow->operands[1] = narrow_next(place, value, narrow, value->operands[1], &budget);
    ir_become(node, value, IR_OPERATOR, &narrow, 1);
    value->op = OP_CONVERT;
}

void narrow_to_ranges(IrNode *node, const IrPipelineOptions *options) {
    Arena *scratch = arena_create();
    NodeRanges known = find_ranges(scratch, node, options->assumes_assertions);
    IrValues values = node->values;
    FOR_EACH (value, values) {
        if (needs_no_check(&known, value)) {
            value->is_in_range = true;
        }
    }
    FOR_EACH (value, values) {
        if (value->kind == IR_REGISTER && value->type->kind == IR_TYPE_INTEGER) {
            narrow_register(node, value, known.ranges[value->id]);
        }
    }
    arena_destroy(scratch);
    if (node->values.count > values.count) {
        remove_dead_code(node, options);
    }
}
