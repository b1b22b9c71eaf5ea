// Everything is allocated in the program's arena. A value's id is its place in its node's list.
#include "ir/build.h"

IrProgram *ir_program_create(Arena *arena) {
    return MAKE(arena, IrProgram, .arena = arena, .types.arena = arena);
}

IrNode *ir_node_create(IrProgram *program, const char *name, Span span) {
    IrNode *node = MAKE(program->arena, IrNode, .program = program, .name = name, .span = span);
    PUSH(program->arena, node->clocks, NEW(program->arena, IrClock));
    ir_domain_create(node, NULL);
    return node;
}

IrClock *ir_base_clock(const IrNode *node) {
    return node->clocks.items[0];
}

IrClock *ir_clock_on(IrNode *node, IrClock *parent, IrValue *selector, uint32_t when) {
    Arena *arena = node->program->arena;
    uintptr_t key[] = {(uintptr_t)parent, (uintptr_t)selector, when};
    IrClock *clock = bytes_map_get(&node->interned_clocks, key, sizeof key);
    if (!clock) {
        clock = MAKE(arena, IrClock, (uint32_t)node->clocks.count, parent->depth + 1, parent,
                     selector, when);
        PUSH(arena, node->clocks, clock);
        bytes_map_put(arena, &node->interned_clocks, key, sizeof key, clock);
    }
    return clock;
}

void ir_reindex_clocks(IrNode *node) {
    node->interned_clocks = (BytesMap){0};
    FOR_EACH (clock, node->clocks) {
        uintptr_t key[] = {(uintptr_t)clock->parent, (uintptr_t)clock->selector, clock->when};
        clock->id = (uint32_t)clock_index;
        if (clock->parent) {
            bytes_map_put(node->program->arena, &node->interned_clocks, key, sizeof key, clock);
        }
    }
}

bool ir_clock_covers(const IrClock *ancestor, const IrClock *clock) {
    if (!ancestor->parent) {
        return true;
    }
    while (clock->depth > ancestor->depth) {
        clock = clock->parent;
    }
    return clock == ancestor;
}

IrClock *ir_common_clock(IrClock *left, IrClock *right) {
    while (left != right) {
        if (left->depth > right->depth) {
            left = left->parent;
        } else {
            right = right->parent;
        }
    }
    return left;
}

IrDomain *ir_root_domain(const IrNode *node) {
    return node->domains.items[0];
}

IrDomain *ir_domain_create(IrNode *node, IrDomain *parent) {
    IrDomain *domain = MAKE(node->program->arena, IrDomain, (uint32_t)node->domains.count, parent);
    PUSH(node->program->arena, node->domains, domain);
    return domain;
}

IrPlace ir_base_place(IrNode *node, Span span) {
    return (IrPlace){node, ir_base_clock(node), span};
}

IrPlace ir_place_of(IrNode *node, const IrValue *value) {
    return (IrPlace){node, value->clock, value->span};
}

static IrTypes *types_of(IrPlace place) {
    return &place.node->program->types;
}

IrValue *ir_value(IrPlace place, IrKind kind, const IrType *type, uint32_t operand_count) {
    Arena *arena = place.node->program->arena;
    IrValue *value = NEW(arena, IrValue);
    value->kind = kind;
    value->id = (uint32_t)place.node->values.count;
    value->type = type;
    value->clock = place.clock;
    value->operands = NEW_ARRAY(arena, IrValue *, operand_count);
    value->operand_count = operand_count;
    value->span = place.span;
    PUSH(arena, place.node->values, value);
    return value;
}

IrValue *ir_value_of(IrPlace place, IrKind kind, const IrType *type, IrValue *const *operands,
                     uint32_t operand_count) {
    IrValue *value = ir_value(place, kind, type, operand_count);
    for (uint32_t i = 0; i < operand_count; i++) {
        value->operands[i] = operands[i];
    }
    return value;
}

IrValue *ir_value_like(IrPlace place, const IrValue *model, const IrType *type) {
    return ir_value_of(place, model->kind, type, model->operands, model->operand_count);
}

IrValue *ir_clone(IrPlace place, const IrValue *original) {
    IrValue *value = ir_value_like(place, original, original->type);
    // Copy every member, then restore those that must differ from the original's.
    IrValue own = *value;
    *value = *original;
    value->id = own.id;
    value->clock = own.clock;
    value->operands = own.operands;
    return value;
}

void ir_become(IrNode *node, IrValue *value, IrKind kind, IrValue *const *operands,
               uint32_t operand_count) {
    IrValue **copy = NEW_ARRAY(node->program->arena, IrValue *, operand_count);
    for (uint32_t i = 0; i < operand_count; i++) {
        copy[i] = operands[i];
    }
    *value = (IrValue){
        .kind = kind,
        .id = value->id,
        .type = value->type,
        .clock = value->clock,
        .operands = copy,
        .operand_count = operand_count,
        .span = value->span,
        .name = value->name,
    };
}

