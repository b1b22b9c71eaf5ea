#include "llvm_backend/codegen/aggregates.h"

#include "ir/build.h"
#include "llvm_backend/codegen/control.h"
#include "llvm_backend/codegen/memory.h"
#include "llvm_backend/codegen/operators.h"
#include "llvm_backend/codegen/unrolling.h"

Cells cells_of(Body *body, const IrValue *array) {
    const IrValueFacts *facts = facts_of(body, array);
    array = facts->origin;
    Cells cells = {.type = array->type->element, .stride = 1};
    if (array->kind == IR_REPEAT && ir_is_constant(array)) {
        cells.first = read_value(body, array->operands[0]);
        cells.stride = 0;
        return cells;
    }
    cells.first = read_value(body, array);
    if (facts->is_virtual) {
        cells.stride = array->kind == IR_SLICE ? array->stride : 0;
    }
    return cells;
}

LLVMValueRef read_cell(Generator *generator, Cells cells, LLVMValueRef index) {
    if (cells.stride == 0) {
        return cells.first;
    }
    if (cells.stride != 1) {
        LLVMValueRef stride = LLVMConstInt(generator->size, (uint64_t)cells.stride, true);
        index = LLVMBuildNSWMul(generator->builder, index, stride, "");
    }
    LLVMValueRef address = cell_address(generator, cells.first, cells.type->size, index);
    return load_value(generator, cells.type, address, BITS_UNTRUSTED);
}

// Gives a repetition or a slice its cells: as a view if it can be one, and else in its own memory.
static void lay_out(Body *body, const IrValue *value, Cells cells) {
    Generator *generator = body->generator;
    if (viewed_operand(body->code->schedule.facts, value)) {
        bind_value(body, value, cells.first);
        return;
    }
    LLVMValueRef array = own_memory(body, value);
    Loop loop = loop_begin(generator, size_constant(generator, value->type->length));
    store_value(generator, cells.type, cell_address(generator, array, cells.type->size, loop.index),
                read_cell(generator, cells, loop.index));
    loop_end(generator, loop);
}

void compute_repeat(Body *body, const IrValue *value) {
    lay_out(body, value, (Cells){value->type->element, read_value(body, value->operands[0]), 0});
}

void compute_slice(Body *body, const IrValue *value) {
    const IrType *cell = value->type->element;
    LLVMValueRef array = read_value(body, value->operands[0]);
    LLVMValueRef first = address_at(body->generator, array, value->index * cell->size);
    lay_out(body, value, (Cells){cell, first, value->stride});
}

static void write_part(Body *body, const IrValue *whole, uint64_t offset, const IrValue *part) {
    IrLocation location = facts_of(body, whole)->location;
    location.offset += offset;
    write_to_location(body, location, address_at(body->generator, own_memory(body, whole), offset),
                      part);
}

void compute_build(Body *body, const IrValue *value) {
    for (uint32_t i = 0; i < value->operand_count; i++) {
        write_part(body, value, ir_type_part_offset(value->type, i), value->operands[i]);
    }
}

// Whether the piece is cut from the register or accumulator that the whole overwrites.
static bool must_move(const Body *body, const IrValue *whole, const IrValue *piece) {
    const IrValue *base = facts_of(body, piece)->base;
    return base && (base->kind == IR_REGISTER || base->kind == IR_INPUT) &&
           ir_same_storage(facts_of(body, base)->location, facts_of(body, whole)->location);
}

static void move_cells(Generator *generator, LLVMValueRef to, LLVMValueRef from,
                       const IrType *array, bool from_end) {
    const IrType *cell = array->element;
    Loop loop = loop_begin(generator, size_constant(generator, array->length));
    loop.is_unrolled = is_short_run(generator, array->length);
    LLVMValueRef last = size_constant(generator, array->length - 1);
    LLVMValueRef index =
        from_end ? LLVMBuildNUWSub(generator->builder, last, loop.index, "") : loop.index;
    store_value(generator, cell, cell_address(generator, to, cell->size, index),
                read_cell(generator, (Cells){cell, from, 1}, index));
    loop_end(generator, loop);
}

// Without a C library, a loop that LLVM can see is quicker than the shared routine. Both addresses
// are in one array, so only one direction survives.
static void move_array(Generator *generator, LLVMValueRef to, LLVMValueRef from,
                       const IrType *array) {
    if (!generator->machine->is_bare_metal || generator->options->level != OPTIMISE_SPEED ||
        ir_type_is_in_memory(array->element)) {
        move_bytes(generator, to, from, array->size, array->alignment);
        return;
    }
    Conditional goes_up =
        if_begin(generator, LLVMBuildICmp(generator->builder, LLVMIntUGT, to, from, ""));
    move_cells(generator, to, from, array, true);
    if_else(generator, goes_up);
    move_cells(generator, to, from, array, false);
    if_end(generator, goes_up);
}

void compute_concat(Body *body, const IrValue *value) {
    Generator *generator = body->generator;
    uint64_t offset = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrValue *piece = value->operands[i];
        if (must_move(body, value, piece)) {
            move_array(generator, address_at(generator, own_memory(body, value), offset),
                       read_value(body, piece), piece->type);
        }
        offset += piece->type->size;
    }
    offset = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrValue *piece = value->operands[i];
        if (!must_move(body, value, piece)) {
            write_part(body, value, offset, piece);
        }
        offset += piece->type->size;
    }
}

// The cell of an array that the value reads or replaces.
static LLVMValueRef chosen_index(Body *body, const IrValue *value) {
    if (value->kind == IR_EXTRACT || value->kind == IR_INSERT) {
        return size_constant(body->generator, value->index);
    }
    const IrValue *index = value->operands[1];
    if (value->is_in_range) {
        return LLVMBuildIntCast2(body->generator->builder, read_value(body, index),
                                 body->generator->size, false, "");
    }
    return build_clamped_index(body->generator, index->type, read_value(body, index),
                               value->operands[0]->type->length);
}

void compute_extract_or_index(Body *body, const IrValue *value) {
    Generator *generator = body->generator;
    const IrValue *whole = value->operands[0];
    if (whole->type->kind == IR_TYPE_ARRAY) {
        Cells cells = cells_of(body, whole);
        bind_value(body, value, read_cell(generator, cells, chosen_index(body, value)));
        return;
    }
    LLVMValueRef field = address_at(generator, read_value(body, whole),
                                    ir_type_part_offset(whole->type, value->index));
    bind_value(body, value, load_value(generator, value->type, field, BITS_UNTRUSTED));
}

void compute_insert_or_update(Body *body, const IrValue *value) {
    if (facts_of(body, value)->is_nested_update) {
        return;
    }
    write_part(body, value, 0, value->operands[0]);
    LLVMValueRef address = own_memory(body, value);
    do {
        const IrValue *part = facts_of(body, value->operands[value->operand_count - 1])->origin;
        address = value->kind == IR_INSERT
                      ? address_at(body->generator, address,
                                   ir_type_part_offset(value->type, value->index))
                      : cell_address(body->generator, address, part->type->size,
                                     chosen_index(body, value));
        value = part;
    } while (facts_of(body, value)->is_nested_update);
    write_value(body, address, value);
}
