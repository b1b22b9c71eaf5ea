// Lays a minimised Mealy machine out as an array of words, and builds the IR that reads it:
//
//     state = initial fby the low bits of word
//     word  = table[input0 + cases0 * input1 + ... + choices * the number in state]
//
// Each Moore output is then a field of `state`, and each other output a field of `word`.
#include "ir/control/circuit.h"

#include "ir/build.h"
#include "support/numbers.h"

enum {
    WORD_BITS = 32
};

static uint32_t mask_of(uint32_t width) {
    return (uint32_t)((UINT64_C(1) << width) - 1);
}

// The width of the smallest integer type that holds so many bits.
static uint32_t storage_bits(uint32_t width) {
    return width <= 8 ? 8 : (uint32_t)1 << bits_for(width);
}

size_t table_size(const ControlTable *table) {
    return table->words.count * storage_bits(table->width) / 8;
}

static uint32_t output_in(MealyRow row, CircuitOutput output) {
    return (row.outputs >> output.shift) & mask_of(bits_for(output.bus.count));
}

// Gives the Moore outputs, or the others, the next bits of a word. A constant output takes none.
static void place_fields(ControlTable *table, const Mealy *machine, const Circuit *circuit,
                         bool are_moore) {
    FOR_EACH (output, circuit->outputs) {
        if (AT(table->group->outputs, output_index).is_moore != are_moore) {
            continue;
        }
        ControlField field = {table->width, .constant = output_in(AT(machine->rows, 0), output)};
        for (size_t i = 0; i < machine->rows.count && field.width == 0; i++) {
            if (output_in(machine->rows.items[i], output) != field.constant) {
                field.width = bits_for(output.bus.count);
            }
        }
        table->fields[output_index] = field;
        table->width += field.width;
    }
}

static uint32_t packed(const ControlTable *table, const Circuit *circuit, MealyRow row,
                       bool are_moore) {
    uint32_t word = 0;
    FOR_EACH (output, table->group->outputs) {
        ControlField field = table->fields[output_index];
        if (output.is_moore == are_moore && field.width > 0) {
            word |= output_in(row, AT(circuit->outputs, output_index)) << field.shift;
        }
    }
    return word;
}

static void fill_words(Arena *arena, ControlTable *table, const Mealy *machine,
                       const Circuit *circuit) {
    // What the register holds in each state. All the rows of a state have the same Moore outputs.
    uint32_t *stored = NEW_ARRAY(arena, uint32_t, machine->state_count);
    for (uint32_t state = 0; state < machine->state_count; state++) {
        MealyRow first = AT(machine->rows, (size_t)state * machine->choice_count);
        stored[state] = state | packed(table, circuit, first, true);
    }
    table->initial = stored[0];
    FOR_EACH (row, machine->rows) {
        PUSH(arena, table->words, stored[row.next] | packed(table, circuit, row, false));
    }
}

// An input does not matter if every word equals the one where that input has its first case. Its
// digit is then taken out of the index, which keeps only those words.
static void keep_inputs_that_matter(Arena *arena, ControlTable *table, const Circuit *circuit) {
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
    Circuit circuit = circuit_build(arena, info, group);
    Mealy machine;
    if (circuit.output_width >= WORD_BITS ||
        !mealy_enumerate(arena, &circuit, most_rows, &machine)) {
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
        .fields = NEW_ARRAY(arena, ControlField, group->outputs.count),
        .width = bits_for(machine.state_count),
    };
    place_fields(table, &machine, &circuit, true);
    table->stored_width = table->width;
    place_fields(table, &machine, &circuit, false);
    // `most_rows` also limits the size in bytes. That is checked before unused inputs are dropped,
    // since dropping them seldom makes a table much smaller.
    if (table->width > WORD_BITS ||
        machine.rows.count * storage_bits(table->width) / 8 > most_rows) {
        return false;
    }
    fill_words(arena, table, &machine, &circuit);
    keep_inputs_that_matter(arena, table, &circuit);
    return true;
}

static const IrType *unsigned_type(IrPlace place, uint32_t width) {
    return ir_type_integer(&place.node->program->types, storage_bits(width), false);
}

static IrValue *as_word(IrPlace place, IrValue *value) {
    return ir_convert(place, OP_CONVERT, value, unsigned_type(place, WORD_BITS));
}

static IrValue *with_number(IrPlace place, IrOperator op, IrValue *word, uint32_t number) {
    return ir_binary(place, op, word, ir_integer(place, word->type, number));
}

// The state is added last, which keeps the critical path from one step's state to the next short.
static IrValue *build_index(IrPlace place, const ControlTable *table, IrValue *state) {
    IrValue *index = ir_integer(place, state->type, 0);
    uint32_t stride = 1;
    FOR_EACH (input, table->inputs) {
        // Where an input is absent, the table does not look at it.
        IrValue *digit = as_word(place, ir_lift(place, input, ir_integer(place, input->type, 0)));
        index = ir_binary(place, OP_ADD, index, with_number(place, OP_MULTIPLY, digit, stride));
        stride *= ir_type_case_count(input->type);
    }
    // Mask off the output fields, to leave the number of the state.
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
    BytesMap constants = {0}; // equal words share one value, so that the node stays small
    FOR_EACH (word, table->words) {
        IrValue *constant = bytes_map_get(&constants, &word, sizeof word);
        if (!constant) {
            constant = ir_integer(place, cell, word);
            bytes_map_put(scratch, &constants, &word, sizeof word, constant);
        }
        array->operands[word_index] = constant;
    }
    arena_destroy(scratch);
    IrValue *look_up = ir_index(place, array, index);
    look_up->is_in_range = true;
    return look_up;
}

static IrValue *read_field(IrPlace place, IrValue *word, ControlField field, const IrType *type) {
    if (field.width == 0) {
        return ir_integer(place, type, field.constant);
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
    IrValue *state = ir_integer(place, stored, table->initial);
    if (table->state_count > 1) {
        state = ir_register(place, group->domain, state, NULL);
    }
    IrValue *before = as_word(place, state);
    IrValue *after = as_word(place, build_look_up(place, table, build_index(place, table, before)));
    if (table->state_count > 1) {
        state->operands[1] = ir_convert(place, OP_CONVERT, after, stored);
    }
    FOR_EACH (output, group->outputs) {
        IrValue *field = read_field(place, output.is_moore ? before : after,
                                    table->fields[output_index], output.value->type);
        ir_replace(node, output.value, field);
    }
}
