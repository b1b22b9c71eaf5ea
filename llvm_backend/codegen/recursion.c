// Recursion without a static bound, for the JIT only. A node calls itself through a stand-in, whose
// state is a pointer to the state of the next instance and a flag that says whether that instance
// has started. The instance is allocated at its first step.
#include "llvm_backend/codegen/node.h"

// A restart only clears the flag: the instance keeps its memory, and is reset when it next steps.
enum {
    INSTANCE_OFFSET = 0,
    STARTED_OFFSET = 8,
    SLOT_SIZE = 16,
    SLOT_ALIGNMENT = 8,
};

static const IrType *flag_type(const NodeCode *code) {
    return ir_type_bool(&code->node->program->types);
}

static void set_started(Codegen *codegen, const NodeCode *code, LLVMValueRef slot,
                        bool is_started) {
    store_value(codegen, flag_type(code), address_at(codegen, slot, STARTED_OFFSET),
                LLVMConstInt(value_type(codegen, flag_type(code)), is_started, false));
}

void declare_recursion(Codegen *codegen, NodeCode *code) {
    code->state = (BackendStateSize){0, 1};
    if (code->node->has_state) {
        code->state = (BackendStateSize){SLOT_SIZE, SLOT_ALIGNMENT};
        code->has_external_state = true;
        code->reset = procedure_begin(codegen, internal_name(codegen, code, "forget"), 1);
        set_started(codegen, code, LLVMGetParam(code->reset, 0), false);
        LLVMBuildRetVoid(codegen->builder);
    }
    CallSignature signature = signature_of(codegen, code);
    code->step = function_begin(codegen, internal_name(codegen, code, "recur"), signature.result,
                                signature.parameters.items, signature.parameters.count);
}

static LLVMValueRef allocate(Codegen *codegen, uint64_t size) {
    LLVMTypeRef parameters[] = {codegen->pointer, codegen->size, codegen->size};
    LLVMValueRef function = function_declare(codegen, SIMULATION_ALLOCATE, codegen->pointer,
                                             parameters, COUNT_OF(parameters));
    LLVMValueRef arguments[] = {global_declare(codegen, codegen->byte, SIMULATION_HEAP),
                                size_constant(codegen, 1), size_constant(codegen, size)};
    return build_call(codegen, function, arguments);
}

// The state of the next instance, allocated and reset if need be.
static LLVMValueRef started_instance(Codegen *codegen, const NodeCode *code,
                                     const NodeCode *original) {
    LLVMBuilderRef builder = codegen->builder;
    LLVMValueRef slot = LLVMGetParam(code->step, 0);
    LLVMValueRef address = address_at(codegen, slot, INSTANCE_OFFSET);
    LLVMValueRef known = LLVMBuildLoad2(builder, codegen->pointer, address, "");
    IfBlocks missing = if_begin(codegen, LLVMBuildIsNull(builder, known, ""));
    LLVMBuildStore(builder, allocate(codegen, original->state.size), address);
    if_else(codegen, missing);
    if_end(codegen, missing);

    LLVMValueRef instance = LLVMBuildLoad2(builder, codegen->pointer, address, "");
    IfBlocks started =
        if_begin(codegen, load_value(codegen, flag_type(code),
                                     address_at(codegen, slot, STARTED_OFFSET), BITS_VALID));
    if_else(codegen, started);
    if (original->reset) {
        build_call(codegen, original->reset, &instance);
    }
    set_started(codegen, code, slot, true);
    if_end(codegen, started);
    return instance;
}

static LLVMValueRef call_original(Codegen *codegen, const NodeCode *code) {
    const NodeCode *original = code_of(codegen, code->node->original);
    VECTOR(LLVMValueRef) arguments = {0};
    if (original->state.size > 0) {
        PUSH(codegen->arena, arguments, started_instance(codegen, code, original));
    }
    for (unsigned i = code->state.size > 0; i < LLVMCountParams(code->step); i++) {
        PUSH(codegen->arena, arguments, LLVMGetParam(code->step, i));
    }
    return build_call(codegen, original->step, arguments.items);
}

static void build_return(Codegen *codegen, LLVMTypeRef type, LLVMValueRef value) {
    if (type) {
        LLVMBuildRet(codegen->builder, value ? value : LLVMConstNull(type));
    } else {
        LLVMBuildRetVoid(codegen->builder);
    }
}

// Once the depth has reached its limit it stays there, so every call that is left returns at once.
void define_recursion(Codegen *codegen, const NodeCode *code) {
    LLVMBuilderRef builder = codegen->builder;
    restore_position(codegen, (BuilderPosition){.block = LLVMGetEntryBasicBlock(code->step)});
    LLVMTypeRef result_type = signature_of(codegen, code).result;
    LLVMValueRef limit = int32_constant(codegen, IR_DEEPEST_RECURSION);
    LLVMValueRef counter = global_declare(codegen, codegen->int32, SIMULATION_DEPTH);
    LLVMValueRef depth = LLVMBuildLoad2(builder, codegen->int32, counter, "");
    LLVMBasicBlockRef descend = new_block(codegen);
    LLVMBasicBlockRef give_up = new_block(codegen);
    LLVMValueRef may_descend = LLVMBuildICmp(builder, LLVMIntULT, depth, limit, "");
    LLVMBuildCondBr(builder, may_descend, descend, give_up);

    LLVMPositionBuilderAtEnd(builder, give_up);
    build_return(codegen, result_type, NULL);

    LLVMPositionBuilderAtEnd(builder, descend);
    LLVMBuildStore(builder, LLVMBuildAdd(builder, depth, int32_constant(codegen, 1), ""), counter);
    LLVMValueRef result = call_original(codegen, code);
    LLVMValueRef has_given_up = LLVMBuildICmp(
        builder, LLVMIntEQ, LLVMBuildLoad2(builder, codegen->int32, counter, ""), limit, "");
    LLVMBuildStore(builder, LLVMBuildSelect(builder, has_given_up, limit, depth, ""), counter);
    build_return(codegen, result_type, result);
}
