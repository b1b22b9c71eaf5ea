// Builds and reads arrays and records. The scheduler has given each its storage, so a part that is
// already in place is not copied, and a view is only an address and a stride.
#include "llvm_backend/codegen/step.h"

#include "ir/build.h"

// A repetition is a view with a stride of 0, and a slice is one with the slice's stride.
CellView cells_of(StepBody *body, const IrValue *array) {
    const IrValueFacts *facts = facts_of(body, array);
    array = facts->origin;
    CellView cells = {.type = array->type->element, .stride = 1};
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

LLVMValueRef read_cell(Codegen *codegen, CellView cells, LLVMValueRef index) {
    if (cells.stride == 0) {
        return cells.first;
    }
    if (cells.stride != 1) {
        LLVMValueRef stride = LLVMConstInt(codegen->size, (uint64_t)cells.stride, true);
        index = LLVMBuildNSWMul(codegen->builder, index, stride, "");
    }
    LLVMValueRef address = cell_address(codegen, cells.first, cells.type->size, index);
    return load_value(codegen, cells.type, address, BITS_UNTRUSTED);
}

// Gives a repetition or a slice its cells: as a view if it can be one, and else in its own memory.
static void lay_out(StepBody *body, const IrValue *value, CellView cells) {
    Codegen *codegen = body->codegen;
    if (ir_viewed_operand(body->code->schedule.facts, value)) {
        bind_value(body, value, cells.first);
        return;
    }
    LLVMValueRef array = storage_address(body, value);
    CountedLoop loop = loop_begin(codegen, size_constant(codegen, value->type->length));
    store_value(codegen, cells.type, cell_address(codegen, array, cells.type->size, loop.index),
                read_cell(codegen, cells, loop.index));
    loop_end(codegen, loop);
}

void compute_repeat(StepBody *body, const IrValue *value) {
    lay_out(body, value, (CellView){value->type->element, read_value(body, value->operands[0]), 0});
}

void compute_slice(StepBody *body, const IrValue *value) {
    const IrType *cell = value->type->element;
    LLVMValueRef array = read_value(body, value->operands[0]);
    LLVMValueRef first = address_at(body->codegen, array, value->index * cell->size);
    lay_out(body, value, (CellView){cell, first, value->stride});
}

// Stores a part at that offset in the whole, unless it was computed there.
static void write_part(StepBody *body, const IrValue *whole, uint64_t offset, const IrValue *part) {
    IrLocation location = facts_of(body, whole)->location;
    location.offset += offset;
    write_to_location(body, location,
                      address_at(body->codegen, storage_address(body, whole), offset), part);
}

void compute_build(StepBody *body, const IrValue *value) {
    for (uint32_t i = 0; i < value->operand_count; i++) {
        write_part(body, value, ir_type_part_offset(value->type, i), value->operands[i]);
    }
}

// Whether the piece lies in the register or accumulator that the whole overwrites, as in a shift
// register. Its source and destination may then overlap.
static bool must_move(const StepBody *body, const IrValue *whole, const IrValue *piece) {
    const IrValue *base = facts_of(body, piece)->base;
    return base && ir_has_trait(base, IR_IS_STORED) &&
           ir_same_storage(facts_of(body, base)->location, facts_of(body, whole)->location);
}

static void move_cells(Codegen *codegen, LLVMValueRef to, LLVMValueRef from, const IrType *array,
                       bool from_end) {
    const IrType *cell = array->element;
    CountedLoop loop = loop_begin(codegen, size_constant(codegen, array->length));
    loop.is_unrolled = is_short_loop(codegen, array->length);
    LLVMValueRef last = size_constant(codegen, array->length - 1);
    LLVMValueRef index =
        from_end ? LLVMBuildNUWSub(codegen->builder, last, loop.index, "") : loop.index;
    store_value(codegen, cell, cell_address(codegen, to, cell->size, index),
                read_cell(codegen, (CellView){cell, from, 1}, index));
    loop_end(codegen, loop);
}

// On bare metal, a loop in line is quicker than the shared memmove helper. Both addresses are in
// one array, so LLVM folds the test and keeps only one direction.
static void move_array(Codegen *codegen, LLVMValueRef to, LLVMValueRef from, const IrType *array) {
    if (!codegen->machine->is_bare_metal || codegen->options->level != OPTIMISE_SPEED ||
        ir_type_is_in_memory(array->element)) {
        LLVMBuildMemMove(codegen->builder, to, array->alignment, from, array->alignment,
                         size_constant(codegen, array->size));
        return;
    }
    IfBlocks goes_up = if_begin(codegen, LLVMBuildICmp(codegen->builder, LLVMIntUGT, to, from, ""));
    move_cells(codegen, to, from, array, true);
    if_else(codegen, goes_up);
    move_cells(codegen, to, from, array, false);
    if_end(codegen, goes_up);
}

// The pieces that move go first, since writing the others would overwrite them.
void compute_concat(StepBody *body, const IrValue *value) {
    Codegen *codegen = body->codegen;
    uint64_t offset = 0;
    for (uint32_t i = 0; i < value->operand_count; i++) {
        const IrValue *piece = value->operands[i];
        if (must_move(body, value, piece)) {
            move_array(codegen, address_at(codegen, storage_address(body, value), offset),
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
static LLVMValueRef chosen_index(StepBody *body, const IrValue *value) {
    if (!ir_has_trait(value, IR_IS_DYNAMIC)) {
        return size_constant(body->codegen, value->index);
    }
    const IrValue *index = value->operands[1];
    if (value->is_in_range) {
        return LLVMBuildIntCast2(body->codegen->builder, read_value(body, index),
                                 body->codegen->size, false, "");
    }
    return build_clamped_index(body->codegen, index->type, read_value(body, index),
                               value->operands[0]->type->length);
}

void compute_extract_or_index(StepBody *body, const IrValue *value) {
    Codegen *codegen = body->codegen;
    const IrValue *whole = value->operands[0];
    if (whole->type->kind == IR_TYPE_ARRAY) {
        CellView cells = cells_of(body, whole);
        bind_value(body, value, read_cell(codegen, cells, chosen_index(body, value)));
        return;
    }
    LLVMValueRef field = address_at(codegen, read_value(body, whole),
                                    ir_type_part_offset(whole->type, value->index));
    bind_value(body, value, load_value(codegen, value->type, field, BITS_UNTRUSTED));
}

// Updates that are nested, as for `m[i][j]`, are all done by the outermost. It follows them down to
// the address of the innermost part, and stores only that.
void compute_insert_or_update(StepBody *body, const IrValue *value) {
    if (facts_of(body, value)->is_nested_update) {
        return;
    }
    write_part(body, value, 0, value->operands[0]);
    LLVMValueRef address = storage_address(body, value);
    do {
        const IrValue *part = facts_of(body, value->operands[value->operand_count - 1])->origin;
        address =
            value->kind == IR_INSERT
                ? address_at(body->codegen, address, ir_type_part_offset(value->type, value->index))
                : cell_address(body->codegen, address, part->type->size, chosen_index(body, value));
        value = part;
    } while (facts_of(body, value)->is_nested_update);
    write_value(body, address, value);
}
