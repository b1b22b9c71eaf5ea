#include "ir/control/control.h"

#include "ir/build.h"
#include "ir/control/mealy.h"
#include "support/numbers.h"

enum {
    WORD_BITS = 32
};

static uint32_t mask_of(uint32_t width) {
    return (uint32_t)((UINT64_C(1) << width) - 1);
}

static uint32_t storage_bits(uint32_t width) {
    return width <= 8 ? 8 : (uint32_t)1 << bits_for(width);
}

size_t table_size(const ControlTable *table) {
    return table->words.count * storage_bits(table->width) / 8;
}

static uint32_t given(MealyRow row, MealyOutput output) {
    return (row.outputs >> output.shift) & mask_of(bits_for(output.bus.count));
}

static void place_field(ControlTable *table, const Mealy *machine, MealyOutputs outputs,
                        size_t index) {
    MealyOutput output = AT(outputs, index);
    uint32_t first = given(AT(machine->rows, 0), output);
    bool varies = false;
    for (size_t i = 0; i < machine->rows.count && !varies; i++) {
        varies = given(machine->rows.items[i], output) != first;
    }
    table->fields[index] =
        (TableField){table->width, varies ? bits_for(output.bus.count) : 0, first};
    table->width += table->fields[index].width;
}

static void place_fields(ControlTable *table, const Mealy *machine, MealyOutputs outputs,
                         bool are_stored) {
    FOR_EACH (export, table->group->exports) {
        if (export.is_stored == are_stored) {
            place_field(table, machine, outputs, export_index);
        }
    }
}

static uint32_t packed(const ControlTable *table, MealyOutputs outputs, MealyRow row,
                       bool are_stored) {
    uint32_t word = 0;
    FOR_EACH (export, table->group->exports) {
        TableField field = table->fields[export_index];
        if (export.is_stored == are_stored && field.width > 0) {
            word |= given(row, AT(outputs, export_index)) << field.shift;
        }
    }
    return word;
}

static void fill_words(Arena *arena, ControlTable *table, const Mealy *machine,
                       MealyOutputs outputs) {
    uint32_t *states = NEW_ARRAY(arena, uint32_t, machine->state_count);
    for (uint32_t state = 0; state < machine->state_count; state++) {
        states[state] =
            state |
            packed(table, outputs, AT(machine->rows, (size_t)state * machine->choice_count), true);
    }
    table->initial = states[0];
    FOR_EACH (row, machine->rows) {
        PUSH(arena, table->words, states[row.next] | packed(table, outputs, row, false));
    }
}

// Minimising may have shown that a leaf changes nothing.
static void keep_leaves_that_matter(Arena *arena, ControlTable *table, const Circuit *circuit) {
    size_t stride = 1;
    FOR_EACH (input, circuit->inputs) {
        size_t period = stride * input.bus.count;
        bool matters = false;
        for (size_t i = 0; i < table->words.count && !matters; i++) {
            matters = table->words.items[i] != table->words.items[i - (i % period) + (i % stride)];
        }
        if (matters) {
            PUSH(arena, table->inputs, input.value);
            stride = period;
            continue;
        }
        table->words.count /= input.bus.count;
        for (size_t i = 0; i < table->words.count; i++) {
            table->words.items[i] = table->words.items[(i / stride * period) + (i % stride)];
        }
    }
}

bool table_build(Arena *arena, const ControlInfo *info, const ControlGroup *group, size_t most_rows,
                 ControlTable *table) {
    Circuit *circuit = circuit_build(
        arena, (CircuitScope){group->members, group->clock, group->domain, info->restarts});
    MealyOutputs outputs = {0};
    uint32_t width = 0;
    FOR_EACH (export, group->exports) {
        PUSH(arena, outputs, (MealyOutput){circuit_value(circuit, export.value), width});
        width += bits_for(LAST(outputs).bus.count);
    }
    Mealy machine;
    if (width >= WORD_BITS || !mealy_enumerate(arena, circuit, outputs, most_rows, &machine)) {
        return false;
    }
    // A run must still see the step in which an assertion fails.
    if (!info->options->keep_assertions) {
        mealy_fill_forbidden_rows(&machine);
    }
    mealy_minimise(arena, &machine);
    *table = (ControlTable){
        .group = group,
        .state_count = machine.state_count,
        .fields = NEW_ARRAY(arena, TableField, group->exports.count),
        .width = bits_for(machine.state_count),
    };
    place_fields(table, &machine, outputs, true);
    table->stored_width = table->width;
    place_fields(table, &machine, outputs, false);
    // Dropping leaves seldom makes it much smaller.
    if (table->width > WORD_BITS ||
        machine.rows.count * storage_bits(table->width) / 8 > most_rows) {
        return false;
    }
    fill_words(arena, table, &machine, outputs);
    keep_leaves_that_matter(arena, table, circuit);
    return true;
}

