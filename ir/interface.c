// The two structs are ordinary record types. A scalar is loaded or stored through a union that has
// a member for each width.
#include "ir/interface.h"

#include <string.h>

static const IrType *record_of(IrProgram *program, IrVariables ports) {
    IrFields fields = {0};
    FOR_EACH (port, ports) {
        PUSH(program->arena, fields, (IrField){.name = port.name, .type = port.value->type});
    }
    return ir_type_record(&program->types, NULL, IR_FLAVOUR_PLAIN, fields);
}

IrInterface ir_interface(const IrNode *node) {
    const IrType *inputs = record_of(node->program, node->inputs);
    return (IrInterface){.inputs = inputs, .outputs = record_of(node->program, node->outputs)};
}

// Every member starts at the first byte, whatever the host's byte order.
typedef union {
    uint8_t u8;
    uint16_t u16;
    uint32_t u32;
    int64_t i64;
    float f32;
    double f64;
    const char *text;
} Stored;

IrScalar ir_load_scalar(const IrType *type, const void *bytes) {
    Stored stored = {.i64 = 0};
    memcpy(&stored, bytes, type->size);
    if (type->kind == IR_TYPE_STRING) {
        return (IrScalar){.text = stored.text};
    }
    if (type->kind == IR_TYPE_FLOAT) {
        return (IrScalar){.real = type->bits == 32 ? stored.f32 : stored.f64};
    }
    switch (type->size) {
    case sizeof stored.u8:
        return ir_integer_wrap(type, stored.u8);
    case sizeof stored.u16:
        return ir_integer_wrap(type, stored.u16);
    case sizeof stored.u32:
        return ir_integer_wrap(type, stored.u32);
    default:
        return (IrScalar){.integer = stored.i64};
    }
}

void ir_store_scalar(const IrType *type, void *bytes, IrScalar scalar) {
    Stored stored;
    if (type->kind == IR_TYPE_STRING) {
        stored.text = scalar.text;
    } else if (type->kind == IR_TYPE_FLOAT && type->bits == 32) {
        stored.f32 = (float)scalar.real;
    } else if (type->kind == IR_TYPE_FLOAT) {
        stored.f64 = scalar.real;
    } else if (type->size == sizeof stored.u8) {
        stored.u8 = (uint8_t)scalar.integer;
    } else if (type->size == sizeof stored.u16) {
        stored.u16 = (uint16_t)scalar.integer;
    } else if (type->size == sizeof stored.u32) {
        stored.u32 = (uint32_t)scalar.integer;
    } else {
        stored.i64 = scalar.integer;
    }
    memcpy(bytes, &stored, type->size);
}
