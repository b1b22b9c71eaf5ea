// Makes a column of each visible leaf of the main node's variables.
#include "simulation/trace/layout.h"

#include "support/numbers.h"

#include <stdalign.h>

enum {
    MOST_COLUMNS = 1 << 20
};

static SimColumnKind kind_of(const IrType *type) {
    static const SimColumnKind kinds[] = {
        [IR_TYPE_BOOL] = COLUMN_BOOL,       [IR_TYPE_INTEGER] = COLUMN_UNSIGNED,
        [IR_TYPE_FLOAT] = COLUMN_REAL,      [IR_TYPE_ENUM] = COLUMN_ENUM,
        [IR_TYPE_OPAQUE] = COLUMN_UNSIGNED, [IR_TYPE_RECORD] = COLUMN_UNIT,
    };
    if (type->flavour == IR_FLAVOUR_CHAR) {
        return COLUMN_CHAR;
    }
    return type->is_signed ? COLUMN_SIGNED : kinds[type->kind];
}

static void add_column(Arena *arena, SimRowLayout *layout, IrLeaf leaf, bool is_input) {
    SimColumn column = {
        .name = leaf.name,
        .kind = kind_of(leaf.type),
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

    // An input that is always `()` says nothing, so no trace has to spell it.
    if (column.kind != COLUMN_UNIT || !is_input || column.guard) {
        PUSH(arena, layout->columns, column);
        layout->has_inputs |= is_input;
    }
}

bool sim_row_layout(const IrObservation *observation, Diagnostics *diagnostics,
                    SimRowLayout *layout) {
    Arena *arena = diagnostics->arena;
    size_t output_size = observation->interface.outputs->size;
    *layout = (SimRowLayout){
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
            if (leaf.type->kind == IR_TYPE_STRING || leaf.type->kind == IR_TYPE_NONE) {
                report_error(diagnostics, DIAGNOSTIC_TYPE, variable.span,
                             "a trace cannot hold `%s`, since values of type %s have no written "
                             "form",
                             variable.name, ir_type_text(arena, leaf.type));
                return false;
            }
            add_column(arena, layout, leaf, is_input);
        }
    }
    return true;
}
