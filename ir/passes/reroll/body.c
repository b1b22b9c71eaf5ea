// One member of each form is copied, with functions of the indices for the constants and the static
// indices that differ among the members. Each form runs on a clock of its own.
#include "ir/passes/reroll/reroll.h"

#include "support/text.h"

#include <string.h>

typedef struct {
    Arena *scratch;
    IrNode *node;
    const CellMatrix *matrix;
    IrNode *body;
    CellGrid grid; // its place is on the clock of the form being copied
    IrValues *invariants;
    PointerMap inputs; // of the body, by the value outside

    const CellForm *form; // the one being copied
    PointerMap copies;
} Builder;

IrNode *body_with_indices(IrNode *node, Span span, size_t count, IrValue **indices) {
    IrProgram *program = node->program;
    const char *name =
        text_format(program->arena, "%s.cells%zu.%zu", node->name, program->nodes.count, count);
    IrNode *body = ir_node_create(program, name, span);
    const IrType *type = ir_type_integer(&program->types, 32, true);
    for (size_t i = 0; i < count; i++) {
        size_t dimension = (i + count - 1) % count;
        indices[dimension] =
            ir_add_input(body, text_format(program->arena, "index%zu", dimension), type, span);
        indices[dimension]->name = NULL; // the user wrote no such name
    }
    IrPlace place = ir_base_place(body, span);
    IrValue *one = ir_integer(place, type, 1);
    ir_add_output(body, "next", ir_binary(place, OP_ADD, indices[count - 1], one), span);
    return body;
}

static const CellExpression *member_at(const Builder *builder, size_t number) {
    return &builder->matrix->cells.items[builder->form->members.items[number]];
}

// Values from outside

static IrValue *invariant(Builder *builder, IrValue *outside) {
    IrValue *input = pointer_map_get(&builder->inputs, outside);
    if (!input) {
        const char *name =
            text_format(builder->node->program->arena, "in%zu", builder->invariants->count);
        input = ir_add_input(builder->body, name, outside->type, outside->span);
        input->name = NULL;
        pointer_map_put(builder->scratch, &builder->inputs, outside, input);
        IrPlace place = ir_place_of(builder->node, builder->matrix->array);
        PUSH(builder->scratch, *builder->invariants, ir_lift(place, outside, NULL));
    }
    return input;
}

static IrClock *copy_clock(Builder *builder, const IrClock *clock) {
    if (ir_clock_covers(clock, builder->matrix->array->clock)) {
        return builder->grid.place.clock;
    }
    return ir_clock_on(builder->body, copy_clock(builder, clock->parent),
                       invariant(builder, clock->selector), clock->when);
}

// Expressions

// Where in each member an operand is: number `operand` of its value at `position`, or its root.
typedef struct {
    size_t position;
    uint32_t operand;
    bool is_root;
} Link;

static IrValue *linked_in(const CellExpression *cell, Link link) {
    return link.is_root ? cell->root : cell->own.items[link.position]->operands[link.operand];
}

static IrValue *copy_operand(Builder *builder, Link link) {
    IrValue *original = linked_in(member_at(builder, 0), link);
    if (original->kind != IR_CONSTANT) {
        IrValue *copy = pointer_map_get(&builder->copies, original);
        return copy ? copy : invariant(builder, original);
    }
    IrScalar *scalars = NEW_ARRAY(builder->scratch, IrScalar, builder->matrix->cells.count);
    FOR_EACH (cell, builder->form->members) {
        scalars[cell] = linked_in(member_at(builder, cell_index), link)->scalar;
    }
    return function_of_indices(&builder->grid, builder->form, original->type, original->type,
                               scalars);
}

static IrValue *copy_static_read(Builder *builder, size_t position, IrPlace place) {
    IrTypes *types = &builder->body->program->types;
    IrValue *array = copy_operand(builder, (Link){.position = position});
    IrScalar *scalars = NEW_ARRAY(builder->scratch, IrScalar, builder->matrix->cells.count);
    FOR_EACH (cell, builder->form->members) {
        scalars[cell].integer = member_at(builder, cell_index)->own.items[position]->index;
    }
    uint32_t last = array->type->length - 1;
    unsigned bits = last <= UINT8_MAX ? 8 : last <= UINT16_MAX ? 16 : 32;
    IrValue *index =
        function_of_indices(&builder->grid, builder->form, builder->grid.indices[0]->type,
                            ir_type_integer(types, bits, false), scalars);
    if (index->kind == IR_CONSTANT) {
        return ir_extract(place, array, (uint32_t)index->scalar.integer);
    }
    // With several forms, a later pass may move this read out of its branch, where the index can be
    // out of bounds.
    IrValue *read = ir_index(place, array, index);
    read->is_in_range = builder->matrix->forms.count == 1;
    return read;
}

