// The calling convention of nodes and externals, the declarations of externals, and the calls and
// loops that use them.
#include "llvm_backend/codegen/step.h"

#include "ir/build.h"

// As many as 32-bit ARM returns in its integer registers.
enum {
    MOST_RETURNED = 4
};

CallSignature signature_of(Codegen *codegen, const NodeCode *code) {
    const IrNode *node = code->node;
    CallSignature signature = {.is_returned = NEW_ARRAY(codegen->arena, bool, node->outputs.count)};
    if (code->state.size > 0) {
        PUSH(codegen->arena, signature.parameters, codegen->pointer);
    }
    FOR_EACH (input, node->inputs) {
        PUSH(codegen->arena, signature.parameters, value_type(codegen, input.value->type));
    }
    bool may_return =
        node->linkage == IR_DEFINED || node->linkage == IR_RECURSION || node->outputs.count == 1;
    LLVMTypeRef returned[MOST_RETURNED];
    FOR_EACH (output, node->outputs) {
        const IrType *type = output.value->type;
        if (may_return && !ir_type_is_in_memory(type) && signature.returned_count < MOST_RETURNED) {
            signature.is_returned[output_index] = true;
            signature.result = value_type(codegen, type);
            returned[signature.returned_count++] = signature.result;
        } else {
            PUSH(codegen->arena, signature.parameters, codegen->pointer);
        }
    }
    if (signature.returned_count > 1) {
        signature.result =
            LLVMStructTypeInContext(codegen->context, returned, signature.returned_count, false);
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

// Calls the callee, or reads it if it is an external constant, and stores the outputs it returns.
static void build_unchecked_step(Codegen *codegen, const NodeCode *callee, LLVMValueRef state,
                                 LLVMValueRef *inputs, LLVMValueRef *outputs) {
    const IrNode *node = callee->node;
    if (node->linkage == IR_EXTERN_CONSTANT) {
        const IrType *type = node->outputs.items[0].value->type;
        store_value(codegen, type, outputs[0], load_value(codegen, type, callee->step, BITS_OURS));
        return;
    }
    // `=` compares all the bytes of an external type, and C may set only some, so they start as
    // zero.
    FOR_EACH (output, node->outputs) {
        const IrType *type = output.value->type;
        if (node->linkage != IR_DEFINED && holds_external_type(type)) {
            clear_bytes(codegen, outputs[output_index], type->size, type->alignment);
        }
    }
    CallSignature signature = signature_of(codegen, callee);
    VECTOR(LLVMValueRef) arguments = {0};
    if (callee->state.size > 0) {
        PUSH(codegen->arena, arguments, state);
    }
    for (size_t i = 0; i < node->inputs.count; i++) {
        PUSH(codegen->arena, arguments, inputs[i]);
    }
    for (size_t i = 0; i < node->outputs.count; i++) {
        if (!signature.is_returned[i]) {
            PUSH(codegen->arena, arguments, outputs[i]);
        }
    }
    LLVMValueRef result = build_call(codegen, callee->step, arguments.items);
    unsigned position = 0;
    FOR_EACH (output, node->outputs) {
        if (signature.is_returned[output_index]) {
            LLVMValueRef returned =
                signature.returned_count > 1
                    ? LLVMBuildExtractValue(codegen->builder, result, position++, "")
                    : result;
            store_value(codegen, output.value->type, outputs[output_index], returned);
        }
    }
}

// One step of the callee, which leaves each output at its address. Enumerations that come from C
// are clamped at once, since an aggregate or a loop's results are later copied as plain bytes.
static void build_step(Codegen *codegen, const NodeCode *callee, LLVMValueRef state,
                       LLVMValueRef *inputs, LLVMValueRef *outputs) {
    const IrNode *node = callee->node;
    build_unchecked_step(codegen, callee, state, inputs, outputs);
    if (node->linkage != IR_DEFINED && node->linkage != IR_RECURSION) {
        FOR_EACH (output, node->outputs) {
            clamp_enumerations(codegen, output.value->type, outputs[output_index]);
        }
    }
}

static LLVMValueRef *new_values(StepBody *body, size_t count) {
    return NEW_ARRAY(body->codegen->arena, LLVMValueRef, count);
}

// Makes a slot for each result that has no location, and returns their addresses.
static LLVMValueRef *reserve_results(StepBody *body, const IrValue *call) {
    IrVariables outputs = call->callee->outputs;
    StackSlot *slots = NEW_ARRAY(body->codegen->arena, StackSlot, outputs.count);
    LLVMValueRef *addresses = new_values(body, outputs.count);
    for (uint32_t i = 0; i < outputs.count; i++) {
        const IrValue *result = facts_of(body, call)->results[i];
        if (result) {
            addresses[i] = storage_address(body, result);
            continue;
        }
        slots[i] = new_slot(body, ir_result_type(call, i));
        addresses[i] = slot_address(body, slots[i]);
    }
    body->bindings[call->id].results = slots;
    return addresses;
}

static LLVMValueRef callee_state(StepBody *body, const IrValue *call) {
    return code_of(body->codegen, call->callee)->state.size > 0 ? state_address(body, call) : NULL;
}

void compute_call(StepBody *body, const IrValue *call) {
    LLVMValueRef *arguments = new_values(body, call->operand_count);
    for (uint32_t i = 0; i < call->operand_count; i++) {
        arguments[i] = read_value(body, call->operands[i]);
    }
    LLVMValueRef *results = reserve_results(body, call);
    build_step(body->codegen, code_of(body->codegen, call->callee), callee_state(body, call),
               arguments, results);
}

// Whether an iteration writes this accumulator to a temporary, which is then copied back, because
// the callee may still be reading the old value.
static bool is_copied_back(const NodeCode *callee, size_t index) {
    const IrValue *input = callee->node->inputs.items[index].value;
    return ir_type_is_in_memory(input->type) &&
           (callee->node->linkage != IR_DEFINED ||
            callee->schedule.facts[input->id].location.kind != IR_LOCATION_OUTPUT);
}

static LLVMValueRef *outputs_of_iteration(StepBody *body, const IrValue *loop,
                                          LLVMValueRef *results, LLVMValueRef index) {
    const NodeCode *callee = code_of(body->codegen, loop->callee);
    LLVMValueRef *outputs = new_values(body, loop->callee->outputs.count);
    FOR_EACH (output, loop->callee->outputs) {
        const IrType *type = output.value->type;
        LLVMValueRef address = results[output_index];
        if (output_index >= loop->accumulators) {
            address = cell_address(body->codegen, address, type->size, index);
        } else if (is_copied_back(callee, output_index)) {
            address = slot_address(body, new_slot(body, type));
        }
        outputs[output_index] = address;
    }
    return outputs;
}

// An accumulator lives in the memory of its result.
void compute_loop(StepBody *body, const IrValue *loop) {
    Codegen *codegen = body->codegen;
    const NodeCode *callee = code_of(codegen, loop->callee);
    LLVMValueRef *results = reserve_results(body, loop);
    LLVMValueRef state = callee_state(body, loop);
    for (uint32_t i = 0; i < loop->accumulators; i++) {
        const IrValue *result = facts_of(body, loop)->results[i];
        IrLocation location = result ? facts_of(body, result)->location : (IrLocation){0};
        write_to_location(body, location, results[i], loop->operands[i]);
    }
    CellView *arrays = NEW_ARRAY(codegen->arena, CellView, loop->operand_count);
    for (uint32_t i = loop->accumulators; i < loop->operand_count; i++) {
        arrays[i] = cells_of(body, loop->operands[i]);
    }

    CountedLoop steps = loop_begin(codegen, size_constant(codegen, loop->iterations));
    steps.is_unrolled = is_unrolled(codegen, body->code, loop);
    LLVMValueRef *inputs = new_values(body, loop->operand_count);
    FOR_EACH (input, loop->callee->inputs) {
        inputs[input_index] =
            input_index < loop->accumulators
                ? load_value(codegen, input.value->type, results[input_index], BITS_UNTRUSTED)
                : read_cell(codegen, arrays[input_index], steps.index);
    }
    LLVMValueRef *outputs = outputs_of_iteration(body, loop, results, steps.index);
    if (state) {
        state = cell_address(codegen, state, callee->state.size, steps.index);
    }
    build_step(codegen, callee, state, inputs, outputs);
    for (uint32_t i = 0; i < loop->accumulators; i++) {
        if (is_copied_back(callee, i)) {
            store_value(codegen, loop->operands[i]->type, results[i], outputs[i]);
        }
    }
    loop_end(codegen, steps);
}

// C passes a narrow integer in a whole register, extended as its sign says.
static void describe_extension(Codegen *codegen, LLVMValueRef function, LLVMAttributeIndex index,
                               const IrType *type) {
    if (!ir_type_is_in_memory(type) && type->size < sizeof(uint32_t)) {
        add_attribute(codegen, function, index, type->is_signed ? "signext" : "zeroext", 0);
    }
}

void declare_external(Codegen *codegen, NodeCode *code) {
    const IrNode *node = code->node;
    const BackendCSymbols *symbols = pointer_map_get(&codegen->names.symbols, node);
    code->state = (BackendStateSize){0, 1};
    if (node->linkage == IR_EXTERN_CONSTANT) {
        const IrType *type = node->outputs.items[0].value->type;
        code->step = global_declare(codegen, stored_type(codegen, type), symbols->function);
        LLVMSetGlobalConstant(code->step, true);
        LLVMSetAlignment(code->step, type->alignment);
        return;
    }
    if (node->linkage == IR_EXTERN_NODE) {
        unsigned pointer_size = LLVMPointerSize(LLVMGetModuleDataLayout(codegen->module));
        code->state = (BackendStateSize){pointer_size, pointer_size};
        code->has_external_state = true;
        code->reset = function_declare(codegen, symbols->reset, NULL, &codegen->pointer, 1);
    }
    CallSignature signature = signature_of(codegen, code);
    code->step = function_declare(codegen, symbols->function, signature.result,
                                  signature.parameters.items, signature.parameters.count);
    // Attributes number the parameters from 1, and the state comes first if there is one.
    unsigned first_input = code->state.size > 0 ? 2 : 1;
    FOR_EACH (input, node->inputs) {
        describe_extension(codegen, code->step, first_input + (unsigned)input_index,
                           input.value->type);
    }
    if (signature.result) {
        describe_extension(codegen, code->step, LLVMAttributeReturnIndex,
                           node->outputs.items[0].value->type);
    }
    if (node->linkage == IR_LIBRARY_FUNCTION && !node->is_replaced && !node->is_unsafe) {
        // Zero says that it touches no memory. It may set errno, but no generated code reads that.
        add_attribute(codegen, code->step, LLVMAttributeFunctionIndex, "memory", 0);
        add_function_attribute(codegen, code->step, "willreturn");
    }
}
