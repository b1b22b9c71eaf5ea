// The order of effects. Equations have none, but in Lucid Synchrone those of an expression come
// from left to right.
#include "frontend/lower/lowerer.h"

#include "ir/build.h"

void wait_for_effects(Lowerer *lowerer, size_t first, Span span) {
    Workbench *bench = lowerer->bench;
    IrPlace place = place_on(lowerer, bench->site.active, span);
    for (size_t i = first; i < bench->effects.count; i++) {
        IrValue *earlier = bench->site.after != NULL ? bench->site.after : ir_bool(place, true);
        bench->site.after = ir_sequence(place, bench->effects.items[i], earlier);
    }
}

Values lower_in_turn(Lowerer *lowerer, Terms terms) {
    Workbench *bench = lowerer->bench;
    IrValue *token = bench->site.after;
    size_t awaited = bench->effects.count;
    Values values = {0};
    FOR_EACH (term, terms) {
        wait_for_effects(lowerer, awaited, term->span);
        awaited = bench->effects.count;
        PUSH(lowerer->arena, values, lower_term(lowerer, term));
    }
    bench->site.after = token;
    return values;
}

IrPlace place_of_call(Lowerer *lowerer, IrPlace place, const IrNode *callee) {
    IrValue *token = lowerer->bench->site.after;
    return callee->has_effects && token != NULL ? ir_after(place, token) : place;
}

void record_effects(Lowerer *lowerer, IrValue *call) {
    if (call->callee->has_effects && lowerer->bench->orders_effects) {
        PUSH(lowerer->arena, lowerer->bench->effects, call);
    }
}
