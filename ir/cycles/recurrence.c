// Recognises regular recurrences, and peels their loops if those differ in length.
//
// A regular recurrence is an SCC of arrays whose cells can be computed in one sweep. Counting cells
// in the direction of the sweep, iteration i computes cell i of every array. Loops, choices and
// slices that drop the last cells all read cell i of their operands. The only other value allowed
// is a *shift*: a concatenation of some cells from outside the SCC, its *seeds*, and one array of
// the SCC. The number of seeds is the dependence distance: the array is read so many iterations
// late.
//
//     c = concat([0], s);  s = map<<+, n>>(c[0..n-1], a)      upwards, at distance 1
#include "ir/cycles/scc.h"

#include <sys/param.h>

enum {
    FEW_BLOCKS = 16 // of independent cells, which may each be a loop
};

IrValue *recurrence_shifted_array(const Recurrence *recurrence, const IrValue *shift) {
    return shift->operands[recurrence->is_downward ? 0 : shift->operand_count - 1];
}

static uint32_t operands_in_scc(const Scc *scc, const IrValue *value, uint32_t among) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < among; i++) {
        count += scc_has(scc, value->operands[i]);
    }
    return count;
}

static bool is_regular(const Recurrence *recurrence, const IrValue *value) {
    const Scc *scc = recurrence->scc;
    if (value->kind == IR_SLICE) {
        uint32_t dropped = value->operands[0]->type->length - value->type->length;
        return value->stride == 1 && value->index == (recurrence->is_downward ? dropped : 0);
    }
    if (value->kind == IR_CONCAT) {
        return scc_has(scc, recurrence_shifted_array(recurrence, value)) &&
               operands_in_scc(scc, value, value->operand_count) == 1;
    }
    if (value->kind == IR_LOOP) { // accumulators go upwards, and must be known before the sweep
        return value->accumulators == 0 ||
               (!recurrence->is_downward && operands_in_scc(scc, value, value->accumulators) == 0);
    }
    if (value->kind == IR_RESULT) {
        return ir_is_per_iteration(value->operands[0], value->index);
    }
    return ir_has_trait(value, IR_IS_POINTWISE) && value->type->kind == IR_TYPE_ARRAY;
}

// The new loop needs an output, which only a loop or a shift can give it.
static bool all_are_regular(const Recurrence *recurrence) {
    bool has_output = false;
    FOR_EACH (value, recurrence->scc->values) {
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
        if (ir_may_have_state(value)) {
            return true;
        }
    }
    return callee->linkage == IR_EXTERN_NODE;
}

// Finds the clock and the domain of the new loop. Fails if the state is not all restarted together.
static bool find_place(Recurrence *recurrence) {
    const Scc *scc = recurrence->scc;
    IrDomain *domain = NULL;
    recurrence->clock = AT(scc->values, 0)->clock;
    FOR_EACH (value, scc->values) {
        recurrence->clock = ir_common_clock(recurrence->clock, value->clock);
        if (value->kind == IR_LOOP && may_have_state(value->callee)) {
            if (domain && domain != value->domain) {
                return false;
            }
            domain = value->domain;
        }
    }
    recurrence->domain = domain ? domain : ir_root_domain(scc->node);
    return true;
}

typedef struct {
    uint32_t shortest_loop; // 0 if there is none
    uint32_t longest_loop;
    uint32_t longest_array;
    uint32_t shortest_distance; // 0 if there is none
    bool has_accumulators;
} Measures;

static uint32_t least_positive(uint32_t known, uint32_t other) {
    return known > 0 && (other == 0 || known < other) ? known : other;
}

static Measures measure(const Recurrence *recurrence) {
    Measures measures = {0};
    FOR_EACH (value, recurrence->scc->values) {
        measures.longest_array = MAX(measures.longest_array, value->type->length);
        if (value->kind == IR_LOOP) {
            measures.shortest_loop = least_positive(measures.shortest_loop, value->iterations);
            measures.longest_loop = MAX(measures.longest_loop, value->iterations);
            measures.has_accumulators |= value->accumulators > 0;
        } else if (value->kind == IR_CONCAT) {
            uint32_t seeds =
                value->type->length - recurrence_shifted_array(recurrence, value)->type->length;
            measures.shortest_distance = least_positive(measures.shortest_distance, seeds);
        }
    }
    return measures;
}

static IrValue *some_iterations(IrPlace place, const IrValue *loop, uint32_t first,
                                uint32_t count) {
    IrValue *part = ir_clone(place, loop);
    part->iterations = count;
    part->instance = NULL; // two loops cannot share a path
    for (uint32_t i = 0; i < loop->operand_count; i++) {
        part->operands[i] = ir_slice(place, loop->operands[i], first, 1, count);
    }
    return part;
}

// Index-set splitting: replaces a loop by two, the first of `head` iterations. It must have no
// accumulators, so that its iterations are independent.
static void divide_loop(const Scc *scc, IrValue *loop, uint32_t head) {
    IrPlace place = ir_place_of(scc->node, loop);
    IrValue *first = some_iterations(place, loop, 0, head);
    IrValue *second = some_iterations(place, loop, head, loop->iterations - head);
    FOR_EACH (result, scc->results[loop->id]) {
        IrValue *halves[] = {ir_result(place, first, result->index),
                             ir_result(place, second, result->index)};
        ir_become(scc->node, result, IR_CONCAT, halves, COUNT_OF(halves));
    }
    ir_discard(scc->node, loop);
}

// Loop peeling: takes the first iterations of the sweep out of each loop, until `kept` are left.
// The next round finds what has become of the SCC.
static void peel_loops(const Recurrence *recurrence, uint32_t kept) {
    FOR_EACH (value, recurrence->scc->values) {
        if (value->kind == IR_LOOP && value->iterations > kept) {
            divide_loop(recurrence->scc, value,
                        recurrence->is_downward ? kept : value->iterations - kept);
        }
    }
}

static bool roll(Recurrence *recurrence) {
    Measures measures = measure(recurrence);
    uint32_t length = measures.shortest_loop;
    uint32_t distance = measures.shortest_distance;
    if (length < measures.longest_loop) { // only loops of one length can be fused
        if (measures.has_accumulators || length <= SCC_FEW_CELLS ||
            measures.longest_loop - length > length) {
            return false;
        }
        peel_loops(recurrence, length);
        return true;
    }
    // If the distance is long, each block of that many cells depends only on the block before. A
    // few such blocks can each be a plain loop, with no accumulator.
    if (distance > SCC_FEW_CELLS && distance < length && length / distance < FEW_BLOCKS &&
        !measures.has_accumulators) {
        peel_loops(recurrence, length - distance);
        return true;
    }
    recurrence->has_loops = length > 0;
    recurrence->iterations = length > 0 ? length : measures.longest_array;
    if (measures.longest_array > recurrence->iterations || !find_place(recurrence)) {
        return false;
    }
    recurrence_fuse(recurrence);
    return true;
}

bool scc_roll_recurrence(const Scc *scc) {
    Recurrence upward = {.scc = scc};
    Recurrence downward = {.scc = scc, .is_downward = true};
    if (scc->has_control) {
        return false;
    }
    if (all_are_regular(&upward)) {
        return roll(&upward);
    }
    return all_are_regular(&downward) && roll(&downward);
}
