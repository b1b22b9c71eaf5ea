#include "llvm_backend/codegen/state.h"

#include "ir/dependencies.h"
#include "llvm_backend/codegen/constants.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "support/numbers.h"
#include "support/text.h"

#include <stdlib.h>

enum {
    LARGE_FIELD_SIZE = 64,
    FIELDS_PER_FUNCTION = 256,
    HEAVIEST_INLINED_RESET = 64, // in fields
};

// The size is 0 for a value without state.
static StateSize state_of(const Generator *generator, const IrValue *value) {
    if (value->kind == IR_REGISTER) {
        return (StateSize){value->type->size, value->type->alignment};
    }
    if (!ir_is_call(value)) {
        return (StateSize){0, 1};
    }
    StateSize state = code_of(generator, value->callee)->state;
    if (value->kind == IR_LOOP &&
        __builtin_mul_overflow(state.size, value->iterations, &state.size)) {
        state.size = UINT64_MAX;
    }
    return state;
}

typedef struct {
    const IrValue *value;
    StateSize state;
} Field;

// Sorting by alignment wastes nothing that C's rounding of the total would not. The narrowest come
// first and the large last, since short instructions reach only so many times the width they
// access.
static int compare_fields(const void *left_field, const void *right_field) {
    const Field *left = left_field;
    const Field *right = right_field;
    bool is_large = left->state.size > LARGE_FIELD_SIZE;
    if (is_large != (right->state.size > LARGE_FIELD_SIZE)) {
        return is_large ? 1 : -1;
    }
    if (left->state.alignment != right->state.alignment) {
        return (left->state.alignment > right->state.alignment) != is_large ? 1 : -1;
    }
    return (left->value->id > right->value->id) - (left->value->id < right->value->id);
}

// A size that stays here is refused, and adding to it cannot overflow.
static uint64_t saturate(uint64_t size) {
    return size < STATE_SIZE_LIMIT ? size : STATE_SIZE_LIMIT;
}

void lay_out_state(Generator *generator, NodeCode *code) {
    VECTOR(Field) fields = {0};
    FOR_EACH (value, code->node->values) {
        StateSize state = state_of(generator, value);
        if (state.size > 0) {
            PUSH(generator->arena, fields, (Field){value, state});
        }
    }
    if (fields.count > 0) {
        qsort(fields.items, fields.count, sizeof(Field), compare_fields);
    }
    code->state_offsets = NEW_ARRAY(generator->arena, uint64_t, code->node->values.count);
    StateSize total = {0, 1};
    FOR_EACH (field, fields) {
        uint64_t offset = align_up(total.size, field.state.alignment);
        code->state_offsets[field.value->id] = offset;
        total.size = saturate(offset + saturate(field.state.size));
        if (field.state.alignment > total.alignment) {
            total.alignment = field.state.alignment;
        }
        if (field.value->kind != IR_REGISTER) {
            code->has_external_state |= code_of(generator, field.value->callee)->has_external_state;
        }
    }
    code->state = (StateSize){align_up(total.size, total.alignment), total.alignment};
}

static bool needs_restart(const Generator *generator, const IrValue *value) {
    if (value->kind == IR_REGISTER) {
        // Bools and enumerations are loaded on the promise that they are valid.
        IrTypeKind kind = value->type->kind;
        return value->operands[0]->kind != IR_UNDEFINED || kind == IR_TYPE_BOOL ||
               kind == IR_TYPE_ENUM;
    }
    return state_of(generator, value).size > 0 && code_of(generator, value->callee)->reset;
}

static void restart_field(Generator *generator, const IrValue *value, LLVMValueRef address) {
    if (value->kind == IR_REGISTER) {
        store_constant(generator, address, value->operands[0]);
        return;
    }
    const NodeCode *callee = code_of(generator, value->callee);
    if (value->kind == IR_CALL) {
        build_call(generator, callee->reset, &address);
        return;
    }
    Loop loop = loop_begin(generator, size_constant(generator, value->iterations));
    LLVMValueRef instance = cell_address(generator, address, callee->state.size, loop.index);
    build_call(generator, callee->reset, &instance);
    loop_end(generator, loop);
}

// What a restart does: a field to initialise, or a function to call on the same state.
typedef struct {
    const IrValue *field;
    LLVMValueRef function;
} Action;

typedef VECTOR(Action) Actions;

static LLVMValueRef define_actions(Generator *generator, const NodeCode *code,
                                   const Action *actions, size_t count) {
    const char *name = c_spelling(generator->arena, code->node->name);
    LLVMValueRef function =
        procedure_begin(generator, text_format(generator->arena, "%s.restart", name), 1);
    describe_pointer(generator, function, 0, code->state.size, code->state.alignment);
    LLVMValueRef state = LLVMGetParam(function, 0);
    for (const Action *action = actions; action < actions + count; action++) {
        if (action->field) {
            uint64_t offset = code->state_offsets[action->field->id];
            restart_field(generator, action->field, address_at(generator, state, offset));
        } else {
            build_call(generator, action->function, &state);
        }
    }
    LLVMBuildRetVoid(generator->builder);
    return function;
}

static LLVMValueRef define_restart(Generator *generator, const NodeCode *code, Actions actions) {
    if (actions.count <= FIELDS_PER_FUNCTION) {
        LLVMValueRef function = define_actions(generator, code, actions.items, actions.count);
        if (code->stays_a_call && code->reset_weight == 0) {
            add_function_attribute(generator, function, "noinline");
        }
        return function;
    }
    Actions pieces = {0};
    for (size_t first = 0; first < actions.count; first += FIELDS_PER_FUNCTION) {
        size_t rest = actions.count - first;
        LLVMValueRef piece =
            define_actions(generator, code, actions.items + first,
                           rest < FIELDS_PER_FUNCTION ? rest : FIELDS_PER_FUNCTION);
        add_function_attribute(generator, piece, "noinline");
        PUSH(generator->arena, pieces, (Action){.function = piece});
    }
    return define_restart(generator, code, pieces);
}

static void weigh_reset(const Generator *generator, NodeCode *code) {
    uint64_t weight = 0;
    FOR_EACH (value, code->node->values) {
        if (needs_restart(generator, value)) {
            weight +=
                1 +
                (value->kind == IR_REGISTER ? 0 : code_of(generator, value->callee)->reset_weight);
        }
    }
    code->reset_weight = code->stays_a_call && weight > HEAVIEST_INLINED_RESET ? 0 : weight;
}

void define_restarts(Generator *generator, NodeCode *code) {
    weigh_reset(generator, code);
    const IrNode *node = code->node;
    Actions *actions = NEW_ARRAY(generator->arena, Actions, node->domains.count);
    FOR_EACH (value, node->values) {
        if (needs_restart(generator, value)) {
            PUSH(generator->arena, actions[value->domain->id], (Action){.field = value});
        }
    }
    code->restarts = NEW_ARRAY(generator->arena, LLVMValueRef, node->domains.count);
    for (size_t i = node->domains.count; i-- > 0;) {
        if (actions[i].count == 0) {
            continue;
        }
        code->restarts[i] = define_restart(generator, code, actions[i]);
        const IrDomain *parent = node->domains.items[i]->parent;
        if (parent) {
            PUSH(generator->arena, actions[parent->id], (Action){.function = code->restarts[i]});
        }
    }
    code->reset = code->restarts[0];
}
