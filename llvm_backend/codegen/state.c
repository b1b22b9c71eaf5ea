// Lays out a node's registers and instances in its state, and defines a function for each restart
// domain that puts its part of the state back to its initial value.
#include "llvm_backend/codegen/node.h"

#include "support/numbers.h"

#include <sys/param.h>

enum {
    LARGE_FIELD_SIZE = 64,
    FIELDS_PER_FUNCTION = 256,
    HEAVIEST_INLINED_RESET = 64, // in fields
};

// The size is 0 for a value without state.
static BackendStateSize state_of(const Codegen *codegen, const IrValue *value) {
    if (value->kind == IR_REGISTER) {
        return (BackendStateSize){value->type->size, value->type->alignment};
    }
    if (!ir_is_call(value)) {
        return (BackendStateSize){0, 1};
    }
    BackendStateSize state = code_of(codegen, value->callee)->state;
    if (value->kind == IR_LOOP &&
        __builtin_mul_overflow(state.size, value->iterations, &state.size)) {
        state.size = UINT64_MAX;
    }
    return state;
}

typedef struct {
    const IrValue *value;
    BackendStateSize state;
} Field;

// Narrow fields come first and large ones last, since the offset of a short load or store reaches
// only a small multiple of its width. Sorting by alignment also keeps padding low.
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
    return COMPARE(left->value->id, right->value->id);
}

void lay_out_state(Codegen *codegen, NodeCode *code) {
    VECTOR(Field) fields = {0};
    FOR_EACH (value, code->node->values) {
        BackendStateSize state = state_of(codegen, value);
        if (state.size > 0) {
            PUSH(codegen->arena, fields, (Field){value, state});
        }
    }
    SORT_WITH(fields, compare_fields);
    code->state_offsets = NEW_ARRAY(codegen->arena, uint64_t, code->node->values.count);
    BackendStateSize total = {0, 1};
    FOR_EACH (field, fields) {
        uint64_t offset = align_up(total.size, field.state.alignment);
        code->state_offsets[field.value->id] = offset;
        // Sizes saturate at the limit, which is refused later, so the sum cannot overflow.
        total.size = MIN(offset + MIN(field.state.size, STATE_SIZE_LIMIT), STATE_SIZE_LIMIT);
        total.alignment = MAX(total.alignment, field.state.alignment);
        if (ir_is_call(field.value)) {
            code->has_external_state |= code_of(codegen, field.value->callee)->has_external_state;
        }
    }
    code->state = (BackendStateSize){align_up(total.size, total.alignment), total.alignment};
}

// A register whose initial value is undefined is left as it is.
static bool needs_restart(const Codegen *codegen, const IrValue *value) {
    if (value->kind == IR_REGISTER) {
        // Bools and enumerations are loaded on the promise that they are valid.
        IrTypeKind kind = value->type->kind;
        return value->operands[0]->kind != IR_UNDEFINED || kind == IR_TYPE_BOOL ||
               kind == IR_TYPE_ENUM;
    }
    return state_of(codegen, value).size > 0 && code_of(codegen, value->callee)->reset;
}

static void restart_field(Codegen *codegen, const IrValue *value, LLVMValueRef address) {
    if (value->kind == IR_REGISTER) {
        store_constant(codegen, address, value->operands[0]);
        return;
    }
    const NodeCode *callee = code_of(codegen, value->callee);
    if (value->kind != IR_LOOP) {
        build_call(codegen, callee->reset, &address);
        return;
    }
    CountedLoop loop = loop_begin(codegen, size_constant(codegen, value->iterations));
    LLVMValueRef instance = cell_address(codegen, address, callee->state.size, loop.index);
    build_call(codegen, callee->reset, &instance);
    loop_end(codegen, loop);
}

// What a restart does: a field to initialise, or a function to call on the same state.
typedef struct {
    const IrValue *field;
    LLVMValueRef function;
} ResetAction;

typedef VECTOR(ResetAction) ResetActions;

static LLVMValueRef define_actions(Codegen *codegen, const NodeCode *code,
                                   const ResetAction *actions, size_t count) {
    LLVMValueRef function = procedure_begin(codegen, internal_name(codegen, code, "restart"), 1);
    describe_pointer(codegen, function, 0, code->state.size, code->state.alignment);
    LLVMValueRef state = LLVMGetParam(function, 0);
    for (const ResetAction *action = actions; action < actions + count; action++) {
        if (action->field) {
            uint64_t offset = code->state_offsets[action->field->id];
            restart_field(codegen, action->field, address_at(codegen, state, offset));
        } else {
            build_call(codegen, action->function, &state);
        }
    }
    LLVMBuildRetVoid(codegen->builder);
    return function;
}

// A long list of actions becomes a tree of functions, so that none grows without bound.
static LLVMValueRef define_restart(Codegen *codegen, const NodeCode *code, ResetActions actions) {
    if (actions.count <= FIELDS_PER_FUNCTION) {
        LLVMValueRef function = define_actions(codegen, code, actions.items, actions.count);
        if (code->stays_a_call && code->reset_weight == 0) {
            add_function_attribute(codegen, function, "noinline");
        }
        return function;
    }
    ResetActions pieces = {0};
    for (size_t first = 0; first < actions.count; first += FIELDS_PER_FUNCTION) {
        size_t count = MIN(actions.count - first, FIELDS_PER_FUNCTION);
        LLVMValueRef piece = define_actions(codegen, code, actions.items + first, count);
        add_function_attribute(codegen, piece, "noinline");
        PUSH(codegen->arena, pieces, (ResetAction){.function = piece});
    }
    return define_restart(codegen, code, pieces);
}

// A heavy reset is kept out of line if the node's step is, and then weighs nothing in its callers.
static void weigh_reset(const Codegen *codegen, NodeCode *code) {
    uint64_t weight = 0;
    FOR_EACH (value, code->node->values) {
        if (needs_restart(codegen, value)) {
            weight += ir_is_call(value) ? 1 + code_of(codegen, value->callee)->reset_weight : 1;
        }
    }
    code->reset_weight = code->stays_a_call && weight > HEAVIEST_INLINED_RESET ? 0 : weight;
}

// A domain's restart calls those of the domains inside it, which have higher numbers.
void define_restarts(Codegen *codegen, NodeCode *code) {
    weigh_reset(codegen, code);
    const IrNode *node = code->node;
    ResetActions *actions = NEW_ARRAY(codegen->arena, ResetActions, node->domains.count);
    FOR_EACH (value, node->values) {
        if (needs_restart(codegen, value)) {
            PUSH(codegen->arena, actions[value->domain->id], (ResetAction){.field = value});
        }
    }
    code->restarts = NEW_ARRAY(codegen->arena, LLVMValueRef, node->domains.count);
    for (size_t i = node->domains.count; i-- > 0;) {
        if (actions[i].count == 0) {
            continue;
        }
        code->restarts[i] = define_restart(codegen, code, actions[i]);
        const IrDomain *parent = node->domains.items[i]->parent;
        if (parent) {
            PUSH(codegen->arena, actions[parent->id], (ResetAction){.function = code->restarts[i]});
        }
    }
    code->reset = code->restarts[0];
}
