#include "llvm_backend/codegen/calls.h"

#include "ir/build.h"
#include "llvm_backend/codegen/aggregates.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/unrolling.h"

// As many as 32-bit ARM returns in its integer registers.
enum {
    MOST_RETURNED = 4
};

Signature signature_of(Generator *generator, const NodeCode *code) {
    const IrNode *node = code->node;
    Signature signature = {.is_returned = NEW_ARRAY(generator->arena, bool, node->outputs.count)};
    if (code->state.size > 0) {
        PUSH(generator->arena, signature.parameters, generator->pointer);
    }
    FOR_EACH (input, node->inputs) {
        PUSH(generator->arena, signature.parameters, value_type(generator, input.value->type));
    }
    bool may_return =
        node->linkage == IR_DEFINED || node->linkage == IR_RECURSION || node->outputs.count == 1;
    LLVMTypeRef returned[MOST_RETURNED];
    FOR_EACH (output, node->outputs) {
        const IrType *type = output.value->type;
        if (may_return && !ir_type_is_in_memory(type) && signature.returned_count < MOST_RETURNED) {
            signature.is_returned[output_index] = true;
            signature.result = value_type(generator, type);
            returned[signature.returned_count++] = signature.result;
        } else {
            PUSH(generator->arena, signature.parameters, generator->pointer);
        }
    }
    if (signature.returned_count > 1) {
        signature.result =
            LLVMStructTypeInContext(generator->context, returned, signature.returned_count, false);
    }
    return signature;
}

static bool holds_external_type(const IrType *type) {
    FOR_EACH (field, type->fields) {
        if (holds_external_type(field.type)) {
            return true;
        }
    }
    return type->kind == IR_TYPE_ARRAY ? holds_external_type(type->element)
                                       : type->kind == IR_TYPE_OPAQUE;
}

// `=` compares all the bytes of an external type, and C may set only some.
static void clear_external_types(Generator *generator, const IrNode *node, LLVMValueRef *outputs) {
    FOR_EACH (output, node->outputs) {
        const IrType *type = output.value->type;
        if (holds_external_type(type)) {
            clear_bytes(generator, outputs[output_index], type->size, type->alignment);
        }
    }
}

static void build_unchecked_step(Generator *generator, const NodeCode *callee, LLVMValueRef state,
                                 LLVMValueRef *inputs, LLVMValueRef *outputs) {
    const IrNode *node = callee->node;
    if (node->linkage == IR_EXTERN_CONSTANT) {
        const IrType *type = node->outputs.items[0].value->type;
        store_value(generator, type, outputs[0],
                    load_value(generator, type, callee->step, BITS_OURS));
        return;
    }
    if (node->linkage != IR_DEFINED) {
        clear_external_types(generator, node, outputs);
    }
    Signature signature = signature_of(generator, callee);
    VECTOR(LLVMValueRef) arguments = {0};
    if (callee->state.size > 0) {
        PUSH(generator->arena, arguments, state);
    }
    for (size_t i = 0; i < node->inputs.count; i++) {
        PUSH(generator->arena, arguments, inputs[i]);
    }
    for (size_t i = 0; i < node->outputs.count; i++) {
        if (!signature.is_returned[i]) {
            PUSH(generator->arena, arguments, outputs[i]);
        }
    }
    LLVMValueRef result = build_call(generator, callee->step, arguments.items);
    unsigned position = 0;
    FOR_EACH (output, node->outputs) {
        if (signature.is_returned[output_index]) {
            LLVMValueRef returned =
                signature.returned_count > 1
                    ? LLVMBuildExtractValue(generator->builder, result, position++, "")
                    : result;
            store_value(generator, output.value->type, outputs[output_index], returned);
        }
    }
}

// One step of the callee, which leaves each output at its address. An aggregate is copied as bytes
// from then on, and so is a loop's array of results, so what C gives is brought into range at once.
static void build_step(Generator *generator, const NodeCode *callee, LLVMValueRef state,
                       LLVMValueRef *inputs, LLVMValueRef *outputs) {
    const IrNode *node = callee->node;
    build_unchecked_step(generator, callee, state, inputs, outputs);
    if (node->linkage != IR_DEFINED && node->linkage != IR_RECURSION) {
        FOR_EACH (output, node->outputs) {
            clamp_enumerations(generator, output.value->type, outputs[output_index]);
        }
    }
}

static LLVMValueRef *new_values(Body *body, size_t count) {
    return NEW_ARRAY(body->generator->arena, LLVMValueRef, count);
}