void ir_replace(IrNode *node, IrValue *value, IrValue *replacement) {
    ir_become(node, value, IR_SAMPLE, &replacement, 1);
}

void ir_discard(IrNode *node, IrValue *value) {
    value->kind = IR_UNDEFINED;
    value->operand_count = 0;
    value->clock = ir_base_clock(node);
    value->name = NULL;
    if (value->type->kind == IR_TYPE_NONE) {
        value->type = ir_type_bool(&node->program->types);
    }
}

static IrValue *leaf(IrPlace place, IrKind kind, const IrType *type) {
    place.clock = ir_base_clock(place.node);
    return ir_value(place, kind, type, 0);
}

IrValue *ir_constant(IrPlace place, const IrType *type, IrScalar scalar) {
    IrValue *value = leaf(place, IR_CONSTANT, type);
    value->scalar = scalar;
    return value;
}

IrValue *ir_integer(IrPlace place, const IrType *type, int64_t number) {
    return ir_constant(place, type, (IrScalar){.integer = number});
}

IrValue *ir_bool(IrPlace place, bool truth) {
    return ir_integer(place, ir_type_bool(types_of(place)), truth);
}

IrValue *ir_nil(IrPlace place, const IrType *type) {
    return leaf(place, IR_NIL, type);
}

IrValue *ir_undefined(IrPlace place, const IrType *type) {
    return leaf(place, IR_UNDEFINED, type);
}

IrValue *ir_add_input(IrNode *node, const char *name, const IrType *type, Span span) {
    IrValue *value = leaf((IrPlace){.node = node, .span = span}, IR_INPUT, type);
    value->index = (uint32_t)node->inputs.count;
    value->name = name;
    PUSH(node->program->arena, node->inputs,
         (IrVariable){.name = name, .span = span, .value = value, .clock = value->clock});
    return value;
}

void ir_add_output(IrNode *node, const char *name, IrValue *value, Span span) {
    PUSH(node->program->arena, node->outputs,
         (IrVariable){.name = name, .span = span, .value = value, .clock = ir_base_clock(node)});
}

IrValue *ir_sample(IrPlace place, IrValue *value) {
    return ir_value_of(place, IR_SAMPLE, value->type, &value, 1);
}

IrValue *ir_unary(IrPlace place, IrOperator op, IrValue *operand) {
    return ir_convert(place, op, operand, operand->type);
}

IrValue *ir_binary(IrPlace place, IrOperator op, IrValue *left, IrValue *right) {
    bool compares = ir_operator_info(op)->gives == GIVES_BOOL;
    const IrType *type = compares ? ir_type_bool(types_of(place)) : left->type;
    IrValue *value = ir_value_of(place, IR_OPERATOR, type, (IrValue *[]){left, right}, 2);
    value->op = op;
    return value;
}

IrValue *ir_convert(IrPlace place, IrOperator op, IrValue *operand, const IrType *type) {
    IrValue *value = ir_value_of(place, IR_OPERATOR, type, &operand, 1);
    value->op = op;
    return value;
}

IrValue *ir_select(IrPlace place, IrValue *condition, IrValue *if_true, IrValue *if_false) {
    IrValue *operands[] = {condition, if_true, if_false};
    return ir_value_of(place, IR_SELECT, if_true->type, operands, COUNT_OF(operands));
}

IrValue *ir_merge(IrPlace place, IrValue *selector, IrValue *const *arms) {
    uint32_t count = ir_type_case_count(selector->type);
    IrValue *value = ir_value(place, IR_MERGE, arms[0]->type, count + 1);
    value->operands[0] = selector;
    for (uint32_t i = 0; i < count; i++) {
        value->operands[i + 1] = arms[i];
    }
    return value;
}

IrValue *ir_build(IrPlace place, const IrType *type, IrValue *const *parts) {
    return ir_value_of(place, IR_BUILD, type, parts, ir_type_part_count(type));
}

IrValue *ir_repeat(IrPlace place, IrValue *element, uint32_t length) {
    const IrType *type = ir_type_array(types_of(place), element->type, length);
    return ir_value_of(place, IR_REPEAT, type, &element, 1);
}

IrValue *ir_extract(IrPlace place, IrValue *aggregate, uint32_t index) {
    const IrType *type = ir_type_part(aggregate->type, index);
    IrValue *value = ir_value_of(place, IR_EXTRACT, type, &aggregate, 1);
    value->index = index;
    return value;
}

IrValue *ir_insert(IrPlace place, IrValue *aggregate, uint32_t index, IrValue *part) {
    IrValue *value =
        ir_value_of(place, IR_INSERT, aggregate->type, (IrValue *[]){aggregate, part}, 2);
    value->index = index;
    return value;
}

IrValue *ir_index(IrPlace place, IrValue *array, IrValue *index) {
    return ir_value_of(place, IR_INDEX, array->type->element, (IrValue *[]){array, index}, 2);
}

IrValue *ir_update(IrPlace place, IrValue *array, IrValue *index, IrValue *cell) {
    return ir_value_of(place, IR_UPDATE, array->type, (IrValue *[]){array, index, cell}, 3);
}

