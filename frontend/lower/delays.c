// `pre`, `->` and `current` become registers. With `first` for a register that starts true and is
// false ever after:
//
//     pre x        =>   register(nil, x)
//     a -> b       =>   if first then a else b
//     0 -> pre x   =>   register(0, x)
#include "frontend/lower/lowerer.h"

// All the arrows of one clock and one domain share a flag.
IrValue *lower_first_step(Lowerer *lowerer, IrPlace place) {
    const void *key[] = {place.clock, lowerer->site.domain};
    IrValue *flag = bytes_map_get(&lowerer->cache, key, sizeof key);
    if (flag == NULL) {
        flag =
            ir_register(place, lowerer->site.domain, ir_bool(place, true), ir_bool(place, false));
        bytes_map_put(lowerer->arena, &lowerer->cache, key, sizeof key, flag);
    }
    return flag;
}

static IrValue *delayed(Lowerer *lowerer, IrPlace place, IrValue *value) {
    return ir_register(place, lowerer->site.domain, ir_nil(place, value->type), value);
}

// In `k -> pre x` nothing else can see the register, so it may simply start at k.
static IrValue *followed_by(Lowerer *lowerer, IrPlace place, IrValue *first, IrValue *rest,
                            bool rest_is_delay) {
    if (rest_is_delay && ir_is_constant(first)) {
        rest->operands[0] = first;
        return rest;
    }
    return ir_select(place, lower_first_step(lowerer, place), first, rest);
}

// `current x` is y, where y = merge c x (pre y).
static IrValue *held(Lowerer *lowerer, IrPlace place, IrValue *value, const IrClock *sampled) {
    IrValue *memory = ir_register(place, lowerer->site.domain, ir_nil(place, value->type), NULL);
    uint32_t count = ir_type_case_count(sampled->selector->type);
    IrValue **arms = NEW_ARRAY(lowerer->arena, IrValue *, count);
    for (uint32_t i = 0; i < count; i++) {
        arms[i] = i == sampled->when ? value : memory;
    }
    memory->operands[1] = ir_merge(place, sampled->selector, arms);
    return memory->operands[1];
}

// Each stream of a tuple gets its own register, on its own clock.
Value *lower_delay(Lowerer *lowerer, Term *term) {
    Term *source = term_operand(term, 0);
    size_t earlier_effects = lowerer->effects.count;
    Value *shape = lower_term(lowerer, source);
    if (term->kind == TERM_PRE) {
        // The operand may depend on the delay's own value, so waiting for its effects could make a
        // cycle.
        lowerer->effects.count = earlier_effects;
    }
    IrValues streams = value_flatten(lowerer, shape);
    IrValues rest = term->kind == TERM_ARROW
                        ? value_flatten(lowerer, lower_term(lowerer, term_operand(term, 1)))
                        : streams;
    IrClocks clocks = {0};
    lower_stream_clocks(lowerer, &clocks, source->clock, lower_ground(lowerer, source->type));
    FOR_EACH (clock, clocks) {
        IrValue **stream = &streams.items[clock_index];
        IrPlace place =
            lower_place(lowerer, term->kind == TERM_CURRENT ? clock->parent : clock, term->span);
        if (term->kind == TERM_PRE) {
            *stream = delayed(lowerer, place, *stream);
        } else if (term->kind == TERM_ARROW) {
            *stream = followed_by(lowerer, place, *stream, rest.items[clock_index],
                                  term_operand(term, 1)->kind == TERM_PRE);
        } else {
            *stream = held(lowerer, place, *stream, clock);
        }
    }
    return value_unflatten(lowerer, shape, streams);
}
