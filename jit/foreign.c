// libffi makes the calls, in the convention of docs/reference/externals.md.
#include "jit/foreign.h"

#include "llvm_backend/c_interface/names.h"

#include <ffi.h>
#include <string.h>

struct JitForeign {
    void *address;
    void (*reset)(void **self); // NULL unless it is a node
    const IrType *returned;     // NULL if the outputs are written through pointers
    ffi_cif interface;
    void **arguments; // the address of each argument, as libffi wants them
};

static ffi_type *passed_type(const IrType *type) {
    if (ir_type_is_in_memory(type) || type->kind == IR_TYPE_STRING) {
        return &ffi_type_pointer;
    }
    if (type->kind == IR_TYPE_FLOAT) {
        return type->bits == 32 ? &ffi_type_float : &ffi_type_double;
    }
    switch (type->size) {
    case sizeof(int8_t):
        return type->is_signed ? &ffi_type_sint8 : &ffi_type_uint8;
    case sizeof(int16_t):
        return type->is_signed ? &ffi_type_sint16 : &ffi_type_uint16;
    case sizeof(int32_t):
        return type->is_signed ? &ffi_type_sint32 : &ffi_type_uint32;
    default:
        return &ffi_type_uint64;
    }
}

static bool describe_call(JitForeign *foreign, const IrNode *external) {
    Arena *arena = external->program->arena;
    VECTOR(ffi_type *) parameters = {0};
    if (foreign->reset) {
        PUSH(arena, parameters, &ffi_type_pointer);
    }
    FOR_EACH (input, external->inputs) {
        PUSH(arena, parameters, passed_type(input.value->type));
    }
    foreign->returned = backend_c_returned_type(external);
    for (size_t i = 0; !foreign->returned && i < external->outputs.count; i++) {
        PUSH(arena, parameters, &ffi_type_pointer);
    }
    foreign->arguments = NEW_ARRAY(arena, void *, parameters.count);
    return ffi_prep_cif(&foreign->interface, FFI_DEFAULT_ABI, (unsigned)parameters.count,
                        foreign->returned ? passed_type(foreign->returned) : &ffi_type_void,
                        parameters.items) == FFI_OK;
}

JitForeign *jit_foreign_create(const JitExternals *externals, const IrNode *external) {
    BackendCSymbols symbols = backend_c_symbols(external);
    JitForeign *foreign = NEW(external->program->arena, JitForeign);
    foreign->address = jit_address(externals, external, symbols.function);
    if (symbols.reset) {
        foreign->reset = (void (*)(void **))jit_address(externals, external, symbols.reset);
    }
    bool is_defined = foreign->address && (foreign->reset || !symbols.reset);
    return is_defined && describe_call(foreign, external) ? foreign : NULL;
}

// What libffi writes: it widens a narrow integer to a whole word.
typedef union {
    ffi_arg word;
    uint64_t widest;
} Returned;

static void store_returned(const IrType *type, void *result, Returned returned) {
    if (type->kind == IR_TYPE_FLOAT || type->size >= sizeof returned.word) {
        memcpy(result, &returned, type->size);
        return;
    }
    IrScalar scalar = {.integer = (int64_t)returned.word};
    if (type->kind == IR_TYPE_BOOL) {
        scalar.integer &= 1;
    }
    ir_store_scalar(type, result, scalar);
}

void jit_foreign_call(JitForeign *foreign, const IrExternalCall *call) {
    const IrNode *external = call->callee;
    if (external->linkage == IR_EXTERN_CONSTANT) {
        memcpy(call->results[0], foreign->address, external->outputs.items[0].value->type->size);
        return;
    }
    void **argument = foreign->arguments;
    if (foreign->reset) {
        if (call->is_first) {
            foreign->reset(call->state);
        }
        *argument++ = (void *)&call->state;
    }
    FOR_EACH (input, external->inputs) {
        const void *const *bytes = &call->arguments[input_index];
        *argument++ = ir_type_is_in_memory(input.value->type) ? (void *)bytes : (void *)*bytes;
    }
    for (size_t i = 0; !foreign->returned && i < external->outputs.count; i++) {
        *argument++ = (void *)&call->results[i];
    }
    Returned returned = {0};
    ffi_call(&foreign->interface, FFI_FN(foreign->address), &returned, foreign->arguments);
    if (foreign->returned) {
        store_returned(foreign->returned, call->results[0], returned);
    }
}