static const IrType *unsigned_type(IrPlace place, uint32_t width) {
    return ir_type_integer(&place.node->program->types, storage_bits(width), false);
}

static IrValue *as_word(IrPlace place, IrValue *value) {
    return ir_convert(place, OP_CONVERT, value, unsigned_type(place, WORD_BITS));
}

static IrValue *with_number(IrPlace place, Operator op, IrValue *word, uint32_t number) {
    return ir_binary(place, op, word, ir_constant(place, word->type, (Scalar){.integer = number}));
}

// The state comes last, so that the next step waits for as little as possible.
static IrValue *build_index(IrPlace place, const ControlTable *table, IrValue *state) {
    IrValue *index = ir_constant(place, state->type, (Scalar){0});
    uint32_t stride = 1;
    FOR_EACH (leaf, table->inputs) {
        // Where a leaf is absent, the table does not look at it.
        IrValue *digit =
            as_word(place, ir_lift(place, leaf, ir_constant(place, leaf->type, (Scalar){0})));
        index = ir_binary(place, OP_ADD, index, with_number(place, OP_MULTIPLY, digit, stride));
        stride *= ir_type_case_count(leaf->type);
    }
    if (table->width > bits_for(table->state_count) || table->state_count == 1) {
        state = with_number(place, OP_BIT_AND, state, mask_of(bits_for(table->state_count)));
    }
    return ir_binary(place, OP_ADD, index, with_number(place, OP_MULTIPLY, state, stride));
}

static IrValue *build_look_up(IrPlace place, const ControlTable *table, IrValue *index) {
    IrProgram *program = place.node->program;
    const IrType *cell = unsigned_type(place, table->width);
    IrValue *array = ir_value(ir_base_place(place.node, place.span), IR_BUILD,
                              ir_type_array(&program->types, cell, (uint32_t)table->words.count),
                              (uint32_t)table->words.count);
    Arena *scratch = arena_create();
    BytesMap constants = {0};
    FOR_EACH (word, table->words) {
        IrValue *constant = bytes_map_get(&constants, &word, sizeof word);
        if (!constant) {
            constant = ir_constant(place, cell, (Scalar){.integer = word});
            bytes_map_put(scratch, &constants, &word, sizeof word, constant);
        }
        array->operands[word_index] = constant;
    }
    arena_destroy(scratch);
    IrValue *look_up = ir_index(place, array, index);
    look_up->is_in_range = true;
    return look_up;
}

static IrValue *read_field(IrPlace place, IrValue *word, TableField field, const IrType *type) {
    if (field.width == 0) {
        return ir_constant(place, type, (Scalar){.integer = field.constant});
    }
    IrValue *shifted = with_number(place, OP_SHIFT_RIGHT, word, field.shift);
    IrValue *bits = with_number(place, OP_BIT_AND, shifted, mask_of(field.width));
    return type->kind == IR_TYPE_BOOL ? with_number(place, OP_NOT_EQUAL, bits, 0)
                                      : ir_convert(place, OP_CONVERT, bits, type);
}

void table_install(IrNode *node, const ControlTable *table) {
    const ControlGroup *group = table->group;
    IrPlace place = {node, group->clock, LAST(group->members)->span};
    const IrType *stored = unsigned_type(place, table->stored_width);
    IrValue *state = ir_constant(place, stored, (Scalar){.integer = table->initial});
    if (table->state_count > 1) {
        state = ir_register(place, group->domain, state, NULL);
    }
    IrValue *before = as_word(place, state);
    IrValue *after = as_word(place, build_look_up(place, table, build_index(place, table, before)));
    if (table->state_count > 1) {
        state->operands[1] = ir_convert(place, OP_CONVERT, after, stored);
    }
    FOR_EACH (export, group->exports) {
        IrValue *field = read_field(place, export.is_stored ? before : after,
                                    table->fields[export_index], export.value->type);
        ir_become(node, export.value, IR_SAMPLE, &field, 1);
    }
}
