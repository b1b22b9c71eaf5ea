// Tracks where each value of a step is: in an SSA value, in a stack slot, or at the location that
// the scheduler gave it. Slots are made at their first use.
#include "llvm_backend/codegen/step.h"

#include "ir/build.h"
#include "support/numbers.h"

// The parts of a step are separate functions, so their slots lie in the frame that they share.
static StackSlot reserve(StepBody *body, LLVMTypeRef type, uint32_t alignment) {
    Codegen *codegen = body->codegen;
    if (!body->has_frame) {
        return (StackSlot){.exists = true, .local = new_local(codegen, type, alignment)};
    }
    uint64_t offset = align_up(body->frame_size, alignment);
    body->frame_size = offset + LLVMABISizeOfType(LLVMGetModuleDataLayout(codegen->module), type);
    return (StackSlot){.exists = true, .frame_offset = offset};
}

StackSlot new_slot(StepBody *body, const IrType *type) {
    return reserve(body, stored_type(body->codegen, type), type->alignment);
}

LLVMValueRef slot_address(StepBody *body, StackSlot slot) {
    if (slot.local) {
        return slot.local;
    }
    LLVMValueRef function = current_function(body->codegen);
    return address_at(body->codegen, LLVMGetParam(function, PARAMETER_FRAME), slot.frame_offset);
}

// Values that the scheduler has coalesced share the slot of their leader.
static LLVMValueRef slot_of(StepBody *body, const IrValue *value) {
    const IrValue *shared = facts_of(body, value)->slot_leader;
    value = shared ? shared : value;
    ValueBinding *binding = &body->bindings[value->id];
    if (!binding->slot.exists) {
        binding->slot = new_slot(body, value->type);
    }
    return slot_address(body, binding->slot);
}

LLVMValueRef storage_address(StepBody *body, const IrValue *value) {
    IrLocation location = facts_of(body, value)->location;
    switch (location.kind) {
    case IR_LOCATION_TEMPORARY:
        return address_at(body->codegen, slot_of(body, location.root), location.offset);
    case IR_LOCATION_REGISTER:
        return address_at(body->codegen, state_address(body, location.root), location.offset);
    case IR_LOCATION_OUTPUT:
        return address_at(body->codegen, output_address(body, location.output), location.offset);
    case IR_LOCATION_NONE:
        break;
    }
    return slot_of(body, value);
}

LLVMValueRef output_address(StepBody *body, uint32_t index) {
    if (!body->output_record) {
        return body->outputs[index];
    }
    return address_at(body->codegen, body->output_record,
                      ir_type_part_offset(body->output_type, index));
}

LLVMValueRef state_address(StepBody *body, const IrValue *value) {
    return address_at(body->codegen, body->state, body->code->state_offsets[value->id]);
}

// The position is recorded so that a spill can be inserted there later.
void bind_value(StepBody *body, const IrValue *value, LLVMValueRef direct) {
    ValueBinding *binding = &body->bindings[value->id];
    binding->direct = direct;
    binding->scope = body->scope;
    binding->block = LLVMGetInsertBlock(body->codegen->builder);
    binding->after = LLVMGetLastInstruction(binding->block);
    binding->location = LLVMGetCurrentDebugLocation2(body->codegen->builder);
}

// Goes back to where the value was defined, and stores it to a new slot there.
static void spill(StepBody *body, ValueBinding *binding) {
    LLVMBuilderRef builder = body->codegen->builder;
    LLVMTypeRef type = LLVMTypeOf(binding->direct);
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(body->codegen->module);
    binding->spill = reserve(body, type, LLVMABIAlignmentOfType(layout, type));
    BuilderPosition current = save_position(body->codegen);
    LLVMPositionBuilder(builder, binding->block,
                        binding->after ? LLVMGetNextInstruction(binding->after)
                                       : LLVMGetFirstInstruction(binding->block));
    LLVMSetCurrentDebugLocation2(builder, binding->location);
    LLVMBuildStore(builder, binding->direct, slot_address(body, binding->spill));
    restore_position(body->codegen, current);
}

static LLVMValueRef read_direct(StepBody *body, ValueBinding *binding) {
    if (!binding->scope->is_closed || LLVMIsConstant(binding->direct)) {
        return binding->direct;
    }
    if (!binding->spill.exists) {
        spill(body, binding);
    }
    return LLVMBuildLoad2(body->codegen->builder, LLVMTypeOf(binding->direct),
                          slot_address(body, binding->spill), "");
}

static const IrValue *origin(const StepBody *body, const IrValue *value) {
    return body->code->schedule.facts[value->id].origin;
}

const IrValueFacts *facts_of(const StepBody *body, const IrValue *value) {
    return &body->code->schedule.facts[origin(body, value)->id];
}

// ir_is_constant walks a whole aggregate. The two lookups before it answer most uses without that.
static bool is_constant(const StepBody *body, const IrValue *value) {
    return facts_of(body, value)->location.kind == IR_LOCATION_NONE &&
           (pointer_map_get(&body->codegen->constants, value) || ir_is_constant(value));
}

LLVMValueRef read_value(StepBody *body, const IrValue *value) {
    value = origin(body, value);
    ValueBinding *binding = &body->bindings[value->id];
    if (binding->direct) {
        return read_direct(body, binding);
    }
    if (is_constant(body, value) && body->has_frame && !fits_in_data(value)) {
        // It goes in the frame, since a view of it may outlive this part.
        LLVMValueRef address = slot_address(body, new_slot(body, value->type));
        store_constant(body->codegen, address, value);
        return address;
    }
    if (is_constant(body, value)) {
        return constant_value(body->codegen, value);
    }
    if (value->kind != IR_RESULT || ir_type_is_in_memory(value->type)) {
        return load_value(body->codegen, value->type, storage_address(body, value), BITS_OURS);
    }
    const IrValue *call = origin(body, value->operands[0]);
    LLVMValueRef result = slot_address(body, body->bindings[call->id].results[value->index]);
    return load_value(body->codegen, value->type, result, BITS_OURS);
}

void write_value(StepBody *body, LLVMValueRef address, const IrValue *value) {
    value = origin(body, value);
    if (value->kind == IR_UNDEFINED) {
        return;
    }
    if (is_constant(body, value)) {
        store_constant(body->codegen, address, value);
    } else {
        store_value(body->codegen, value->type, address, read_value(body, value));
    }
}

void write_to_location(StepBody *body, IrLocation location, LLVMValueRef address,
                       const IrValue *value) {
    if (!ir_same_location(location, facts_of(body, value)->location)) {
        write_value(body, address, value);
    }
}

LLVMValueRef input_address(StepBody *body, uint32_t index) {
    return address_at(body->codegen, body->input_record,
                      ir_type_part_offset(body->input_type, index));
}
