#include "llvm_backend/codegen/body.h"

#include "ir/build.h"
#include "llvm_backend/codegen/constants.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "support/numbers.h"

static Slot reserve(Body *body, LLVMTypeRef type, uint32_t alignment) {
    Generator *generator = body->generator;
    if (!body->has_frame) {
        return (Slot){.exists = true, .local = new_local(generator, type, alignment)};
    }
    uint64_t offset = align_up(body->frame_size, alignment);
    body->frame_size = offset + LLVMABISizeOfType(LLVMGetModuleDataLayout(generator->module), type);
    return (Slot){.exists = true, .frame_offset = offset};
}

Slot new_slot(Body *body, const IrType *type) {
    return reserve(body, stored_type(body->generator, type), type->alignment);
}

LLVMValueRef slot_address(Body *body, Slot slot) {
    if (slot.local) {
        return slot.local;
    }
    LLVMValueRef function = current_function(body->generator);
    return address_at(body->generator, LLVMGetParam(function, PARAMETER_FRAME), slot.frame_offset);
}

static LLVMValueRef slot_of(Body *body, const IrValue *value) {
    const IrValue *shared = facts_of(body, value)->slot_leader;
    value = shared ? shared : value;
    Binding *binding = &body->bindings[value->id];
    if (!binding->slot.exists) {
        binding->slot = new_slot(body, value->type);
    }
    return slot_address(body, binding->slot);
}

LLVMValueRef own_memory(Body *body, const IrValue *value) {
    IrLocation location = facts_of(body, value)->location;
    switch (location.kind) {
    case IR_LOCATION_TEMPORARY:
        return address_at(body->generator, slot_of(body, location.root), location.offset);
    case IR_LOCATION_REGISTER:
        return address_at(body->generator, state_address(body, location.root), location.offset);
    case IR_LOCATION_OUTPUT:
        return address_at(body->generator, output_address(body, location.output), location.offset);
    case IR_LOCATION_NONE:
        break;
    }
    return slot_of(body, value);
}

LLVMValueRef output_address(Body *body, uint32_t index) {
    if (!body->output_record) {
        return body->outputs[index];
    }
    return address_at(body->generator, body->output_record,
                      ir_type_part_offset(body->output_type, index));
}

LLVMValueRef state_address(Body *body, const IrValue *value) {
    return address_at(body->generator, body->state, body->code->state_offsets[value->id]);
}

void bind_value(Body *body, const IrValue *value, LLVMValueRef direct) {
    Binding *binding = &body->bindings[value->id];
    binding->direct = direct;
    binding->scope = body->scope;
    binding->block = LLVMGetInsertBlock(body->generator->builder);
    binding->after = LLVMGetLastInstruction(binding->block);
    binding->location = LLVMGetCurrentDebugLocation2(body->generator->builder);
}

static void spill(Body *body, Binding *binding) {
    LLVMBuilderRef builder = body->generator->builder;
    LLVMTypeRef type = LLVMTypeOf(binding->direct);
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(body->generator->module);
    binding->spill = reserve(body, type, LLVMABIAlignmentOfType(layout, type));
    Bookmark current = bookmark(body->generator);
    LLVMPositionBuilder(builder, binding->block,
                        binding->after ? LLVMGetNextInstruction(binding->after)
                                       : LLVMGetFirstInstruction(binding->block));
    LLVMSetCurrentDebugLocation2(builder, binding->location);
    LLVMBuildStore(builder, binding->direct, slot_address(body, binding->spill));
    return_to(body->generator, current);
}

static LLVMValueRef read_direct(Body *body, Binding *binding) {
    if (!binding->scope->is_closed || LLVMIsConstant(binding->direct)) {
        return binding->direct;
    }
    if (!binding->spill.exists) {
        spill(body, binding);
    }
    return LLVMBuildLoad2(body->generator->builder, LLVMTypeOf(binding->direct),
                          slot_address(body, binding->spill), "");
}

static const IrValue *origin(const Body *body, const IrValue *value) {
    return body->code->schedule.facts[value->id].origin;
}

const IrValueFacts *facts_of(const Body *body, const IrValue *value) {
    return &body->code->schedule.facts[origin(body, value)->id];
}

// Asking for its location first saves searching a large aggregate at each use.
static bool is_constant(const Body *body, const IrValue *value) {
    return facts_of(body, value)->location.kind == IR_LOCATION_NONE &&
           (pointer_map_get(&body->generator->constants, value) || ir_is_constant(value));
}

LLVMValueRef read_value(Body *body, const IrValue *value) {
    value = origin(body, value);
    Binding *binding = &body->bindings[value->id];
    if (binding->direct) {
        return read_direct(body, binding);
    }
    if (is_constant(body, value) && body->has_frame && needs_filling(value)) {
        // A view of it may outlive this part.
        LLVMValueRef address = slot_address(body, new_slot(body, value->type));
        store_constant(body->generator, address, value);
        return address;
    }
    if (is_constant(body, value)) {
        return constant_value(body->generator, value);
    }
    if (value->kind != IR_RESULT || ir_type_is_in_memory(value->type)) {
        return load_value(body->generator, value->type, own_memory(body, value), BITS_OURS);
    }
    const IrValue *call = origin(body, value->operands[0]);
    LLVMValueRef result = slot_address(body, body->bindings[call->id].results[value->index]);
    return load_value(body->generator, value->type, result, BITS_OURS);
}

void write_value(Body *body, LLVMValueRef address, const IrValue *value) {
    value = origin(body, value);
    if (value->kind == IR_UNDEFINED) {
        return;
    }
    if (is_constant(body, value)) {
        store_constant(body->generator, address, value);
    } else {
        store_value(body->generator, value->type, address, read_value(body, value));
    }
}

void write_to_location(Body *body, IrLocation location, LLVMValueRef address,
                       const IrValue *value) {
    if (!ir_same_location(location, facts_of(body, value)->location)) {
        write_value(body, address, value);
    }
}
