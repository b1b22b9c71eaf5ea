// Makes a column of each visible leaf of the main node's variables.
#include "simulation/trace/layout.h"

#include "support/numbers.h"

#include <stdalign.h>

enum {
    MOST_COLUMNS = 1 << 20
};

// Returns false if values of the leaf's type have no written form.
static bool find_kind(const IrType *type, ColumnKind *kind) {
    switch (type->kind) {
    case IR_TYPE_BOOL:
        *kind = COLUMN_BOOL;
        return true;
    case IR_TYPE_INTEGER:
    case IR_TYPE_OPAQUE:
        *kind = type->flavour == IR_FLAVOUR_CHAR ? COLUMN_CHAR
                : type->is_signed                ? COLUMN_SIGNED
                                                 : COLUMN_UNSIGNED;
        return true;
    case IR_TYPE_FLOAT:
        *kind = COLUMN_REAL;
        return true;
    case IR_TYPE_ENUM:
        *kind = COLUMN_ENUM;
        return true;
    case IR_TYPE_RECORD:
        *kind = COLUMN_UNIT;
        return true;
    case IR_TYPE_ARRAY:
    case IR_TYPE_NONE:
    case IR_TYPE_STRING:
        break;
    }
    return false;
}

static bool add_column(Arena *arena, RowLayout *layout, IrLeaf leaf, bool is_input) {
    Column column = {
        .name = leaf.name,
        .is_input = is_input,
        .offset = leaf.offset,
        .size = (unsigned)leaf.type->size,
        .guard = leaf.guard,
        .constructors = leaf.type->constructors.items,
        .constructor_count = leaf.type->constructors.count,
        .has_range = leaf.has_range,
        .low = leaf.low,
        .high = leaf.high,
    };
    if (!find_kind(leaf.type, &column.kind)) {
        return false;
    }
    // An input that is always `()` says nothing, so no trace has to spell it.
    if (column.kind != COLUMN_UNIT || !is_input || column.guard) {
        PUSH(arena, layout->columns, column);
        layout->has_inputs |= is_input;
    }
    return true;
}

bool row_layout(const IrObservation *observation, Diagnostics *diagnostics, RowLayout *layout) {
    Arena *arena = diagnostics->arena;
    size_t output_size = observation->interface.outputs->size;
    *layout = (RowLayout){
        .output_size = output_size,
        .input_offset = align_up(output_size, alignof(max_align_t)),
        .input_size = observation->interface.inputs->size,
    };
    IrLeaves leaves = {0};
    FOR_EACH (variable, observation->variables) {
        if (layout->columns.count + variable.type->scalar_count > MOST_COLUMNS) {
            report_error(diagnostics, DIAGNOSTIC_LIMIT, variable.span,
                         "with `%s`, the trace would have more than %d columns", variable.name,
                         MOST_COLUMNS);
            return false;
        }
        bool is_input = variable.role == IR_ROLE_INPUT;
        leaves.count = 0;
        ir_add_visible_leaves(arena, &leaves, &variable, is_input ? layout->input_offset : 0);
        FOR_EACH (leaf, leaves) {
            if (!add_column(arena, layout, leaf, is_input)) {
                report_error(diagnostics, DIAGNOSTIC_TYPE, variable.span,
                             "a trace cannot hold `%s`, since values of type %s have no written "
                             "form",
                             variable.name, ir_type_text(arena, leaf.type));
                return false;
            }
        }
    }
    return true;
}
