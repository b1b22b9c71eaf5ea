// The types of IR values. They are interned, so equal types are equal pointers, and they are laid
// out as C lays them out, which is the same on every target.
#pragma once

#include "support/map.h"
#include "support/vector.h"

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    IR_TYPE_NONE, // of calls and effects, which give no value themselves
    IR_TYPE_BOOL,
    IR_TYPE_INTEGER,
    IR_TYPE_FLOAT,
    IR_TYPE_ENUM,
    IR_TYPE_STRING, // a pointer to constant text; never in the main node's interface
    IR_TYPE_OPAQUE, // an external type: `size` bytes that are only copied and compared
    IR_TYPE_ARRAY,
    IR_TYPE_RECORD,
} IrTypeKind;

// What a type stood for in the source. Only traces and headers care.
typedef enum {
    IR_FLAVOUR_PLAIN,
    IR_FLAVOUR_CHAR,    // an unsigned integer of 8 bits
    IR_FLAVOUR_UNIT,    // a record without fields
    IR_FLAVOUR_TUPLE,   // a record whose fields are named _0, _1 and so on
    IR_FLAVOUR_SIGNAL,  // a record of `present` and `value`
    IR_FLAVOUR_VARIANT, // a record of `tag`, then a field for each constructor with an argument
} IrFlavour;

typedef struct IrType IrType;

typedef struct {
    const char *name;
    const IrType *type;
    uint64_t offset; // set by ir_type_record
} IrField;

typedef VECTOR(IrField) IrFields;

struct IrType {
    IrTypeKind kind;
    IrFlavour flavour;
    const char *name;      // enumerations, opaque types, and records that have one
    unsigned bits;         // integers, floats and enumerations
    bool is_signed;        // integers
    Strings constructors;  // enumerations, numbered from 0
    const IrType *element; // arrays
    uint32_t length;       // arrays; at least 1
    IrFields fields;       // records
    uint64_t size;         // in bytes; a record without fields takes one
    uint32_t alignment;
    uint64_t scalar_count; // how many leaves it has
};

// Start with `(IrTypes){.arena = arena}`.
typedef struct {
    Arena *arena;
    BytesMap interned;
} IrTypes;

const IrType *ir_type_none(IrTypes *types);
const IrType *ir_type_bool(IrTypes *types);
const IrType *ir_type_integer(IrTypes *types, unsigned bits, bool is_signed);
const IrType *ir_type_char(IrTypes *types);
const IrType *ir_type_float(IrTypes *types, unsigned bits);
const IrType *ir_type_enum(IrTypes *types, const char *name, Strings constructors);
const IrType *ir_type_string(IrTypes *types);
const IrType *ir_type_opaque(IrTypes *types, const char *name, uint64_t size);
const IrType *ir_type_array(IrTypes *types, const IrType *element, uint32_t length);
const IrType *ir_type_record(IrTypes *types, const char *name, IrFlavour flavour, IrFields fields);
// The type in this table that is like one of another. Its parts must be in this table already.
const IrType *ir_type_intern(IrTypes *types, IrType type);

// A bool or an enumeration: what a clock can be selected by.
bool ir_type_is_finite(const IrType *type);
// Whether it is, or holds, an enumeration whose bits could name no constructor.
bool ir_type_has_spare_codes(const IrType *type);
// Whether compiled code handles its values through their address.
bool ir_type_is_in_memory(const IrType *type);
bool ir_type_is_aggregate(const IrType *type);
// How many fields or cells an aggregate has, and the type of each.
uint32_t ir_type_part_count(const IrType *type);
const IrType *ir_type_part(const IrType *type, uint32_t index);
uint64_t ir_type_part_offset(const IrType *type, uint32_t index);
// How many values a clock's selector can take: 2 for bool, where false is 0.
uint32_t ir_type_case_count(const IrType *type);
const char *ir_type_text(Arena *arena, const IrType *type);