IrValue *ir_slice(IrPlace place, IrValue *array, uint32_t first, int32_t stride, uint32_t length) {
    const IrType *type = ir_type_array(types_of(place), array->type->element, length);
    IrValue *value = ir_value_of(place, IR_SLICE, type, &array, 1);
    value->index = first;
    value->stride = stride;
    return value;
}

IrValue *ir_concat(IrPlace place, IrValue *const *arrays, uint32_t count) {
    uint32_t length = 0;
    for (uint32_t i = 0; i < count; i++) {
        length += arrays[i]->type->length;
    }
    const IrType *type = ir_type_array(types_of(place), arrays[0]->type->element, length);
    return ir_value_of(place, IR_CONCAT, type, arrays, count);
}

IrValue *ir_register(IrPlace place, IrDomain *domain, IrValue *initial, IrValue *next) {
    IrValue *value =
        ir_value_of(place, IR_REGISTER, initial->type, (IrValue *[]){initial, next}, 2);
    value->domain = domain;
    return value;
}

IrValue *ir_call(IrPlace place, IrDomain *domain, IrNode *callee, IrValue *const *arguments) {
    IrValue *value = ir_value_of(place, IR_CALL, ir_type_none(types_of(place)), arguments,
                                 (uint32_t)callee->inputs.count);
    value->domain = domain;
    value->callee = callee;
    return value;
}

IrValue *ir_loop(IrPlace place, IrDomain *domain, IrNode *callee, IrValue *const *arguments,
                 uint32_t iterations, uint32_t accumulators) {
    IrValue *value = ir_call(place, domain, callee, arguments);
    value->kind = IR_LOOP;
    value->iterations = iterations;
    value->accumulators = accumulators;
    return value;
}

const IrType *ir_result_type(const IrValue *call, uint32_t index) {
    const IrType *type = call->callee->outputs.items[index].value->type;
    if (ir_is_per_iteration(call, index)) {
        return ir_type_array(&call->callee->program->types, type, call->iterations);
    }
    return type;
}

IrValue *ir_result(IrPlace place, IrValue *call, uint32_t index) {
    place.clock = call->clock;
    IrValue *value = ir_value_of(place, IR_RESULT, ir_result_type(call, index), &call, 1);
    value->index = index;
    return value;
}

IrValue *ir_restart(IrPlace place, IrDomain *domain, bool is_deferred) {
    IrValue *value = ir_value(place, IR_RESTART, ir_type_none(types_of(place)), 0);
    value->domain = domain;
    value->is_deferred = is_deferred;
    return value;
}

IrValue *ir_assert(IrPlace place, IrValue *condition) {
    IrProgram *program = place.node->program;
    IrValue *value = ir_value_of(place, IR_ASSERT, ir_type_none(types_of(place)), &condition, 1);
    value->index = (uint32_t)program->assertions.count;
    PUSH(program->arena, program->assertions, place.span);
    return value;
}

IrPlace ir_after(IrPlace place, IrValue *token) {
    if (!ir_is_constant(token)) {
        place.clock = ir_clock_on(place.node, place.clock, token, true);
    }
    return place;
}

IrValue *ir_sequence(IrPlace place, IrValue *call, IrValue *value) {
    return ir_value_of(place, IR_SEQUENCE, value->type, (IrValue *[]){call, value}, 2);
}

// Lifts a value that is available on `clock` from there.
static IrValue *lift_from(IrPlace place, IrClock *clock, IrValue *value, IrValue *otherwise) {
    for (; !ir_clock_covers(clock, place.clock); clock = clock->parent) {
        IrPlace above = {place.node, clock->parent, place.span};
        uint32_t count = ir_type_case_count(clock->selector->type);
        IrValue *merge = ir_value(above, IR_MERGE, value->type, count + 1);
        merge->operands[0] = clock->selector;
        for (uint32_t i = 0; i < count; i++) {
            merge->operands[i + 1] = i == clock->when ? value : otherwise;
        }
        value = merge;
    }
    return value;
}

IrValue *ir_lift(IrPlace place, IrValue *value, IrValue *otherwise) {
    if (ir_clock_covers(value->clock, place.clock)) {
        return value;
    }
    if (!otherwise) {
        return lift_from(place, value->clock, value, ir_undefined(place, value->type));
    }
    // The merges end on the common clock. If `otherwise` is not available there, a select on the
    // place's own clock must choose it instead.
    if (!ir_clock_covers(otherwise->clock, ir_common_clock(value->clock, place.clock))) {
        IrValue *present = ir_presence(place, value->clock);
        return ir_select(place, present, ir_lift(place, value, NULL), otherwise);
    }
    return lift_from(place, value->clock, value, otherwise);
}

IrValue *ir_presence(IrPlace place, IrClock *clock) {
    IrValue *present = ir_bool(place, true);
    if (ir_clock_covers(clock, place.clock)) {
        return present;
    }
    return lift_from(place, clock, present, ir_bool(place, false));
}
