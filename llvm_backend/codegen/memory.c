#include "llvm_backend/codegen/memory.h"

#include "llvm_backend/codegen/control.h"

LLVMTypeRef value_type(const Generator *generator, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_NONE:
        return LLVMVoidTypeInContext(generator->context);
    case IR_TYPE_BOOL:
        return LLVMInt1TypeInContext(generator->context);
    case IR_TYPE_INTEGER:
    case IR_TYPE_ENUM:
        return LLVMIntTypeInContext(generator->context, type->bits);
    case IR_TYPE_FLOAT:
        return type->size == sizeof(float) ? LLVMFloatTypeInContext(generator->context)
                                           : LLVMDoubleTypeInContext(generator->context);
    case IR_TYPE_STRING:
    case IR_TYPE_OPAQUE:
    case IR_TYPE_ARRAY:
    case IR_TYPE_RECORD:
        break;
    }
    return generator->pointer;
}

LLVMTypeRef stored_type(const Generator *generator, const IrType *type) {
    if (ir_type_is_in_memory(type)) {
        return LLVMArrayType2(generator->byte, type->size);
    }
    return type->kind == IR_TYPE_BOOL ? generator->byte : value_type(generator, type);
}

LLVMValueRef size_constant(const Generator *generator, uint64_t size) {
    return LLVMConstInt(generator->size, size, false);
}

LLVMValueRef new_local_of(Generator *generator, const IrType *type) {
    return new_local(generator, stored_type(generator, type), type->alignment);
}

LLVMValueRef simulation_global(Generator *generator, LLVMTypeRef type, const char *name) {
    LLVMValueRef global = LLVMGetNamedGlobal(generator->module, name);
    return global ? global : LLVMAddGlobal(generator->module, type, name);
}

LLVMValueRef address_at(Generator *generator, LLVMValueRef base, uint64_t offset) {
    if (offset == 0) {
        return base;
    }
    LLVMValueRef index = size_constant(generator, offset);
    return LLVMBuildInBoundsGEP2(generator->builder, generator->byte, base, &index, 1, "");
}

LLVMValueRef cell_address(Generator *generator, LLVMValueRef base, uint64_t cell_size,
                          LLVMValueRef index) {
    LLVMTypeRef cell = LLVMArrayType2(generator->byte, cell_size);
    return LLVMBuildInBoundsGEP2(generator->builder, cell, base, &index, 1, "");
}

static bool has_invalid_bits(const IrType *type) {
    return type->kind == IR_TYPE_BOOL || ir_type_has_spare_codes(type);
}

// An enumeration that is out of range becomes its last constructor. Other types are left alone.
static LLVMValueRef bring_into_range(Generator *generator, const IrType *type, LLVMValueRef value) {
    if (type->kind != IR_TYPE_ENUM || !has_invalid_bits(type)) {
        return value;
    }
    LLVMValueRef last = LLVMConstInt(LLVMTypeOf(value), type->constructors.count - 1, false);
    LLVMValueRef is_before = LLVMBuildICmp(generator->builder, LLVMIntULT, value, last, "");
    return LLVMBuildSelect(generator->builder, is_before, value, last, "");
}

static void promise_range(Generator *generator, const IrType *type, LLVMValueRef load) {
    LLVMMetadataRef bounds[] = {
        LLVMValueAsMetadata(LLVMConstNull(LLVMTypeOf(load))),
        LLVMValueAsMetadata(LLVMConstInt(LLVMTypeOf(load), ir_type_case_count(type), false)),
    };
    LLVMMetadataRef range = LLVMMDNodeInContext2(generator->context, bounds, COUNT_OF(bounds));
    static const char kind[] = "range";
    LLVMSetMetadata(load, LLVMGetMDKindIDInContext(generator->context, kind, sizeof kind - 1),
                    LLVMMetadataAsValue(generator->context, range));
}

LLVMValueRef load_value(Generator *generator, const IrType *type, LLVMValueRef address, Bits bits) {
    if (ir_type_is_in_memory(type)) {
        return address;
    }
    LLVMValueRef load =
        LLVMBuildLoad2(generator->builder, stored_type(generator, type), address, "");
    LLVMSetAlignment(load, type->alignment);
    if (bits == BITS_VALID && has_invalid_bits(type)) {
        promise_range(generator, type, load);
    }
    if (type->kind == IR_TYPE_BOOL) {
        return LLVMBuildTrunc(generator->builder, load, value_type(generator, type), "");
    }
    return bits == BITS_UNTRUSTED ? bring_into_range(generator, type, load) : load;
}

void clamp_enumerations(Generator *generator, const IrType *type, LLVMValueRef address) {
    if (!ir_type_has_spare_codes(type)) {
        return;
    }
    FOR_EACH (field, type->fields) {
        clamp_enumerations(generator, field.type, address_at(generator, address, field.offset));
    }
    if (type->kind == IR_TYPE_ARRAY) {
        Loop loop = loop_begin(generator, size_constant(generator, type->length));
        clamp_enumerations(generator, type->element,
                           cell_address(generator, address, type->element->size, loop.index));
        loop_end(generator, loop);
    } else if (type->kind == IR_TYPE_ENUM) {
        store_value(generator, type, address, load_value(generator, type, address, BITS_UNTRUSTED));
    }
}

static void copy_bytes(Generator *generator, LLVMValueRef to, LLVMValueRef from, uint64_t size,
                       uint32_t alignment) {
    LLVMBuildMemCpy(generator->builder, to, alignment, from, alignment,
                    size_constant(generator, size));
}

void store_value(Generator *generator, const IrType *type, LLVMValueRef address,
                 LLVMValueRef value) {
    if (ir_type_is_in_memory(type)) {
        copy_bytes(generator, address, value, type->size, type->alignment);
        return;
    }
    if (type->kind == IR_TYPE_BOOL) {
        value = LLVMBuildZExt(generator->builder, value, generator->byte, "");
    }
    LLVMSetAlignment(LLVMBuildStore(generator->builder, value, address), type->alignment);
}

void move_bytes(Generator *generator, LLVMValueRef to, LLVMValueRef from, uint64_t size,
                uint32_t alignment) {
    LLVMBuildMemMove(generator->builder, to, alignment, from, alignment,
                     size_constant(generator, size));
}

void clear_bytes(Generator *generator, LLVMValueRef address, uint64_t size, uint32_t alignment) {
    LLVMBuildMemSet(generator->builder, address, LLVMConstNull(generator->byte),
                    size_constant(generator, size), alignment);
}
