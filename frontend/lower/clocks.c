// The checker's clocks to the IR's.
//
// The checker finds two clocks the same by value numbering, and the IR only by their identity.
// Where a value is read from a clock that is equal but not identical, a merge brings it up to one
// that both agree on. Such merges cost nothing: the optimiser finds the selectors equal, and drops
// them.
#include "frontend/lower/lowerer.h"

// The steps of `clock` at which the innermost branch runs. If neither clock lies under the other,
// the tests of `clock` are repeated under the branch's: base on c becomes base on Idle(state) on c.
static IrClock *within_active(Lowerer *lowerer, IrClock *clock) {
    IrClock *active = lowerer->site.active;
    if (ir_clock_covers(clock, active)) {
        return active;
    }
    if (ir_clock_covers(active, clock)) {
        return clock;
    }
    return ir_clock_on(lowerer->node, within_active(lowerer, clock->parent), clock->selector,
                       clock->when);
}

// The carrier's term may not have been lowered yet, so its selector is a sample without an operand,
// which is filled in once the node is complete.
static IrValue *late_selector(Lowerer *lowerer, const Carrier *carrier, IrClock *parent) {
    uintptr_t key[] = {(uintptr_t)carrier->term, carrier->component, (uintptr_t)parent};
    IrValue *selector = bytes_map_get(&lowerer->cache, key, sizeof key);
    if (selector == NULL) {
        Values leaves = {0};
        value_skeleton(lowerer, lower_ground(lowerer, carrier->term->type), &leaves);
        Type *type = AT(leaves, carrier->component)->type;
        selector = ir_value(lower_place(lowerer, parent, carrier->term->span), IR_SAMPLE,
                            lower_ir_type(lowerer, type), 1);
        bytes_map_put(lowerer->arena, &lowerer->cache, key, sizeof key, selector);
        PUSH(lowerer->arena, lowerer->late_selectors,
             (LateSelector){selector, lowerer->site.frame, carrier});
    }
    return selector;
}

// The IR value that a clock under `parent` tests for this carrier.
static IrValue *selector_for(Lowerer *lowerer, Carrier *carrier, IrClock *parent) {
    carrier = carrier_head(carrier);
    if (carrier->term != NULL) {
        return late_selector(lowerer, carrier, parent);
    }
    Value *value = carrier->variable != NULL ? frame_read(lowerer, carrier->variable)
                                             : lower_global_on(lowerer, carrier->global, parent);
    return lower_lift(lowerer, value->stream, parent);
}

IrValue *lower_lift(Lowerer *lowerer, IrValue *value, IrClock *clock) {
    if (ir_clock_covers(value->clock, clock)) {
        return value;
    }
    const void *key[] = {value, clock};
    IrValue *lifted = bytes_map_get(&lowerer->cache, key, sizeof key);
    if (lifted == NULL) {
        lifted = ir_lift(lower_place(lowerer, clock, value->span), value, NULL);
        bytes_map_put(lowerer->arena, &lowerer->cache, key, sizeof key, lifted);
    }
    return lifted;
}

IrClock *lower_clock(Lowerer *lowerer, Clock *clock) {
    const Site *site = &lowerer->site;
    clock = clock_head(clock);
    // Inside a branch, the checker's clock of the whole control structure stands for the branch's
    // own.
    if (site->branch_clock != NULL && clock_root(clock) == clock_root(site->branch_clock) &&
        clock_depth(clock) <= clock_depth(site->branch_clock)) {
        return site->active;
    }
    if (clock->kind == CLOCK_ON) {
        IrClock *parent = lower_clock(lowerer, clock->parent);
        return ir_clock_on(lowerer->node, parent, selector_for(lowerer, clock->carrier, parent),
                           clock->when);
    }
    // A root. If a use gave it an argument, it is that clock; otherwise it is wherever this code
    // runs.
    for (const Frame *frame = site->frame; frame != NULL; frame = frame->parent) {
        IrClock *argument = pointer_map_get(&frame->clocks, clock);
        if (argument != NULL) {
            return within_active(lowerer, argument);
        }
    }
    return site->active;
}

void lower_stream_clocks(Lowerer *lowerer, IrClocks *clocks, ClockShape *shape, Type *ground) {
    if (!type_is(ground, TYPE_TUPLE)) {
        PUSH(lowerer->arena, *clocks, lower_clock(lowerer, shape->clock));
        return;
    }
    FOR_EACH (part, type_head(ground)->parts) {
        lower_stream_clocks(lowerer, clocks, shape_part(shape, part_index), part);
    }
}

IrPlace lower_place_of(Lowerer *lowerer, const Term *term) {
    return lower_place(lowerer, lower_clock(lowerer, shape_first_clock(term->clock)), term->span);
}

void lower_align_clocks(Lowerer *lowerer) {
    IrNode *node = lowerer->node;
    FOR_EACH (late, lowerer->late_selectors) {
        const Value *value = pointer_map_get(&late.frame->carriers, late.carrier->term);
        late.selector->operands[0] = value_flatten(lowerer, value).items[late.carrier->component];
    }
    FOR_EACH (value, node->values) {
        for (uint32_t i = 0; i < value->operand_count; i++) {
            // A merge reads each arm on the clock of that arm's case, and not on its own.
            bool is_arm = ir_operand_role(value, i) == IR_OPERAND_ARM;
            IrClock *clock =
                is_arm ? ir_clock_on(node, value->clock, value->operands[0], i - 1) : value->clock;
            value->operands[i] = lower_lift(lowerer, value->operands[i], clock);
        }
    }
}