static LLVMValueRef *read_arguments(Body *body, const IrValue *call) {
    LLVMValueRef *arguments = new_values(body, call->operand_count);
    for (uint32_t i = 0; i < call->operand_count; i++) {
        arguments[i] = read_value(body, call->operands[i]);
    }
    return arguments;
}

// Makes a slot for each result that has no location, and returns their addresses.
static LLVMValueRef *reserve_results(Body *body, const IrValue *call) {
    IrVariables outputs = call->callee->outputs;
    Slot *slots = NEW_ARRAY(body->generator->arena, Slot, outputs.count);
    LLVMValueRef *addresses = new_values(body, outputs.count);
    for (uint32_t i = 0; i < outputs.count; i++) {
        const IrValue *result = facts_of(body, call)->results[i];
        if (result) {
            addresses[i] = own_memory(body, result);
            continue;
        }
        slots[i] = new_slot(body, ir_result_type(call, i));
        addresses[i] = slot_address(body, slots[i]);
    }
    body->bindings[call->id].results = slots;
    return addresses;
}

static LLVMValueRef callee_state(Body *body, const IrValue *call) {
    return code_of(body->generator, call->callee)->state.size > 0 ? state_address(body, call)
                                                                  : NULL;
}

void compute_call(Body *body, const IrValue *call) {
    LLVMValueRef *arguments = read_arguments(body, call);
    LLVMValueRef *results = reserve_results(body, call);
    build_step(body->generator, code_of(body->generator, call->callee), callee_state(body, call),
               arguments, results);
}

// Whether a step writes this accumulator elsewhere, to be copied back, because it may still be
// reading the old value.
static bool is_copied_back(const NodeCode *callee, size_t index) {
    const IrValue *input = callee->node->inputs.items[index].value;
    return ir_type_is_in_memory(input->type) &&
           (callee->node->linkage != IR_DEFINED ||
            callee->schedule.facts[input->id].location.kind != IR_LOCATION_OUTPUT);
}

static LLVMValueRef *outputs_of_iteration(Body *body, const IrValue *loop, LLVMValueRef *results,
                                          LLVMValueRef index) {
    const NodeCode *callee = code_of(body->generator, loop->callee);
    LLVMValueRef *outputs = new_values(body, loop->callee->outputs.count);
    FOR_EACH (output, loop->callee->outputs) {
        const IrType *type = output.value->type;
        LLVMValueRef address = results[output_index];
        if (output_index >= loop->accumulators) {
            address = cell_address(body->generator, address, type->size, index);
        } else if (is_copied_back(callee, output_index)) {
            address = slot_address(body, new_slot(body, type));
        }
        outputs[output_index] = address;
    }
    return outputs;
}

// An accumulator lives in the memory of its result.
void compute_loop(Body *body, const IrValue *loop) {
    Generator *generator = body->generator;
    const NodeCode *callee = code_of(generator, loop->callee);
    LLVMValueRef *results = reserve_results(body, loop);
    LLVMValueRef state = callee_state(body, loop);
    for (uint32_t i = 0; i < loop->accumulators; i++) {
        const IrValue *result = facts_of(body, loop)->results[i];
        IrLocation location = result ? facts_of(body, result)->location : (IrLocation){0};
        write_to_location(body, location, results[i], loop->operands[i]);
    }
    Cells *arrays = NEW_ARRAY(generator->arena, Cells, loop->operand_count);
    for (uint32_t i = loop->accumulators; i < loop->operand_count; i++) {
        arrays[i] = cells_of(body, loop->operands[i]);
    }

    Loop steps = loop_begin(generator, size_constant(generator, loop->iterations));
    steps.is_unrolled = is_unrolled(generator, body->code, loop);
    LLVMValueRef *inputs = new_values(body, loop->operand_count);
    FOR_EACH (input, loop->callee->inputs) {
        inputs[input_index] =
            input_index < loop->accumulators
                ? load_value(generator, input.value->type, results[input_index], BITS_UNTRUSTED)
                : read_cell(generator, arrays[input_index], steps.index);
    }
    LLVMValueRef *outputs = outputs_of_iteration(body, loop, results, steps.index);
    if (state) {
        state = cell_address(generator, state, callee->state.size, steps.index);
    }
    build_step(generator, callee, state, inputs, outputs);
    for (uint32_t i = 0; i < loop->accumulators; i++) {
        if (is_copied_back(callee, i)) {
            store_value(generator, loop->operands[i]->type, results[i], outputs[i]);
        }
    }
    loop_end(generator, steps);
}