static bool are_same_constant(const IrValue *left, const IrValue *right) {
    return left == right || (left->kind == right->kind && left->operand_count == 0 &&
                             left->scalar.integer == right->scalar.integer);
}

// In the loop, a next value that reads the array itself would be a cycle. So the registers become
// one array outside it, whose next value is defined cell by cell in its turn.
static IrValue *copy_register(Builder *builder, size_t position) {
    const CellMatrix *matrix = builder->matrix;
    const IrValue *model = member_at(builder, 0)->own.items[position];
    IrPlace place = ir_place_of(builder->node, model);
    IrPlace base = ir_base_place(builder->node, model->span);
    IrValue **initial = NEW_ARRAY(builder->scratch, IrValue *, matrix->cells.count);
    IrValue **next = NEW_ARRAY(builder->scratch, IrValue *, matrix->cells.count);
    for (size_t i = 0; i < matrix->cells.count; i++) {
        initial[i] = next[i] = model->operands[0];
    }
    bool is_uniform = true;
    FOR_EACH (cell, builder->form->members) {
        const IrValue *own = member_at(builder, cell_index)->own.items[position];
        initial[cell] = own->operands[0];
        next[cell] = own->operands[1];
        is_uniform &= are_same_constant(initial[cell], model->operands[0]);
    }
    IrValue *first = is_uniform ? model->operands[0] : array_of_cells(base, matrix, initial);
    for (size_t i = matrix->lengths.count; is_uniform && i-- > 0;) {
        first = ir_repeat(base, first, matrix->lengths.items[i]);
    }
    IrValue *update = array_of_cells(place, matrix, next);
    update->cell_dimensions = (uint32_t)matrix->lengths.count;
    return own_cell(&builder->grid,
                    invariant(builder, ir_register(place, model->domain, first, update)));
}

static IrValue *copy_value(Builder *builder, size_t position) {
    const IrValue *model = member_at(builder, 0)->own.items[position];
    if (model->kind == IR_REGISTER) {
        return copy_register(builder, position);
    }
    IrPlace place = {builder->body, copy_clock(builder, model->clock), model->span};
    if (reads_static_cell(model)) {
        return copy_static_read(builder, position, place);
    }
    if (ir_has_trait(model, IR_IS_LITERAL)) {
        place.clock = ir_base_clock(builder->body);
    }
    IrValue *copy = ir_clone(place, model);
    for (uint32_t i = 0; i < model->operand_count; i++) {
        copy->operands[i] = copy_operand(builder, (Link){position, i, false});
    }
    if (ir_is_call(copy)) {
        copy->domain = ir_root_domain(builder->body);
    }
    return copy;
}

static IrValue *copy_form(Builder *builder, uint32_t form, IrClock *clock) {
    builder->form = &builder->matrix->forms.items[form];
    builder->grid.place.clock = clock;
    IrValues own = member_at(builder, 0)->own;
    for (size_t position = own.count; position-- > 0;) {
        IrValue *copy = copy_value(builder, position);
        pointer_map_put(builder->scratch, &builder->copies, own.items[position], copy);
    }
    return copy_operand(builder, (Link){.is_root = true});
}

// Forms

// The cell, for those on `clock`, which have one of the forms that are left.
static IrValue *choose_form(Builder *builder, bool *is_left, size_t count, IrClock *clock) {
    builder->grid.place.clock = clock;
    IrPlace place = builder->grid.place;
    uint32_t form = 0;
    IrValue *has_it = test_for_some_form(&builder->grid, is_left, count, &form);
    if (count == 1) {
        return copy_form(builder, form, clock);
    }
    is_left[form] = false;
    IrValue *arms[2];
    arms[true] = copy_form(builder, form, ir_clock_on(place.node, clock, has_it, true));
    arms[false] =
        choose_form(builder, is_left, count - 1, ir_clock_on(place.node, clock, has_it, false));
    return ir_merge(place, has_it, arms);
}

IrNode *cell_body(Arena *scratch, IrNode *node, const CellMatrix *matrix, IrValues *invariants) {
    Span span = matrix->array->span;
    IrValue **indices = NEW_ARRAY(scratch, IrValue *, matrix->lengths.count);
    IrNode *body = body_with_indices(node, span, matrix->lengths.count, indices);
    Builder builder = {
        .scratch = scratch,
        .node = node,
        .matrix = matrix,
        .body = body,
        .grid = {scratch, matrix, indices, .place = ir_base_place(body, span)},
        .invariants = invariants,
    };
    bool *is_left = NEW_ARRAY(scratch, bool, matrix->forms.count);
    memset(is_left, true, matrix->forms.count);
    ir_add_output(body, "cell",
                  choose_form(&builder, is_left, matrix->forms.count, ir_base_clock(body)), span);
    return body;
}
