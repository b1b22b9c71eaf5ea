// Constants. A small aggregate is stored part by part; a large one is copied from read-only data,
// or filled by a loop if it repeats one cell. So code never grows with an array's length.
#include "llvm_backend/codegen/builder.h"

#include <string.h>

// Up to this many bytes, a constant may be written out in full, as stores or as data.
enum {
    SMALL_CONSTANT_SIZE = 32
};

static LLVMValueRef read_only_data(Codegen *codegen, LLVMValueRef contents, uint32_t alignment) {
    LLVMValueRef global = LLVMAddGlobal(codegen->module, LLVMTypeOf(contents), "constant.data");
    LLVMSetInitializer(global, contents);
    LLVMSetGlobalConstant(global, true);
    LLVMSetLinkage(global, LLVMPrivateLinkage);
    LLVMSetUnnamedAddress(global, LLVMGlobalUnnamedAddr);
    LLVMSetAlignment(global, alignment);
    return global;
}

// Equal texts are one global.
static LLVMValueRef string_constant(Codegen *codegen, const char *text) {
    LLVMValueRef global = text_map_get(&codegen->strings, text);
    if (!global) {
        global = read_only_data(
            codegen, LLVMConstStringInContext2(codegen->context, text, strlen(text), false), 1);
        text_map_put(codegen->arena, &codegen->strings, text, global);
    }
    return global;
}

// Nil and an undefined value become zero.
static LLVMValueRef scalar_constant(Codegen *codegen, const IrValue *constant, LLVMTypeRef type) {
    if (constant->kind != IR_CONSTANT) {
        return LLVMConstNull(type);
    }
    if (constant->type->kind == IR_TYPE_FLOAT) {
        return LLVMConstReal(type, constant->scalar.real);
    }
    if (constant->type->kind == IR_TYPE_STRING) {
        return string_constant(codegen, constant->scalar.text ? constant->scalar.text : "");
    }
    return LLVMConstInt(type, (uint64_t)constant->scalar.integer, constant->type->is_signed);
}

static bool is_all_zero(const IrValue *constant) {
    if (constant->kind == IR_CONSTANT) {
        // This reads the bits of a real, which keeps -0.0 apart.
        return constant->type->kind != IR_TYPE_STRING && constant->scalar.integer == 0;
    }
    for (uint32_t i = 0; i < constant->operand_count; i++) {
        if (!is_all_zero(constant->operands[i])) {
            return false;
        }
    }
    return true;
}

bool fits_in_data(const IrValue *constant) {
    if (constant->type->size <= SMALL_CONSTANT_SIZE) {
        return true;
    }
    for (uint32_t i = 0; constant->kind == IR_BUILD && i < constant->operand_count; i++) {
        if (!fits_in_data(constant->operands[i])) {
            return false;
        }
    }
    return constant->kind == IR_BUILD;
}

// A packed struct with explicit padding, which has the IR's layout on every target.
static LLVMValueRef data_of(Codegen *codegen, const IrValue *constant) {
    const IrType *type = constant->type;
    if (!ir_has_trait(constant, IR_IS_CONSTRUCTOR)) {
        return scalar_constant(codegen, constant, stored_type(codegen, type));
    }
    LLVMTargetDataRef layout = LLVMGetModuleDataLayout(codegen->module);
    VECTOR(LLVMValueRef) pieces = {0};
    uint32_t count = ir_type_part_count(type);
    uint64_t filled = 0;
    // The last turn adds only the padding at the end.
    for (uint32_t i = 0; i <= count; i++) {
        uint64_t offset = i < count ? ir_type_part_offset(type, i) : type->size;
        if (offset > filled) {
            LLVMTypeRef padding = LLVMArrayType2(codegen->byte, offset - filled);
            PUSH(codegen->arena, pieces, LLVMConstNull(padding));
        }
        if (i < count) {
            const IrValue *part = constant->operands[constant->kind == IR_BUILD ? i : 0];
            PUSH(codegen->arena, pieces, data_of(codegen, part));
            filled = offset + LLVMABISizeOfType(layout, LLVMTypeOf(LAST(pieces)));
        }
    }
    return LLVMConstStructInContext(codegen->context, pieces.items, (unsigned)pieces.count, true);
}

static LLVMValueRef data_address(Codegen *codegen, const IrValue *constant) {
    LLVMValueRef global = pointer_map_get(&codegen->constants, constant);
    if (!global) {
        global = read_only_data(codegen, data_of(codegen, constant), constant->type->alignment);
        pointer_map_put(codegen->arena, &codegen->constants, constant, global);
    }
    return global;
}

LLVMValueRef constant_value(Codegen *codegen, const IrValue *constant) {
    const IrType *type = constant->type;
    if (!ir_type_is_in_memory(type)) {
        return scalar_constant(codegen, constant, value_type(codegen, type));
    }
    if (pointer_map_get(&codegen->constants, constant) || fits_in_data(constant)) {
        return data_address(codegen, constant);
    }
    LLVMValueRef local = new_local_of(codegen, type);
    store_constant(codegen, local, constant);
    return local;
}

void store_constant(Codegen *codegen, LLVMValueRef address, const IrValue *constant) {
    const IrType *type = constant->type;
    if (!ir_type_is_in_memory(type)) {
        store_value(codegen, type, address, constant_value(codegen, constant));
    } else if (is_all_zero(constant)) {
        clear_bytes(codegen, address, type->size, type->alignment);
    } else if (constant->kind == IR_REPEAT) {
        CountedLoop loop = loop_begin(codegen, size_constant(codegen, type->length));
        LLVMValueRef cell = cell_address(codegen, address, type->element->size, loop.index);
        store_constant(codegen, cell, constant->operands[0]);
        loop_end(codegen, loop);
    } else if (type->size > SMALL_CONSTANT_SIZE && fits_in_data(constant)) {
        store_value(codegen, type, address, data_address(codegen, constant));
    } else {
        for (uint32_t i = 0; i < constant->operand_count; i++) {
            LLVMValueRef part = address_at(codegen, address, ir_type_part_offset(type, i));
            store_constant(codegen, part, constant->operands[i]);
        }
    }
}
