// Every new value reads only older ones, and a domain gets its immediate restarts before it has any
// state, so the graph has no cycle. Registers get their next values last.
#include "tests/unit/ir/random_program.h"

#include "ir/build.h"
#include "support/text.h"
#include "tests/unit/ir/generator.h"

uint32_t roll(Generator *generator, size_t bound) {
    return random_index(&generator->random, bound);
}

static const IrType *any_type(Generator *generator) {
    if (generator->favours_arrays && roll(generator, 2) == 0) {
        return generator->types[roll(generator, 4) == 0 ? RECORD : ARRAY];
    }
    return generator
        ->types[roll(generator, 3) == 0 ? BOOL : roll(generator, generator->type_count)];
}

IrDomain *any_domain(Generator *generator) {
    const IrNode *node = generator->place.node;
    return node->domains.items[roll(generator, node->domains.count)];
}

IrValue *constant(Generator *generator, const IrType *type) {
    IrPlace base = ir_base_place(generator->place.node, NO_SPAN);
    if (!ir_type_is_aggregate(type)) {
        return ir_constant(base, type, random_scalar(&generator->random, type));
    }
    if (type->kind == IR_TYPE_ARRAY && roll(generator, 3) == 0) {
        return ir_repeat(base, constant(generator, type->element), type->length);
    }
    IrValue *parts[MANY_CELLS];
    for (uint32_t i = 0; i < ir_type_part_count(type); i++) {
        parts[i] = constant(generator, ir_type_part(type, i));
    }
    return ir_build(base, type, parts);
}

// Mostly a recent value, so that chains grow long.
static IrValue *pick_on(Generator *generator, const IrType *type, IrClock *clock) {
    IrPlace place = {generator->place.node, clock, NO_SPAN};
    for (size_t i = generator->pool.count; i-- > 0;) {
        IrValue *value = generator->pool.items[i];
        if (value->type != type || roll(generator, 3) != 0) {
            continue;
        }
        if (ir_clock_covers(value->clock, clock)) {
            return value;
        }
        if (roll(generator, 2) == 0) {
            return ir_lift(place, value, constant(generator, type));
        }
    }
    return constant(generator, type);
}

IrValue *pick(Generator *generator, const IrType *type) {
    return pick_on(generator, type, generator->place.clock);
}

static IrValue *make_operator(Generator *generator) {
    static const unsigned classes[] = {TAKES_BOOL, TAKES_INTEGER, TAKES_FLOAT, TAKES_ENUM,
                                       TAKES_INTEGER};
    IrOperator op = roll(generator, roll(generator, 3) == 0 ? OP_XOR + 1 : OP_FLOOR + 1);
    const IrOperatorInfo *info = ir_operator_info(op);
    uint32_t kind = roll(generator, SCALAR_TYPES);
    while (!(classes[kind] & info->takes)) {
        kind = roll(generator, SCALAR_TYPES);
    }
    const IrType *type = op == OP_EQUAL ? any_type(generator) : generator->types[kind];
    IrValue *left = pick(generator, type);
    if (info->gives == GIVES_NUMBER) {
        uint32_t to = op == OP_CONVERT && roll(generator, 2) ? REAL : INT;
        return ir_convert(generator->place, op, left, generator->types[to]);
    }
    return info->operand_count == 1 ? ir_unary(generator->place, op, left)
                                    : ir_binary(generator->place, op, left, pick(generator, type));
}

IrValue *pick_selector(Generator *generator) {
    return pick(generator, generator->types[roll(generator, 3) == 0 ? MODE : BOOL]);
}

static IrValue *make_merge(Generator *generator, const IrType *type) {
    IrPlace place = generator->place;
    IrValue *selector = pick_selector(generator);
    IrValue *arms[CELLS];
    for (uint32_t i = 0; i < ir_type_case_count(selector->type); i++) {
        arms[i] = pick_on(generator, type, ir_clock_on(place.node, place.clock, selector, i));
    }
    return ir_merge(place, selector, arms);
}

// `k -> pre x`, as the front end writes it.
static IrValue *make_arrow(Generator *generator, const IrType *type) {
    IrPlace place = generator->place;
    IrDomain *domain = any_domain(generator);
    IrValue *first = ir_register(place, domain, ir_bool(place, true), ir_bool(place, false));
    IrPlace delay = place;
    if (roll(generator, 4) == 0) { // a near miss, which must not be taken for an arrow
        domain = any_domain(generator);
        delay.clock = place.clock->parent && roll(generator, 2) ? place.clock->parent : place.clock;
    }
    IrValue *delayed = ir_register(delay, domain, ir_nil(place, type), NULL);
    return ir_select(place, first, constant(generator, type), delayed);
}

// Any node can be iterated with one accumulator, since its first input and output are alike.
static IrValue *make_call(Generator *generator) {
    IrPlace place = generator->place;
    IrProgram *program = generator->program;
    IrNode *callee = program->nodes.items[roll(generator, program->nodes.count)];
    bool is_loop = generator->type_count == ALL_TYPES && roll(generator, 4) == 0;
    IrValues arguments = {0};
    FOR_EACH (input, callee->inputs) {
        IrValue *argument = pick(generator, input.value->type);
        if (is_loop && input_index > 0) {
            argument = ir_repeat(place, argument, CELLS);
            argument = ir_insert(place, argument, 1, pick(generator, input.value->type));
        }
        PUSH(program->arena, arguments, argument);
    }
    IrDomain *domain = any_domain(generator);
    IrValue *call = is_loop ? ir_loop(place, domain, callee, arguments.items, CELLS, 1)
                            : ir_call(place, domain, callee, arguments.items);
    for (uint32_t i = 1; i < callee->outputs.count; i++) {
        IrValue *result = ir_result(place, call, i);
        PUSH(program->arena, generator->pool,
             is_loop ? ir_extract(place, result, i % CELLS) : result);
    }
    return ir_result(place, call, 0);
}

