// The iterations of a loop without accumulators know nothing of each other, so any run of them can
// be a loop of its own.
#include "ir/cycles/knot.h"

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

void divide_loop(const Knot *knot, IrValue *loop, uint32_t head) {
    IrPlace place = ir_place_of(knot->node, loop);
    IrValue *first = some_iterations(place, loop, 0, head);
    IrValue *second = some_iterations(place, loop, head, loop->iterations - head);
    IrValues results = knot_results(knot, loop);
    FOR_EACH (result, results) {
        IrValue *halves[] = {ir_result(place, first, result->index),
                             ir_result(place, second, result->index)};
        ir_become(knot->node, result, IR_CONCAT, halves, COUNT_OF(halves));
    }
    ir_discard(knot->node, loop);
}
