// Reduces the number of registers:
//
//     select(first, k, register(_, x))  is  register(k, x), where first = register(true, false)
//     register(k, k) and r = register(k, r)  are  k
//     two registers with the same clock, domain and operands  are  one
//
// It expects a simplified node, where equal constants are one value, and leaves samples behind.
#include "ir/passes/passes.h"

#include "ir/build.h"
#include "ir/passes/common/patterns.h"

typedef struct {
    uint32_t all;
    uint32_t by_arrows;
} Reads;

// Whether the value is `k -> pre x`.
static bool is_arrow(const IrValue *value) {
    if (value->kind != IR_SELECT) {
        return false;
    }
    const IrValue *first = value->operands[0];
    const IrValue *delayed = value->operands[2];
    return is_arrow_flag(first) && delayed->kind == IR_REGISTER && first->clock == delayed->clock &&
           first->domain == delayed->domain && ir_is_constant(value->operands[1]) &&
           ir_clock_covers(value->operands[1]->clock, delayed->clock);
}

static Reads *count_reads(Arena *scratch, const IrNode *node) {
    Reads *reads = NEW_ARRAY(scratch, Reads, node->values.count);
    const uint32_t *uses = count_uses(scratch, node);
    FOR_EACH (value, node->values) {
        reads[value->id].all = uses[value->id];
        if (is_arrow(value)) {
            reads[value->operands[2]->id].by_arrows++;
        }
    }
    return reads;
}

// Makes the arrow's constant the initial value of its register. A register that is also read
// outside arrows must keep its own initial value, so it would have to be duplicated, which costs
// more than the select.
static void initialise(IrNode *node, const Reads *reads, IrValue *arrow) {
    IrValue *initial = arrow->operands[1];
    IrValue *delayed = arrow->operands[2];
    if (delayed->operands[0] != initial) {
        Reads count = reads[delayed->id];
        if (count.all != count.by_arrows || (count.all > 1 && ir_type_is_aggregate(arrow->type))) {
            return;
        }
        delayed = ir_clone(ir_place_of(node, delayed), delayed);
        delayed->operands[0] = initial;
    }
    ir_replace(node, arrow, delayed);
}

static IrValue *unsampled(IrValue *value) {
    // One step is enough to see through what this pass made.
    return value->kind == IR_SAMPLE ? value->operands[0] : value;
}

static void share(Arena *scratch, IrNode *node, BytesMap *known, IrValue *value) {
    IrValue *initial = value->operands[0];
    const IrValue *next = unsampled(value->operands[1]);
    IrValue *same = initial;
    if (next != initial && next != value) {
        uint32_t key[] = {value->clock->id, value->domain->id, initial->id, next->id};
        same = bytes_map_get(known, key, sizeof key);
        if (!same) {
            bytes_map_put(scratch, known, key, sizeof key, value);
            return;
        }
    }
    ir_replace(node, value, same);
}

void reduce_registers(IrNode *node, const IrPipelineOptions *options) {
    (void)options;
    Arena *scratch = arena_create();
    const Reads *reads = count_reads(scratch, node);
    FOR_EACH (value, node->values) {
        if (is_arrow(value)) {
            initialise(node, reads, value);
        }
    }
    BytesMap known = {0};
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER) {
            share(scratch, node, &known, value);
        }
    }
    arena_destroy(scratch);
}
