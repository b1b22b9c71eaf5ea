// The last resort, scalar replacement of aggregates: an aggregate becomes an IR_BUILD of its parts.
// A reader of one part is then forwarded to it, so the IR_BUILD stays on a cycle only if the cycle
// needs it whole.
//
//     r = if c then p else q      becomes      r = {x = if c then p.x else q.x; y = ...}
#include "ir/cycles/scc.h"

static bool can_split(const IrValue *value) {
    return ir_has_trait(value, IR_MOVES_PARTS) && value->kind != IR_BUILD &&
           ir_type_is_aggregate(value->type);
}

// On the aggregate's own clock, since it may be the arm of a merge.
static IrValue *part_of(IrPlace place, IrValue *aggregate, uint32_t index) {
    place.clock = aggregate->clock;
    return ir_extract(place, aggregate, index);
}

// A cell of `a[i := x]`. The index is clamped, so the cells at the ends also take all beyond them.
static IrValue *updated_cell(IrPlace place, const IrValue *update, uint32_t index) {
    IrValue *old = part_of(place, update->operands[0], index);
    IrValue *position = update->operands[1];
    IrScalar here = ir_integer_wrap(position->type, index);
    if (here.integer != index) { // the index's type cannot reach this cell
        return old;
    }
    bool is_last = index + 1 == update->type->length;
    if (is_last && index == 0) {
        return ir_sample(place, update->operands[2]);
    }
    IrOperator test = index == 0 ? OP_LESS_EQUAL : OP_EQUAL;
    IrValue *hit = ir_binary(place, is_last ? OP_GREATER_EQUAL : test, position,
                             ir_constant(place, position->type, here));
    return ir_select(place, hit, update->operands[2], old);
}

// Always a new value, so that it can take a name.
static IrValue *make_part(IrPlace place, const IrValue *value, uint32_t index) {
    if (value->kind == IR_UPDATE) {
        return updated_cell(place, value, index);
    }
    IrPart source = ir_part_source(value, index);
    if (source.value) {
        return source.is_whole ? ir_sample(place, source.value)
                               : part_of(place, source.value, source.index);
    }
    // A choice or a sequence: the same, of that part of each alternative.
    IrValue *part = ir_value_like(place, value, ir_type_part(value->type, index));
    for (uint32_t i = 1; i < value->operand_count; i++) {
        part->operands[i] = part_of(place, value->operands[i], index);
    }
    return part;
}

static void split(const Scc *scc, IrValue *value) {
    Arena *scratch = scc->scratch;
    IrNode *node = scc->node;
    IrPlace place = ir_place_of(node, value);
    IrValues parts = {0};
    if (value->kind == IR_CONCAT) { // to search its operands for each cell would be quadratic
        FOR_EACH (operand, ir_operands(value)) {
            for (uint32_t cell = 0; cell < operand->type->length; cell++) {
                PUSH(scratch, parts, part_of(place, operand, cell));
            }
        }
    } else {
        for (uint32_t i = 0; i < ir_type_part_count(value->type); i++) {
            PUSH(scratch, parts, make_part(place, value, i));
        }
    }
    if (value->name) {
        FOR_EACH (part, parts) {
            part->name = scc_part_name(scc, value, (uint32_t)part_index);
        }
    }
    ir_become(node, value, IR_BUILD, parts.items, (uint32_t)parts.count);
}

static bool bypass_build(IrNode *node, IrValue *value) {
    if (value->kind != IR_EXTRACT || value->operands[0]->kind != IR_BUILD) {
        return false;
    }
    ir_replace(node, value, value->operands[0]->operands[value->index]);
    return true;
}

bool scc_split_aggregates(const Scc *scc) {
    IrNode *node = scc->node;
    uint64_t growth = 0;
    FOR_EACH (value, scc->values) {
        if (can_split(value)) {
            uint64_t each = value->kind == IR_CONCAT ? 1 : value->operand_count;
            growth += each * ir_type_part_count(value->type);
        }
    }
    if (!scc_can_grow(scc, growth)) {
        return true;
    }
    size_t first_new = node->values.count;
    bool changed = false;
    FOR_EACH (value, scc->values) {
        if (can_split(value)) {
            split(scc, value);
            changed = true;
        }
    }
    FOR_EACH (value, scc->values) {
        changed |= bypass_build(node, value);
    }
    for (size_t id = first_new; id < node->values.count; id++) {
        bypass_build(node, node->values.items[id]);
    }
    return changed;
}
