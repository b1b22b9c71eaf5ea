// The shapes that the passes look for, and near misses of them. Chance alone would seldom make any.
#include "tests/unit/ir/generator.h"

static IrValue *small_number(Generator *generator) {
    static const int64_t numbers[] = {0, 0, 1, 1, 2, 3, 4, 5, -1, -3, 17, 127, 255, 40000};
    IrScalar number = {.integer = numbers[roll(generator, COUNT_OF(numbers))]};
    return ir_constant(generator->place, generator->types[INT], number);
}

static IrValue *make_comparison(Generator *generator, IrValue *left, IrValue *right) {
    return ir_binary(generator->place, OP_EQUAL + roll(generator, 6), left, right);
}

// Takes `changed` when a selector has some case, and `held` otherwise.
static IrValue *make_hold(Generator *generator, IrValue *changed, IrValue *held) {
    IrValue *selector = pick_selector(generator);
    IrValue *arms[CELLS] = {held, held, held};
    arms[roll(generator, ir_type_case_count(selector->type))] = changed;
    return ir_merge(generator->place, selector, arms);
}

// One that wraps or saturates, so that it has a range; or that just fails to.
static IrValue *make_counter(Generator *generator) {
    IrPlace place = generator->place;
    IrValue *count = ir_register(place, any_domain(generator), small_number(generator), NULL);
    IrValue *next =
        ir_binary(place, roll(generator, 4) ? OP_ADD : OP_SUBTRACT, count, small_number(generator));
    if (roll(generator, 2)) {
        next = ir_binary(place, roll(generator, 2) ? OP_MODULO : OP_EUCLID_MODULO, next,
                         small_number(generator));
    } else {
        IrValue *tested = roll(generator, 2) ? count : next;
        IrValue *test = make_comparison(generator, tested, small_number(generator));
        next = ir_select(place, test, next, roll(generator, 2) ? count : small_number(generator));
    }
    count->operands[1] = roll(generator, 2) ? next : make_hold(generator, next, count);
    return roll(generator, 2) ? count : next;
}

// `a -> f(pre x)`, where x is mostly the arrow itself.
static IrValue *make_accumulator(Generator *generator) {
    static const IrOperator operators[] = {OP_AND, OP_OR, OP_XOR, OP_ADD, OP_SUBTRACT, OP_MULTIPLY};
    IrPlace place = generator->place;
    const IrType *type = generator->types[roll(generator, REAL + 1)];
    IrDomain *domain = any_domain(generator);
    IrValue *first = ir_register(place, domain, ir_bool(place, true), ir_bool(place, false));
    domain = roll(generator, 6) ? domain : any_domain(generator);
    IrValue *memory = ir_register(place, domain, constant(generator, type), NULL);
    IrValue *x = roll(generator, 2) ? pick(generator, type) : constant(generator, type);
    IrValue *pair[] = {memory, x, memory};
    IrValue **operands = pair + roll(generator, 2);
    IrOperator op = operators[roll(generator, 3) + (type->kind == IR_TYPE_BOOL ? 0 : 3)];
    IrValue *later = ir_binary(place, op, operands[0], operands[1]);
    if (roll(generator, 3) == 0) {
        IrValue *test = make_comparison(generator, x, memory);
        later = ir_select(place, test, operands[0], operands[1]);
    }
    IrValue *arrow =
        ir_select(place, first, roll(generator, 2) ? x : constant(generator, type), later);
    memory->operands[1] = roll(generator, 4) ? arrow : NULL;
    if (roll(generator, 5) == 0) {
        PUSH(generator->program->arena, generator->pool, later);
    }
    return arrow;
}

// Two registers that remember the same thing, unless their initial values or domains differ.
static IrValue *make_twins(Generator *generator) {
    IrPlace place = generator->place;
    const IrType *type = generator->types[INT];
    IrValue *x = pick(generator, type);
    IrValue *one = ir_register(place, any_domain(generator), small_number(generator), x);
    IrValue *other =
        ir_register(place, roll(generator, 4) ? one->domain : any_domain(generator),
                    roll(generator, 3) ? one->operands[0] : small_number(generator), x);
    uint32_t choice = roll(generator, 4);
    if (choice == 0) {
        one->operands[1] = ir_binary(place, OP_SUBTRACT, x, one);
        other->operands[1] = ir_binary(place, OP_SUBTRACT, x, other);
    } else if (choice == 1) {
        other->operands[1] = ir_binary(place, OP_ADD, x, small_number(generator));
    } else if (choice == 2) {
        IrValue *condition = pick(generator, generator->types[BOOL]);
        other->clock = ir_clock_on(place.node, place.clock, condition, roll(generator, 4) != 0);
        other->operands[1] = ir_binary((IrPlace){place.node, other->clock, NO_SPAN}, OP_ADD, x, x);
        IrValue *changed = ir_lift(place, other->operands[1], one);
        one->operands[1] = changed;
        other = ir_lift(place, other, x);
    }
    return ir_binary(place, roll(generator, 2) ? OP_ADD : OP_MULTIPLY, one, other);
}

// A choice between constants, such as the next state of an automaton.
static IrValue *make_table(Generator *generator, const IrType *type) {
    IrValue *arms[] = {constant(generator, type), constant(generator, type),
                       constant(generator, type)};
    return ir_merge(generator->place, pick_selector(generator), arms);
}

IrValue *make_idiom(Generator *generator) {
    const IrType *type = generator->types[roll(generator, SCALAR_TYPES)];
    IrValue *x = pick(generator, type);
    switch (roll(generator, 8)) {
    case 0:
    case 1:
        return make_counter(generator);
    case 2:
        return make_accumulator(generator);
    case 3:
        return make_twins(generator);
    case 4:
        return make_table(generator, generator->types[roll(generator, 2) ? MODE : BOOL]);
    case 5:
        return make_comparison(generator, make_table(generator, type), constant(generator, type));
    case 6:
        return make_comparison(generator, x, constant(generator, type));
    default: {
        IrValue *inner = make_hold(generator, pick(generator, type), x);
        return make_hold(generator, inner, x);
    }
    }
}
