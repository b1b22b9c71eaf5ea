// Blocks and their equations, each lowered once in a frame. A reset becomes a domain, and a restart
// of it on the clock where its condition is true.
#include "frontend/lower/lowerer.h"

static void lower_binding(Lowerer *lowerer, Equation *equation) {
    Term *term = equation->term;
    // A signal that a branch does not emit is absent.
    if (equation->is_implicit && type_is(lower_ground(lowerer, term->type), TYPE_SIGNAL)) {
        IrValue *absent =
            lower_zero(lowerer, lower_place_of(lowerer, term), lower_type(lowerer, term->type));
        lower_pattern(lowerer, equation->pattern, value_stream(lowerer, absent));
        return;
    }
    const Pattern *left = equation->pattern;
    Site *site = &lowerer->site;
    bool was_static = site->is_static;
    site->is_static |= left->kind == PATTERN_VARIABLE && left->variable->is_static;
    lower_pattern(lowerer, left, lower_term(lowerer, term));
    site->is_static = was_static;
}

static void lower_reset(Lowerer *lowerer, const Equation *equation) {
    IrClock *clock = lower_clock(lowerer, equation->clock);
    IrValue *condition = lower_lift(lowerer, lower_stream(lowerer, equation->term), clock);
    IrDomain *outer = lowerer->site.domain;
    lowerer->site.domain = ir_domain_create(lowerer->node, outer);
    ir_restart(
        lower_place(lowerer, ir_clock_on(lowerer->node, clock, condition, 1), equation->term->span),
        lowerer->site.domain, false);
    lower_block(lowerer, equation->body);
    lowerer->site.domain = outer;
}

void lower_equation(Lowerer *lowerer, Equation *equation) {
    PointerMap *lowered = &lowerer->site.frame->equations;
    // frame_read lowers some equations ahead of their turn.
    if (pointer_map_get(lowered, equation) != NULL) {
        return;
    }
    pointer_map_put(lowerer->arena, lowered, equation, equation);
    switch (equation->kind) {
    case EQUATION_DEFINE:
        lower_binding(lowerer, equation);
        break;
    case EQUATION_ASSERT: {
        IrValue *condition = lower_stream(lowerer, equation->term);
        ir_assert(lower_place(lowerer, lower_clock(lowerer, equation->clock), equation->span),
                  condition);
        break;
    }
    case EQUATION_BLOCK:
        lower_block(lowerer, equation->body);
        break;
    case EQUATION_RESET:
        lower_reset(lowerer, equation);
        break;
    case EQUATION_SWITCH:
    case EQUATION_PRESENT:
        lower_switch(lowerer, equation);
        break;
    case EQUATION_AUTOMATON:
        lower_automaton(lowerer, equation);
        break;
    }
}

void lower_equations(Lowerer *lowerer, const Block *block) {
    FOR_EACH (equation, block->equations) {
        lower_equation(lowerer, equation);
    }
    FOR_EACH (variable, block->variables) {
        // A declared clock may be an expression, and the clocks that are sampled on it need its
        // value.
        if (variable->declared_clock.selector != NULL) {
            lower_term(lowerer, variable->declared_clock.selector);
        }
        lower_show_local(lowerer, variable);
    }
}

void lower_block(Lowerer *lowerer, const Block *block) {
    frame_declare(lowerer, block);
    lower_equations(lowerer, block);
}
