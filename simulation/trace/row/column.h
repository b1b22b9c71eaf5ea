// Rows and columns, of which a trace is made. All the values of one step lie in a row of bytes, and
// a column says where one leaf is in that row and how it is spelt. Readers and writers know nothing
// else of a program.
#pragma once

#include "ir/leaves.h"

#include <string.h>

typedef struct {
    unsigned char *bytes;
    bool *is_nil; // for each byte at which a value starts; NULL if the engine does not track nil
} SimRow;

typedef enum {
    COLUMN_BOOL,
    COLUMN_SIGNED,
    COLUMN_UNSIGNED,
    COLUMN_REAL,
    COLUMN_CHAR,
    COLUMN_ENUM,
    COLUMN_UNIT,
} SimColumnKind;

typedef struct {
    const char *name;
    SimColumnKind kind;
    bool is_input;
    size_t offset;
    unsigned size;        // in bytes
    const IrGuard *guard; // NULL if it is present at every step
    const char *const *constructors;
    size_t constructor_count;
    bool has_range; // an integer that must lie from `low` to `high`
    int64_t low;
    int64_t high;
} SimColumn;

typedef VECTOR(SimColumn) SimColumns;

typedef enum {
    PRESENCE_PRESENT,
    PRESENCE_ABSENT,
    PRESENCE_NIL, // a guard has no value yet
} Presence;

// Whether the column's guards hold.
Presence column_presence(const SimColumn *column, SimRow row);
// The same, but PRESENCE_NIL also where the column is present and its own value is nil.
Presence column_status(const SimColumn *column, SimRow row);
// Marks as emitted the signals that hold the column.
void column_emit(const SimColumn *column, SimRow row);

// Wide enough for any integer or real of a row.
typedef long double Number;

// A boolean, a character or a constructor counts as its number.
Number column_number(const SimColumn *column, SimRow row);

static inline bool column_is_number(const SimColumn *column) {
    return column->kind == COLUMN_SIGNED || column->kind == COLUMN_UNSIGNED ||
           column->kind == COLUMN_REAL;
}

static inline bool row_is_nil(SimRow row, size_t offset) {
    return row.is_nil && row.is_nil[offset];
}

// Every cell of a trace passes through here, and a copy of a constant size is one instruction.
static inline void copy_scalar(void *to, const void *from, unsigned size) {
    if (size == sizeof(uint8_t)) {
        memcpy(to, from, sizeof(uint8_t));
    } else if (size == sizeof(uint16_t)) {
        memcpy(to, from, sizeof(uint16_t));
    } else if (size == sizeof(uint32_t)) {
        memcpy(to, from, sizeof(uint32_t));
    } else if (size == sizeof(uint64_t)) {
        memcpy(to, from, sizeof(uint64_t));
    }
}

// An unsigned integer of 1, 2, 4 or 8 bytes.
static inline uint64_t row_load(SimRow row, size_t offset, unsigned size) {
    uint64_t bits = 0;
    copy_scalar(&bits, row.bytes + offset, size);
    return bits;
}

static inline void sim_row_store(SimRow row, size_t offset, unsigned size, uint64_t bits) {
    copy_scalar(row.bytes + offset, &bits, size);
}

static inline bool row_meets_guard(SimRow row, const IrGuard *guard) {
    return row_load(row, guard->offset, guard->size) == guard->value;
}

// A real column holds a binary32 or a binary64, as its size says.
typedef union {
    uint64_t bits;
    float binary32;
    double binary64;
} RealBits;

static inline double column_real_of_bits(const SimColumn *column, uint64_t bits) {
    RealBits real = {bits};
    return column->size == sizeof(float) ? real.binary32 : real.binary64;
}

// It rounds once, whatever the size.
static inline uint64_t column_bits_of_real(const SimColumn *column, Number value) {
    RealBits real = {0};
    if (column->size == sizeof(float)) {
        real.binary32 = (float)value;
    } else {
        real.binary64 = (double)value;
    }
    return real.bits;
}
