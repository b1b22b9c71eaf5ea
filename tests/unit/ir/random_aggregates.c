// Arrays and records, in the shapes that the scheduler tries to update in place.
#include "tests/unit/ir/generator.h"

#include "support/text.h"

// That many cells of the array, in either direction, and sometimes every other one.
static IrValue *cut(Generator *generator, IrValue *array, uint32_t length) {
    uint32_t stride = 2 * length <= array->type->length && roll(generator, 4) == 0 ? 2 : 1;
    uint32_t span = (length - 1) * stride;
    uint32_t first = roll(generator, array->type->length - span);
    return roll(generator, 4) == 0
               ? ir_slice(generator->place, array, first + span, -(int32_t)stride, length)
               : ir_slice(generator->place, array, first, (int32_t)stride, length);
}

static IrValue *make_concatenation(Generator *generator, IrValue *array) {
    IrValue *pieces[MANY_CELLS];
    uint32_t count = 0;
    for (uint32_t left = array->type->length; left > 0; count++) {
        uint32_t length = 1 + roll(generator, left);
        uint32_t choice = roll(generator, 4);
        IrValue *cell = pick(generator, generator->types[INT]);
        IrValue *source = choice == 1 ? pick(generator, array->type) : array;
        pieces[count] = choice == 0 ? ir_repeat(generator->place, cell, length)
                                    : cut(generator, source, length);
        left -= length;
    }
    IrValue *whole = ir_concat(generator->place, pieces, count);
    return roll(generator, 4) == 0 ? cut(generator, whole, whole->type->length) : whole;
}

static IrValue *make_next_accumulator(Generator *generator, IrPlace place, IrValue *old,
                                      IrValue *index, IrValue *cell) {
    uint32_t length = old->type->length;
    IrValue *next = old;
    uint32_t choice = roll(generator, 4);
    if (choice == 0) {
        next = ir_slice(place, old, length - 1, -1, length);
    } else if (choice == 1) {
        IrValue *pieces[] = {ir_repeat(place, cell, 1), ir_slice(place, old, 0, 1, length - 1)};
        next = ir_concat(place, pieces, 2);
    }
    next = ir_update(place, next, index, cell);
    return roll(generator, 2) ? next
                              : ir_select(place, ir_binary(place, OP_LESS, index, cell), next, old);
}

// A node of (accumulator, a, b) that gives (accumulator, a cell); the accumulator may be an array.
static IrNode *make_cell_node(Generator *generator, const IrType *accumulated) {
    IrProgram *program = generator->program;
    const IrType *integer = generator->types[INT];
    const char *name = text_format(program->arena, "cell%zu", program->nodes.count);
    IrNode *node = ir_node_create(program, name, NO_SPAN);
    IrPlace place = ir_base_place(node, NO_SPAN);
    IrValue *old = ir_add_input(node, "old", accumulated, NO_SPAN);
    IrValue *a = ir_add_input(node, "a", integer, NO_SPAN);
    IrValue *b = ir_add_input(node, "b", integer, NO_SPAN);
    if (roll(generator, 3) == 0) {
        b = ir_register(place, ir_root_domain(node), ir_constant(place, integer, (IrScalar){0}), b);
    }
    IrValue *seen = old;
    IrValue *next = NULL;
    if (accumulated == integer) {
        next = ir_binary(place, OP_SUBTRACT, a, old);
    } else {
        seen = ir_index(place, old, b);
        IrValue *sum = ir_binary(place, OP_ADD, seen, a);
        next = make_next_accumulator(generator, place, old, a, sum);
        seen = ir_index(place, roll(generator, 2) ? old : next, a);
    }
    ir_add_output(node, "next", next, NO_SPAN);
    ir_add_output(node, "cell", ir_binary(place, OP_SUBTRACT, seen, b), NO_SPAN);
    PUSH(program->arena, program->nodes, node);
    return node;
}

// A chain of loops, each of which reads the last one's array.
static IrValue *make_iterations(Generator *generator, IrValue *array) {
    IrPlace place = generator->place;
    uint32_t length = array->type->length;
    do {
        bool folds_array = roll(generator, 3) == 0;
        IrValue *start = folds_array ? array : pick(generator, generator->types[INT]);
        IrValue *other = roll(generator, 2)
                             ? cut(generator, pick(generator, array->type), length)
                             : ir_repeat(place, pick(generator, generator->types[INT]), length);
        IrValue *arguments[] = {start, folds_array ? pick(generator, array->type) : array, other};
        IrValue *loop = ir_loop(place, any_domain(generator),
                                make_cell_node(generator, start->type), arguments, length, 1);
        array = ir_result(place, loop, !folds_array);
        if (roll(generator, 3) == 0) {
            PUSH(generator->program->arena, generator->pool, ir_result(place, loop, folds_array));
        }
    } while (roll(generator, 2) == 0);
    return array;
}

static IrValue *make_variation(Generator *generator, IrValue *array) {
    IrPlace place = generator->place;
    IrValue *x = pick(generator, generator->types[INT]);
    IrValue *y = pick(generator, generator->types[INT]);
    switch (roll(generator, 5)) {
    case 0:
        return ir_insert(place, array, roll(generator, array->type->length), x);
    case 1:
        return make_concatenation(generator, array);
    case 2:
        return make_iterations(generator, array);
    default:
        return ir_update(place, array, x, y);
    }
}

// A register whose next value is made from its current one. Others may read any of the versions.
static IrValue *make_rewritten_register(Generator *generator) {
    const IrType *type = generator->types[ARRAY];
    IrValue *memory =
        ir_register(generator->place, any_domain(generator), constant(generator, type), NULL);
    IrValue *version = memory;
    do {
        if (roll(generator, 3) == 0) {
            PUSH(generator->program->arena, generator->pool, version);
        }
        version = make_variation(generator, version);
        if (roll(generator, 3) == 0) {
            IrValue *other = roll(generator, 2) ? memory : pick(generator, type);
            IrValue *condition = pick(generator, generator->types[BOOL]);
            version = ir_select(generator->place, condition, version, other);
        }
    } while (roll(generator, 2) == 0);
    memory->operands[1] = version;
    return version;
}

IrValue *make_aggregate_operation(Generator *generator) {
    IrPlace place = generator->place;
    IrValue *array = pick(generator, generator->types[ARRAY]);
    IrValue *record = pick(generator, generator->types[RECORD]);
    IrValue *x = pick(generator, generator->types[INT]);
    uint32_t length = array->type->length;
    switch (roll(generator, 12)) {
    case 0: {
        IrValue *cells[MANY_CELLS];
        for (uint32_t i = 0; i < length; i++) {
            cells[i] = pick(generator, x->type);
        }
        return ir_build(place, array->type, cells);
    }
    case 1:
        return ir_extract(place, array, roll(generator, length));
    case 2:
        return ir_index(place, array, x);
    case 3:
        return ir_extract(place, record, roll(generator, 2));
    case 4: {
        IrValue *amended = make_variation(generator, ir_extract(place, record, 1));
        return ir_insert(place, record, 1, roll(generator, 2) ? amended : array);
    }
    case 5:
        return ir_build(place, record->type,
                        (IrValue *[]){pick(generator, generator->types[BOOL]), array});
    case 6:
        return ir_repeat(place, x, length);
    case 7:
    case 8:
    case 9:
        return make_rewritten_register(generator);
    default:
        return make_variation(generator, array);
    }
}
