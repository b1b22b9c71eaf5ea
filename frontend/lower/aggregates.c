// Arrays, rows, records and variants. A variant is a record with a tag, and with a field for the
// argument of each constructor that has one. With `type t = A of int | B | C of bool`:
//
//     C true   =>   {tag = C; A = 0; C = true}
#include "frontend/lower/lowerer.h"

static IrValue *construct(Lowerer *lowerer, IrPlace place, const Term *term, IrValues arguments) {
    const IrType *type = lower_type(lowerer, term->type);
    IrScalar tag = {.integer = term->constructor->index};
    if (type->kind == IR_TYPE_ENUM) {
        return ir_constant(place, type, tag);
    }
    // The unused fields are zero, not undefined, so that `=` can compare whole records.
    IrValues fields = {0};
    FOR_EACH (field, type->fields) {
        PUSH(lowerer->arena, fields,
             field_index == 0 ? ir_constant(place, field.type, tag)
                              : lower_zero(lowerer, place, field.type));
    }
    FOR_EACH (argument, arguments) {
        AT(fields, lower_argument_field(term->constructor)) = argument;
    }
    return ir_build(place, type, fields.items);
}

IrValue *lower_zero(Lowerer *lowerer, IrPlace place, const IrType *type) {
    if (type->kind == IR_TYPE_ARRAY) {
        return ir_repeat(place, lower_zero(lowerer, place, type->element), type->length);
    }
    if (type->kind == IR_TYPE_OPAQUE) {
        return ir_nil(place, type);
    }
    if (type->kind != IR_TYPE_RECORD) {
        return ir_constant(place, type,
                           type->kind == IR_TYPE_STRING ? (IrScalar){.text = ""} : (IrScalar){0});
    }
    IrValues fields = {0};
    FOR_EACH (field, type->fields) {
        PUSH(lowerer->arena, fields, lower_zero(lowerer, place, field.type));
    }
    return ir_build(place, type, fields.items);
}

// A row is a record in the IR, so its slice is built field by field.
static IrValue *slice(Lowerer *lowerer, IrPlace place, const Term *term, IrValue *whole) {
    if (whole->type->kind == IR_TYPE_ARRAY) {
        return ir_slice(place, whole, term->first, term->stride, term->length);
    }
    IrValues parts = {0};
    for (int64_t i = 0; i < term->length; i++) {
        PUSH(lowerer->arena, parts,
             ir_extract(place, whole, (uint32_t)(term->first + i * term->stride)));
    }
    return ir_build(place, lower_type(lowerer, term->type), parts.items);
}

static IrValue *assemble(Lowerer *lowerer, IrPlace place, const Term *term, IrValues operands) {
    const IrType *type = lower_type(lowerer, term->type);
    switch (term->kind) {
    case TERM_REPEAT:
        return ir_repeat(place, AT(operands, 0), term->length);
    case TERM_CONCAT:
        return ir_concat(place, operands.items, (uint32_t)operands.count);
    case TERM_CELL:
        return ir_extract(place, AT(operands, 0), term->first);
    case TERM_SLICE:
        return slice(lowerer, place, term, AT(operands, 0));
    case TERM_INDEX:
        return ir_value_of(place, IR_INDEX, type, operands.items, 2);
    case TERM_UPDATE:
        return ir_value_of(place, IR_UPDATE, type, operands.items, 3);
    case TERM_FIELD:
        return ir_extract(place, AT(operands, 0), term->field.member->index);
    case TERM_REVISE:
        return ir_insert(place, AT(operands, 0), term->field.member->index, AT(operands, 1));
    case TERM_CONSTRUCT:
        return construct(lowerer, place, term, operands);
    case TERM_ARRAY: {
        IrValue *array = ir_build(place, type, operands.items);
        array->cell_dimensions = term->cell_dimensions;
        return array;
    }
    default:
        return ir_build(place, type, operands.items);
    }
}

// An aggregate holds single IR values, so a tuple is packed on its way in and unpacked on its way
// out.
Value *lower_aggregate(Lowerer *lowerer, Term *term) {
    IrPlace place = lower_place_of(lowerer, term);
    IrValues operands = {0};
    FOR_EACH (part, term->operands) {
        PUSH(
            lowerer->arena, operands,
            value_pack(lowerer, place, lower_term(lowerer, part), lower_type(lowerer, part->type)));
    }
    return value_unpack(lowerer, place, assemble(lowerer, place, term, operands),
                        lower_ground(lowerer, term->type));
}
