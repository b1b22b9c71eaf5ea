// LLVM's types for the IR's, and access to memory. Addresses are computed in bytes. A bool is an i1
// in a register and a byte in memory.
#include "llvm_backend/codegen/builder.h"

#include <limits.h>

LLVMTypeRef value_type(const Codegen *codegen, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_NONE:
        return LLVMVoidTypeInContext(codegen->context);
    case IR_TYPE_BOOL:
        return LLVMInt1TypeInContext(codegen->context);
    case IR_TYPE_INTEGER:
    case IR_TYPE_ENUM:
        return LLVMIntTypeInContext(codegen->context, type->bits);
    case IR_TYPE_FLOAT:
        return type->size == sizeof(float) ? LLVMFloatTypeInContext(codegen->context)
                                           : LLVMDoubleTypeInContext(codegen->context);
    case IR_TYPE_STRING:
    case IR_TYPE_OPAQUE:
    case IR_TYPE_ARRAY:
    case IR_TYPE_RECORD:
        break;
    }
    return codegen->pointer;
}

LLVMTypeRef stored_type(const Codegen *codegen, const IrType *type) {
    if (ir_type_is_in_memory(type)) {
        return LLVMArrayType2(codegen->byte, type->size);
    }
    return type->kind == IR_TYPE_BOOL ? codegen->byte : value_type(codegen, type);
}

LLVMTypeRef integer_of_size(const Codegen *codegen, unsigned size) {
    return LLVMIntTypeInContext(codegen->context, CHAR_BIT * size);
}

LLVMValueRef size_constant(const Codegen *codegen, uint64_t size) {
    return LLVMConstInt(codegen->size, size, false);
}

LLVMValueRef int32_constant(const Codegen *codegen, uint64_t number) {
    return LLVMConstInt(codegen->int32, number, false);
}

LLVMValueRef new_local_of(Codegen *codegen, const IrType *type) {
    return new_local(codegen, stored_type(codegen, type), type->alignment);
}

LLVMValueRef global_declare(Codegen *codegen, LLVMTypeRef type, const char *name) {
    LLVMValueRef global = LLVMGetNamedGlobal(codegen->module, name);
    return global ? global : LLVMAddGlobal(codegen->module, type, name);
}

LLVMValueRef address_at(Codegen *codegen, LLVMValueRef base, uint64_t offset) {
    if (offset == 0) {
        return base;
    }
    LLVMValueRef index = size_constant(codegen, offset);
    return LLVMBuildInBoundsGEP2(codegen->builder, codegen->byte, base, &index, 1, "");
}

LLVMValueRef cell_address(Codegen *codegen, LLVMValueRef base, uint64_t cell_size,
                          LLVMValueRef index) {
    LLVMTypeRef cell = LLVMArrayType2(codegen->byte, cell_size);
    return LLVMBuildInBoundsGEP2(codegen->builder, cell, base, &index, 1, "");
}

// Whether some patterns of the type's bytes stand for no value of it.
static bool has_invalid_bits(const IrType *type) {
    return type->kind == IR_TYPE_BOOL || ir_type_has_spare_codes(type);
}

// An enumeration that is out of range becomes its last constructor. Other types are left alone.
static LLVMValueRef bring_into_range(Codegen *codegen, const IrType *type, LLVMValueRef value) {
    if (type->kind != IR_TYPE_ENUM || !has_invalid_bits(type)) {
        return value;
    }
    LLVMValueRef last = LLVMConstInt(LLVMTypeOf(value), type->constructors.count - 1, false);
    LLVMValueRef is_before = LLVMBuildICmp(codegen->builder, LLVMIntULT, value, last, "");
    return LLVMBuildSelect(codegen->builder, is_before, value, last, "");
}

static void promise_range(Codegen *codegen, const IrType *type, LLVMValueRef load) {
    LLVMMetadataRef bounds[] = {
        LLVMValueAsMetadata(LLVMConstNull(LLVMTypeOf(load))),
        LLVMValueAsMetadata(LLVMConstInt(LLVMTypeOf(load), ir_type_case_count(type), false)),
    };
    attach_metadata(codegen, load, "range", bounds, COUNT_OF(bounds));
}

LLVMValueRef load_value(Codegen *codegen, const IrType *type, LLVMValueRef address, Validity bits) {
    if (ir_type_is_in_memory(type)) {
        return address;
    }
    LLVMValueRef load = LLVMBuildLoad2(codegen->builder, stored_type(codegen, type), address, "");
    LLVMSetAlignment(load, type->alignment);
    if (bits == BITS_VALID && has_invalid_bits(type)) {
        promise_range(codegen, type, load);
    }
    if (type->kind == IR_TYPE_BOOL) {
        return LLVMBuildTrunc(codegen->builder, load, value_type(codegen, type), "");
    }
    return bits == BITS_UNTRUSTED ? bring_into_range(codegen, type, load) : load;
}

void clamp_enumerations(Codegen *codegen, const IrType *type, LLVMValueRef address) {
    if (!ir_type_has_spare_codes(type)) {
        return;
    }
    FOR_EACH (field, type->fields) {
        clamp_enumerations(codegen, field.type, address_at(codegen, address, field.offset));
    }
    if (type->kind == IR_TYPE_ARRAY) {
        CountedLoop loop = loop_begin(codegen, size_constant(codegen, type->length));
        clamp_enumerations(codegen, type->element,
                           cell_address(codegen, address, type->element->size, loop.index));
        loop_end(codegen, loop);
    } else if (type->kind == IR_TYPE_ENUM) {
        store_value(codegen, type, address, load_value(codegen, type, address, BITS_UNTRUSTED));
    }
}

void store_value(Codegen *codegen, const IrType *type, LLVMValueRef address, LLVMValueRef value) {
    if (ir_type_is_in_memory(type)) {
        LLVMBuildMemCpy(codegen->builder, address, type->alignment, value, type->alignment,
                        size_constant(codegen, type->size));
        return;
    }
    if (type->kind == IR_TYPE_BOOL) {
        value = LLVMBuildZExt(codegen->builder, value, codegen->byte, "");
    }
    LLVMSetAlignment(LLVMBuildStore(codegen->builder, value, address), type->alignment);
}

void clear_bytes(Codegen *codegen, LLVMValueRef address, uint64_t size, uint32_t alignment) {
    LLVMBuildMemSet(codegen->builder, address, LLVMConstNull(codegen->byte),
                    size_constant(codegen, size), alignment);
}
