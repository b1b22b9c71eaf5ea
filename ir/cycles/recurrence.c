// Recognises regular recurrences, and evens out those whose loops do not quite match.
#include "ir/cycles/recurrence.h"

enum {
    FEW_BLOCKS = 16
};

IrValue *shifted_array(const Recurrence *recurrence, const IrValue *shift) {
    return shift->operands[recurrence->is_downward ? 0 : shift->operand_count - 1];
}

static uint32_t operands_in_knot(const Knot *knot, const IrValue *value, uint32_t among) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < among; i++) {
        count += knot_has(knot, value->operands[i]);
    }
    return count;
}

static bool is_regular(const Recurrence *recurrence, const IrValue *value) {
    const Knot *knot = recurrence->knot;
    switch (value->kind) {
    case IR_SAMPLE:
    case IR_SELECT:
    case IR_MERGE:
        return value->type->kind == IR_TYPE_ARRAY;
    case IR_SLICE: {
        uint32_t dropped = value->operands[0]->type->length - value->type->length;
        return value->stride == 1 && value->index == (recurrence->is_downward ? dropped : 0);
    }
    case IR_CONCAT:
        return knot_has(knot, shifted_array(recurrence, value)) &&
               operands_in_knot(knot, value, value->operand_count) == 1;
    case IR_LOOP:
        return value->accumulators == 0 ||
               (!recurrence->is_downward && !operands_in_knot(knot, value, value->accumulators));
    case IR_RESULT:
        return value->operands[0]->kind == IR_LOOP &&
               value->index >= value->operands[0]->accumulators;
    default:
        return false;
    }
}

static bool all_are_regular(const Recurrence *recurrence) {
    bool has_output = false;
    FOR_EACH (value, recurrence->knot->values) {
        if (!is_regular(recurrence, value)) {
            return false;
        }
        has_output |= value->kind == IR_LOOP || value->kind == IR_CONCAT;
    }
    return has_output;
}

// Summaries are not up to date before the passes run.
static bool may_have_state(const IrNode *callee) {
    FOR_EACH (value, callee->values) {
        if (value->kind == IR_REGISTER || ir_is_call(value)) {
            return true;
        }
    }
    return callee->linkage == IR_EXTERN_NODE;
}

// Fails if the state is not all restarted together.
static bool find_place(Recurrence *recurrence) {
    const Knot *knot = recurrence->knot;
    IrDomain *domain = NULL;
    recurrence->clock = AT(knot->values, 0)->clock;
    FOR_EACH (value, knot->values) {
        recurrence->clock = ir_common_clock(recurrence->clock, value->clock);
        if (value->kind == IR_LOOP && may_have_state(value->callee)) {
            if (domain && domain != value->domain) {
                return false;
            }
            domain = value->domain;
        }
    }
    recurrence->domain = domain ? domain : ir_root_domain(knot->node);
    return true;
}

typedef struct {
    uint32_t shortest_loop; // 0 if there is none
    uint32_t longest_loop;
    uint32_t longest_array;
    uint32_t nearest_shift; // 0 if there is none
    bool has_accumulators;
} Measures;

static uint32_t least_positive(uint32_t known, uint32_t other) {
    return known > 0 && (other == 0 || known < other) ? known : other;
}

static uint32_t greatest(uint32_t one, uint32_t other) {
    return one > other ? one : other;
}

static Measures measure(const Recurrence *recurrence) {
    Measures measures = {0};
    FOR_EACH (value, recurrence->knot->values) {
        measures.longest_array = greatest(measures.longest_array, value->type->length);
        if (value->kind == IR_LOOP) {
            measures.shortest_loop = least_positive(measures.shortest_loop, value->iterations);
            measures.longest_loop = greatest(measures.longest_loop, value->iterations);
            measures.has_accumulators |= value->accumulators > 0;
        } else if (value->kind == IR_CONCAT) {
            uint32_t seeds = value->type->length - shifted_array(recurrence, value)->type->length;
            measures.nearest_shift = least_positive(measures.nearest_shift, seeds);
        }
    }
    return measures;
}

// Takes the first iterations of the sweep out of each loop, until `kept` are left.
static void peel_loops(const Recurrence *recurrence, uint32_t kept) {
    FOR_EACH (value, recurrence->knot->values) {
        if (value->kind == IR_LOOP && value->iterations > kept) {
            divide_loop(recurrence->knot, value,
                        recurrence->is_downward ? kept : value->iterations - kept);
        }
    }
}

static bool roll(Recurrence *recurrence) {
    Measures measures = measure(recurrence);
    uint32_t length = measures.shortest_loop;
    uint32_t distance = measures.nearest_shift;
    if (length < measures.longest_loop) {
        if (measures.has_accumulators || length <= FEW_CELLS ||
            measures.longest_loop - length > length) {
            return false;
        }
        peel_loops(recurrence, length);
        return true;
    }
    // At a great distance, a few plain loops one after the other need no accumulator.
    if (distance > FEW_CELLS && distance < length && length / distance < FEW_BLOCKS &&
        !measures.has_accumulators) {
        peel_loops(recurrence, length - distance);
        return true;
    }
    recurrence->has_loops = length > 0;
    recurrence->iterations = length > 0 ? length : measures.longest_array;
    if (measures.longest_array > recurrence->iterations || !find_place(recurrence)) {
        return false;
    }
    fuse_recurrence(recurrence);
    return true;
}

bool roll_recurrence(const Knot *knot) {
    Recurrence upward = {.knot = knot};
    Recurrence downward = {.knot = knot, .is_downward = true};
    if (knot->has_control) {
        return false;
    }
    if (all_are_regular(&upward)) {
        return roll(&upward);
    }
    return all_are_regular(&downward) && roll(&downward);
}