static IrValue *make_value(Generator *generator) {
    IrPlace place = generator->place;
    const IrType *type = any_type(generator);
    IrValue *operand = pick(generator, type);
    if (generator->favours_arrays && roll(generator, 3) == 0) {
        return make_aggregate_operation(generator);
    }
    if (roll(generator, 4) == 0) {
        return make_idiom(generator);
    }
    switch (roll(generator, 14)) {
    case 0:
        return ir_sample(place, operand);
    case 1: {
        IrValue *other = pick(generator, type);
        return ir_select(place, pick(generator, generator->types[BOOL]), operand, other);
    }
    case 2:
        return make_merge(generator, type);
    case 3:
        return make_arrow(generator, type);
    case 4:
    case 5: {
        IrValue *initial = roll(generator, 2) ? ir_nil(place, type) : constant(generator, type);
        return ir_register(place, any_domain(generator), initial, NULL);
    }
    case 6: { // lifted, and read again only where it is present
        IrPlace base = ir_base_place(place.node, NO_SPAN);
        return ir_sample(place, ir_lift(base, operand, NULL));
    }
    case 7:
        return generator->program->nodes.count > 0 ? make_call(generator) : operand;
    case 8:
    case 9:
        return generator->type_count == ALL_TYPES ? make_aggregate_operation(generator) : operand;
    default:
        return make_operator(generator);
    }
}

static void make_statement(Generator *generator) {
    IrPlace *place = &generator->place;
    IrNode *node = place->node;
    uint32_t choice = roll(generator, 24);
    if (choice < 2 && place->clock->depth < DEEPEST_CLOCK) {
        IrValue *selector = pick_selector(generator);
        uint32_t when = roll(generator, ir_type_case_count(selector->type));
        place->clock = ir_clock_on(node, place->clock, selector, when);
    } else if (choice < 4) {
        place->clock = node->clocks.items[choice == 2 ? 0 : roll(generator, node->clocks.count)];
    } else if (choice == 4) {
        IrPlace when = *place;
        when.clock = ir_clock_on(node, place->clock, pick(generator, generator->types[BOOL]), 1);
        IrDomain *domain = ir_domain_create(node, any_domain(generator));
        ir_restart(when, domain, roll(generator, 2));
    } else if (choice == 5 && roll(generator, 5) == 0) {
        ir_assert(*place, pick(generator, generator->types[BOOL]));
    } else {
        PUSH(node->program->arena, generator->pool, make_value(generator));
    }
}

static void make_node(Generator *generator, uint32_t port_count) {
    Arena *arena = generator->program->arena;
    const char *name = text_format(arena, "n%zu", generator->program->nodes.count);
    IrNode *node = ir_node_create(generator->program, name, NO_SPAN);
    generator->place = ir_base_place(node, NO_SPAN);
    generator->pool = (IrValues){0};
    for (uint32_t i = 0; i < port_count; i++) {
        const IrType *type = i == 0 ? generator->types[INT] : any_type(generator);
        PUSH(arena, generator->pool,
             ir_add_input(node, text_format(arena, "in%u", i), type, NO_SPAN));
    }
    for (uint32_t i = roll(generator, STATEMENTS) + port_count; i > 0; i--) {
        make_statement(generator);
    }
    FOR_EACH (value, node->values) {
        if (value->kind == IR_REGISTER && !value->operands[1]) {
            value->operands[1] = pick_on(generator, value->type, value->clock);
        }
    }
    for (uint32_t i = 0; i < port_count; i++) {
        const IrType *type = i == 0 ? generator->types[INT] : any_type(generator);
        ir_add_output(node, text_format(arena, "out%u", i),
                      pick_on(generator, type, ir_base_clock(node)), NO_SPAN);
    }
    PUSH(arena, generator->program->nodes, node);
}

IrProgram *random_program(Arena *arena, uint64_t seed, bool with_aggregates) {
    IrProgram *program = ir_program_create(arena);
    IrTypes *types = &program->types;
    Generator generator = {
        .random = {seed},
        .program = program,
        .type_count = with_aggregates ? ALL_TYPES : SCALAR_TYPES,
        .favours_arrays = with_aggregates && seed % 3 != 0,
    };
    const char *modes[] = {"Off", "Slow", "Fast"};
    generator.types[BOOL] = ir_type_bool(types);
    generator.types[INT] = ir_type_integer(types, 32, true);
    generator.types[REAL] = ir_type_float(types, 64);
    generator.types[MODE] = ir_type_enum(types, "mode", (Strings){modes, CELLS, CELLS});
    generator.types[BYTE] = ir_type_integer(types, 8, false);
    generator.types[ARRAY] =
        ir_type_array(types, generator.types[INT], seed % 5 < 2 ? CELLS : MANY_CELLS);
    IrField fields[] = {{"valid", generator.types[BOOL], 0}, {"cells", generator.types[ARRAY], 0}};
    generator.types[RECORD] =
        ir_type_record(types, "frame", IR_FLAVOUR_PLAIN, (IrFields){fields, 2, 2});
    for (uint32_t i = 0; i < NODES; i++) {
        make_node(&generator, 3 + (i * i));
    }
    program->main = LAST(program->nodes);
    return program;
}
