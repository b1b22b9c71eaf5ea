// Reads a column's guards and value from a row.
#include "simulation/trace/row/column.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__,
               "rows are shared as they are with little-endian targets");

Presence column_presence(const SimColumn *column, SimRow row) {
    // The outermost guard that fails decides, since those within it hold anything.
    Presence presence = PRESENCE_PRESENT;
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (row_is_nil(row, guard->offset)) {
            presence = PRESENCE_NIL;
        } else if (!row_meets_guard(row, guard)) {
            presence = PRESENCE_ABSENT;
        }
    }
    return presence;
}

void column_emit(const SimColumn *column, SimRow row) {
    for (const IrGuard *guard = column->guard; guard; guard = guard->outer) {
        if (guard->kind == IR_GUARD_SIGNAL) {
            sim_row_store(row, guard->offset, guard->size, guard->value);
        }
    }
}

Presence column_status(const SimColumn *column, SimRow row) {
    Presence presence = column_presence(column, row);
    bool is_nil = presence == PRESENCE_PRESENT && row_is_nil(row, column->offset);
    return is_nil ? PRESENCE_NIL : presence;
}

Number column_number(const SimColumn *column, SimRow row) {
    uint64_t bits = row_load(row, column->offset, column->size);
    if (column->kind == COLUMN_REAL) {
        return column_real_of_bits(column, bits);
    }
    // In two's complement, the top bit has a negative weight.
    uint64_t top_bit = (uint64_t)1 << ((8 * column->size - 1) % 64);
    uint64_t sign = column->kind == COLUMN_SIGNED ? top_bit : 0;
    return (Number)(bits & ~sign) - (Number)(bits & sign);
}
