// Builds LLVM IR at the position of the codegen's builder. Nothing here depends on a node's step.
#pragma once

#include "llvm_backend/codegen/codegen.h"

// Functions and control flow (control.c)

// An internal function, with the builder at its start. A NULL result is void.
LLVMValueRef function_begin(Codegen *codegen, const char *name, LLVMTypeRef result,
                            LLVMTypeRef *parameters, size_t count);
// The same, for a function that takes only pointers and returns nothing.
LLVMValueRef procedure_begin(Codegen *codegen, const char *name, size_t pointer_count);
// A function that is defined elsewhere. Several nodes may stand for one C function, as when two
// packages declare `sqrt`, so a name is declared only once.
LLVMValueRef function_declare(Codegen *codegen, const char *name, LLVMTypeRef result,
                              LLVMTypeRef *parameters, size_t count);

// In `index`, parameters count from 1 and the result is 0. An attribute that this version of LLVM
// lacks is left out.
void add_attribute(Codegen *codegen, LLVMValueRef function, LLVMAttributeIndex index,
                   const char *name, uint64_t value);
void add_function_attribute(Codegen *codegen, LLVMValueRef function, const char *name);
// Says that only this parameter, which counts from 0, reaches these bytes during the call.
void describe_pointer(Codegen *codegen, LLVMValueRef function, unsigned parameter, uint64_t size,
                      uint32_t alignment);

// Returns the node that it made of the operands.
LLVMMetadataRef attach_metadata(const Codegen *codegen, LLVMValueRef instruction, const char *kind,
                                LLVMMetadataRef *operands, size_t count);

// The block that the builder appends to, and its current debug location.
typedef struct {
    LLVMBasicBlockRef block;
    LLVMMetadataRef location;
} BuilderPosition;

BuilderPosition save_position(const Codegen *codegen);
void restore_position(Codegen *codegen, BuilderPosition mark);

LLVMValueRef current_function(const Codegen *codegen);
LLVMValueRef build_call(Codegen *codegen, LLVMValueRef function, LLVMValueRef *arguments);
LLVMBasicBlockRef new_block(Codegen *codegen);
// Stack memory for the whole of the current function.
LLVMValueRef new_local(Codegen *codegen, LLVMTypeRef type, uint32_t alignment);

typedef struct {
    LLVMValueRef index; // a size_t
    LLVMValueRef count;
    bool is_unrolled; // may be set before the end, if the count is a constant
} CountedLoop;

// What is built between these two runs `count` times, which must be at least 1.
CountedLoop loop_begin(Codegen *codegen, LLVMValueRef count);
void loop_end(Codegen *codegen, CountedLoop loop);

typedef struct {
    LLVMBasicBlockRef otherwise;
    LLVMBasicBlockRef end;
} IfBlocks;

// An `if` takes if_begin, if_else and if_end, in this order, even when a branch is empty.
IfBlocks if_begin(Codegen *codegen, LLVMValueRef condition);
// The same, for a condition that hardly ever holds.
IfBlocks rare_if_begin(Codegen *codegen, LLVMValueRef condition);
void if_else(Codegen *codegen, IfBlocks conditional);
void if_end(Codegen *codegen, IfBlocks conditional);

// Such as `filter.step`. The dot keeps it apart from every name in C.
const char *internal_name(Codegen *codegen, const NodeCode *code, const char *role);

// Types, addresses, loads and stores (memory.c)

// The type of a scalar, in which a bool is one bit; or of the address of anything else.
LLVMTypeRef value_type(const Codegen *codegen, const IrType *type);
// The type of its bytes in memory.
LLVMTypeRef stored_type(const Codegen *codegen, const IrType *type);
LLVMTypeRef integer_of_size(const Codegen *codegen, unsigned size); // in bytes
LLVMValueRef size_constant(const Codegen *codegen, uint64_t size);
LLVMValueRef int32_constant(const Codegen *codegen, uint64_t number);

// Stack memory for the whole of the current function.
LLVMValueRef new_local_of(Codegen *codegen, const IrType *type);
// A variable that is defined elsewhere, declared at its first use.
LLVMValueRef global_declare(Codegen *codegen, LLVMTypeRef type, const char *name);

LLVMValueRef address_at(Codegen *codegen, LLVMValueRef base, uint64_t offset);
// `index` is a size_t, and may be negative.
LLVMValueRef cell_address(Codegen *codegen, LLVMValueRef base, uint64_t cell_size,
                          LLVMValueRef index);

// What is known of the bits of a bool or an enumeration in memory.
typedef enum {
    BITS_VALID,     // always one of the type's values, which LLVM is told
    BITS_OURS,      // written by generated code: valid whenever they are used
    BITS_UNTRUSTED, // they may be anything, so they are clamped
} Validity;

// A scalar is loaded; anything else is already represented by its address.
LLVMValueRef load_value(Codegen *codegen, const IrType *type, LLVMValueRef address, Validity bits);
// A scalar is stored; anything else is copied from the address `value`, which must not overlap.
void store_value(Codegen *codegen, const IrType *type, LLVMValueRef address, LLVMValueRef value);
// Brings each enumeration in the value into range, where it lies.
void clamp_enumerations(Codegen *codegen, const IrType *type, LLVMValueRef address);
void clear_bytes(Codegen *codegen, LLVMValueRef address, uint64_t size, uint32_t alignment);

// The values for which ir_is_constant holds (constants.c)

// A scalar, or the address of anything else.
LLVMValueRef constant_value(Codegen *codegen, const IrValue *constant);
// What is undefined is stored as zero.
void store_constant(Codegen *codegen, LLVMValueRef address, const IrValue *constant);
// Whether the constant may be emitted as read-only data: it is small, or each of its parts is spelt
// out. If it holds a long repetition instead, constant_value fills a local at each use.
bool fits_in_data(const IrValue *constant);

// The operators of ir/operators.h (operators.c)

// Computes what the interpreter does, with no instruction that can trap or give poison. `right` is
// NULL for an operator with one operand.
LLVMValueRef build_operator(Codegen *codegen, const IrValue *value, LLVMValueRef left,
                            LLVMValueRef right);

// The integer `index`, clamped to the bounds of an array, as a size_t.
LLVMValueRef build_clamped_index(Codegen *codegen, const IrType *index_type, LLVMValueRef index,
                                 uint32_t length);
