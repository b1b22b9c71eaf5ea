// Aggregates are flattened: `a[0]`, `r.x`. A signal takes the columns of its value. A variant takes
// one for its constructor, then those of each argument: `v`, `v.Some`.
#include "simulation/trace/layout.h"

#include "support/numbers.h"

#include <stdalign.h>

enum {
    MOST_COLUMNS = 1 << 20
};

typedef struct {
    Arena *arena;
    RowLayout *layout;
    const IrType *unprintable;
} Flattener;

static void flatten(Flattener *flattener, Column column, const IrType *type);

static void add_column(Flattener *flattener, Column column, ColumnKind kind, const IrType *type) {
    column.kind = kind;
    column.size = (unsigned)type->size;
    column.constructors = type->constructors.items;
    column.constructor_count = type->constructors.count;
    PUSH(flattener->arena, flattener->layout->columns, column);
    flattener->layout->has_inputs |= column.is_input;
}

static void add_guard(Flattener *flattener, Column *column, Guard guard) {
    guard.outer = column->guard;
    column->guard = arena_copy(flattener->arena, &guard, sizeof guard);
}

static void flatten_field(Flattener *flattener, Column column, IrField field) {
    column.name = text_format(flattener->arena, "%s.%s", column.name, field.name);
    column.offset += field.offset;
    flatten(flattener, column, field.type);
}

static void flatten_signal(Flattener *flattener, Column column, const IrType *type) {
    IrField present = type->fields.items[0];
    IrField value = type->fields.items[1];
    add_guard(flattener, &column,
              (Guard){GUARD_SIGNAL, column.offset + present.offset, sizeof(bool), true, NULL});
    column.offset += value.offset;
    flatten(flattener, column, value.type);
}

static void flatten_variant(Flattener *flattener, Column column, const IrType *type) {
    IrField tag = type->fields.items[0];
    Column tag_column = column;
    tag_column.offset += tag.offset;
    flatten(flattener, tag_column, tag.type);

    size_t next_field = 1;
    FOR_EACH (constructor, tag.type->constructors) {
        if (next_field < type->fields.count &&
            text_equal(type->fields.items[next_field].name, constructor)) {
            Column argument = column;
            add_guard(flattener, &argument,
                      (Guard){GUARD_VARIANT, tag_column.offset, (unsigned)tag.type->size,
                              constructor_index, NULL});
            flatten_field(flattener, argument, type->fields.items[next_field++]);
        }
    }
}

static void flatten_record(Flattener *flattener, Column column, const IrType *type) {
    switch (type->flavour) {
    case IR_FLAVOUR_UNIT:
        // An input that is always `()` says nothing, so no trace has to spell it.
        if (!column.is_input || column.guard) {
            add_column(flattener, column, COLUMN_UNIT, type);
        }
        break;
    case IR_FLAVOUR_SIGNAL:
        flatten_signal(flattener, column, type);
        break;
    case IR_FLAVOUR_VARIANT:
        flatten_variant(flattener, column, type);
        break;
    case IR_FLAVOUR_PLAIN:
    case IR_FLAVOUR_CHAR:
    case IR_FLAVOUR_TUPLE:
        FOR_EACH (field, type->fields) {
            flatten_field(flattener, column, field);
        }
        break;
    }
}

static void flatten_array(Flattener *flattener, Column column, const IrType *type) {
    for (uint32_t i = 0; i < type->length; i++) {
        Column cell = column;
        cell.name = text_format(flattener->arena, "%s[%u]", column.name, i);
        cell.offset += i * type->element->size;
        flatten(flattener, cell, type->element);
    }
}

static ColumnKind integer_kind(const IrType *type) {
    if (type->flavour == IR_FLAVOUR_CHAR) {
        return COLUMN_CHAR;
    }
    return type->is_signed ? COLUMN_SIGNED : COLUMN_UNSIGNED;
}

static void flatten(Flattener *flattener, Column column, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_BOOL:
        add_column(flattener, column, COLUMN_BOOL, type);
        break;
    case IR_TYPE_INTEGER:
        add_column(flattener, column, integer_kind(type), type);
        break;
    case IR_TYPE_FLOAT:
        add_column(flattener, column, COLUMN_REAL, type);
        break;
    case IR_TYPE_ENUM:
        add_column(flattener, column, COLUMN_ENUM, type);
        break;
    case IR_TYPE_ARRAY:
        flatten_array(flattener, column, type);
        break;
    case IR_TYPE_RECORD:
        flatten_record(flattener, column, type);
        break;
    case IR_TYPE_OPAQUE:
        add_column(flattener, column, COLUMN_UNSIGNED, type);
        break;
    case IR_TYPE_NONE:
    case IR_TYPE_STRING:
        flattener->unprintable = type;
        break;
    }
}

static void flatten_variable(Flattener *flattener, const IrObserved *variable) {
    bool is_input = variable->role == IR_ROLE_INPUT;
    Column column = {
        .name = variable->name,
        .is_input = is_input,
        .offset = variable->offset + (is_input ? flattener->layout->input_offset : 0),
        .has_range = variable->has_range,
        .low = variable->low,
        .high = variable->high,
    };
    if (variable->has_presence) {
        add_guard(flattener, &column,
                  (Guard){GUARD_CLOCK, variable->presence_offset, sizeof(bool), true, NULL});
    }
    Columns *columns = &flattener->layout->columns;
    size_t next = columns->count;
    flatten(flattener, column, variable->type);
    FOR_EACH (range, variable->leaf_ranges) {
        while (AT(*columns, next).offset != column.offset + range.offset) {
            next++;
        }
        Column *leaf = &columns->items[next];
        leaf->has_range = true;
        leaf->low = range.low;
        leaf->high = range.high;
    }
}

bool row_layout(const IrObservation *observation, Diagnostics *diagnostics, RowLayout *layout) {
    size_t output_size = observation->interface.outputs->size;
    *layout = (RowLayout){
        .output_size = output_size,
        .input_offset = align_up(output_size, alignof(max_align_t)),
        .input_size = observation->interface.inputs->size,
    };
    Flattener flattener = {.arena = diagnostics->arena, .layout = layout};
    FOR_EACH (variable, observation->variables) {
        if (layout->columns.count + variable.type->scalar_count > MOST_COLUMNS) {
            report_error(diagnostics, DIAGNOSTIC_LIMIT, variable.span,
                         "with `%s`, the trace would have more than %d columns", variable.name,
                         MOST_COLUMNS);
            return false;
        }
        flatten_variable(&flattener, &variable);
        if (flattener.unprintable) {
            report_error(diagnostics, DIAGNOSTIC_TYPE, variable.span,
                         "a trace cannot hold `%s`, since values of type %s have no written form",
                         variable.name, ir_type_text(diagnostics->arena, flattener.unprintable));
            return false;
        }
    }
    return true;
}
