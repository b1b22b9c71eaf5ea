// Types and addresses, loads and stores.
#pragma once

#include "llvm_backend/codegen/generator.h"

// The type of a scalar, in which a bool is one bit; or of the address of anything else.
LLVMTypeRef value_type(const Generator *generator, const IrType *type);
// The type of its bytes in memory.
LLVMTypeRef stored_type(const Generator *generator, const IrType *type);
LLVMValueRef size_constant(const Generator *generator, uint64_t size);

// Stack memory for the whole of the current function.
LLVMValueRef new_local_of(Generator *generator, const IrType *type);
// A variable that the harness defines, declared at its first use.
LLVMValueRef simulation_global(Generator *generator, LLVMTypeRef type, const char *name);

LLVMValueRef address_at(Generator *generator, LLVMValueRef base, uint64_t offset);
// `index` is a size_t, and may be negative.
LLVMValueRef cell_address(Generator *generator, LLVMValueRef base, uint64_t cell_size,
                          LLVMValueRef index);

// What is known of the bits of a bool or an enumeration in memory.
typedef enum {
    BITS_VALID,     // always one of the type's values, which LLVM is told
    BITS_OURS,      // valid whenever they matter
    BITS_UNTRUSTED, // anything, so they are brought into range
} Bits;

// A scalar is loaded; anything else is already represented by its address.
LLVMValueRef load_value(Generator *generator, const IrType *type, LLVMValueRef address, Bits bits);
// A scalar is stored; anything else is copied from the address `value`, which must not overlap.
void store_value(Generator *generator, const IrType *type, LLVMValueRef address,
                 LLVMValueRef value);
// Brings each enumeration in the value into range, where it lies.
void clamp_enumerations(Generator *generator, const IrType *type, LLVMValueRef address);
// The two may overlap.
void move_bytes(Generator *generator, LLVMValueRef to, LLVMValueRef from, uint64_t size,
                uint32_t alignment);
void clear_bytes(Generator *generator, LLVMValueRef address, uint64_t size, uint32_t alignment);
