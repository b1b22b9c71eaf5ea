// A type is interned under a key that spells out its description. Its parts are interned already,
// so the key holds their addresses and stays short.
#include "ir/type.h"

#include "support/numbers.h"
#include "support/text.h"

#include <string.h>
#include <sys/param.h>

enum {
    BITS_PER_BYTE = 8,
    LARGEST_ALIGNMENT = 8
};

static void key_number(TextBuilder *key, uint64_t number) {
    text_append_bytes(key, (const char *)&number, sizeof number);
}

static void key_name(TextBuilder *key, const char *name) {
    key_number(key, name ? strlen(name) + 1 : 0);
    if (name) {
        text_append_bytes(key, name, strlen(name));
    }
}

static const IrType *intern_bytes(IrTypes *types, const IrType *type, const void *key,
                                  size_t size) {
    IrType *known = bytes_map_get(&types->interned, key, size);
    if (!known) {
        known = arena_copy(types->arena, type, sizeof *type);
        bytes_map_put(types->arena, &types->interned, key, size, known);
    }
    return known;
}

// Types without names are looked up for nearly every value, so their key is built on the stack.
static const IrType *intern_nameless(IrTypes *types, IrType type) {
    uint64_t key[] = {type.kind,      type.flavour, type.bits,
                      type.is_signed, type.length,  (uintptr_t)type.element};
    return intern_bytes(types, &type, key, sizeof key);
}

static const IrType *intern_named(IrTypes *types, IrType type) {
    TextBuilder key = {.arena = types->arena};
    key_number(&key, type.kind);
    key_number(&key, type.flavour);
    key_number(&key, type.size);
    key_name(&key, type.name);
    FOR_EACH (constructor, type.constructors) {
        key_name(&key, constructor);
    }
    FOR_EACH (field, type.fields) {
        key_name(&key, field.name);
        key_number(&key, (uintptr_t)field.type);
    }
    return intern_bytes(types, &type, key.characters, key.length);
}

const IrType *ir_type_intern(IrTypes *types, IrType type) {
    bool has_names =
        type.kind == IR_TYPE_ENUM || type.kind == IR_TYPE_OPAQUE || type.kind == IR_TYPE_RECORD;
    return has_names ? intern_named(types, type) : intern_nameless(types, type);
}

static IrType scalar(IrTypeKind kind, unsigned bits) {
    uint32_t size = (bits + BITS_PER_BYTE - 1) / BITS_PER_BYTE;
    return (IrType){.kind = kind, .bits = bits, .size = size, .alignment = size, .scalar_count = 1};
}

const IrType *ir_type_none(IrTypes *types) {
    return intern_nameless(types, (IrType){.kind = IR_TYPE_NONE, .alignment = 1});
}

const IrType *ir_type_bool(IrTypes *types) {
    return intern_nameless(types, scalar(IR_TYPE_BOOL, 1));
}

const IrType *ir_type_integer(IrTypes *types, unsigned bits, bool is_signed) {
    IrType type = scalar(IR_TYPE_INTEGER, bits);
    type.is_signed = is_signed;
    return intern_nameless(types, type);
}

const IrType *ir_type_char(IrTypes *types) {
    IrType type = scalar(IR_TYPE_INTEGER, BITS_PER_BYTE);
    type.flavour = IR_FLAVOUR_CHAR;
    return intern_nameless(types, type);
}

const IrType *ir_type_float(IrTypes *types, unsigned bits) {
    return intern_nameless(types, scalar(IR_TYPE_FLOAT, bits));
}

const IrType *ir_type_enum(IrTypes *types, const char *name, Strings constructors) {
    unsigned bits = BITS_PER_BYTE;
    while (bits < 32 && constructors.count > UINT64_C(1) << bits) {
        bits *= 2;
    }
    IrType type = scalar(IR_TYPE_ENUM, bits);
    type.name = name;
    PUSH_ALL(types->arena, type.constructors, constructors);
    return intern_named(types, type);
}

const IrType *ir_type_string(IrTypes *types) {
    return intern_nameless(types, scalar(IR_TYPE_STRING, sizeof(const char *) * BITS_PER_BYTE));
}

const IrType *ir_type_opaque(IrTypes *types, const char *name, uint64_t size) {
    // C makes a size a multiple of the alignment, so this is enough for whatever the type holds.
    uint32_t alignment = LARGEST_ALIGNMENT;
    while (size % alignment != 0) {
        alignment /= 2;
    }
    IrType type = {.kind = IR_TYPE_OPAQUE, .name = name, .size = size, .scalar_count = 1};
    type.alignment = alignment;
    return intern_named(types, type);
}

const IrType *ir_type_array(IrTypes *types, const IrType *element, uint32_t length) {
    IrType type = {
        .kind = IR_TYPE_ARRAY,
        .element = element,
        .length = length,
        .size = element->size * length,
        .alignment = element->alignment,
        .scalar_count = element->scalar_count * length,
    };
    return intern_nameless(types, type);
}

const IrType *ir_type_record(IrTypes *types, const char *name, IrFlavour flavour, IrFields fields) {
    IrType type = {.kind = IR_TYPE_RECORD, .flavour = flavour, .name = name, .alignment = 1};
    FOR_EACH (field, fields) {
        field.offset = align_up(type.size, field.type->alignment);
        type.size = field.offset + field.type->size;
        type.scalar_count += field.type->scalar_count;
        type.alignment = MAX(type.alignment, field.type->alignment);
        PUSH(types->arena, type.fields, field);
    }
    type.size = type.size == 0 ? 1 : align_up(type.size, type.alignment);
    return intern_named(types, type);
}

bool ir_type_is_finite(const IrType *type) {
    return type->kind == IR_TYPE_BOOL || type->kind == IR_TYPE_ENUM;
}

bool ir_type_has_spare_codes(const IrType *type) {
    FOR_EACH (field, type->fields) {
        if (ir_type_has_spare_codes(field.type)) {
            return true;
        }
    }
    if (type->kind == IR_TYPE_ARRAY) {
        return ir_type_has_spare_codes(type->element);
    }
    return type->kind == IR_TYPE_ENUM && type->constructors.count < UINT64_C(1) << type->bits;
}

bool ir_type_is_in_memory(const IrType *type) {
    return ir_type_is_aggregate(type) || type->kind == IR_TYPE_OPAQUE;
}

bool ir_type_is_aggregate(const IrType *type) {
    return type->kind == IR_TYPE_ARRAY || type->kind == IR_TYPE_RECORD;
}

uint32_t ir_type_part_count(const IrType *type) {
    return type->kind == IR_TYPE_ARRAY ? type->length : (uint32_t)type->fields.count;
}

const IrType *ir_type_part(const IrType *type, uint32_t index) {
    return type->kind == IR_TYPE_ARRAY ? type->element : type->fields.items[index].type;
}

uint64_t ir_type_part_offset(const IrType *type, uint32_t index) {
    return type->kind == IR_TYPE_ARRAY ? type->element->size * index
                                       : type->fields.items[index].offset;
}

uint32_t ir_type_case_count(const IrType *type) {
    return type->kind == IR_TYPE_BOOL ? 2 : (uint32_t)type->constructors.count;
}

static const char *record_text(Arena *arena, const IrType *type) {
    TextBuilder text = {.arena = arena};
    text_append(&text, "{");
    FOR_EACH (field, type->fields) {
        text_append(&text, "%s%s: %s", field_index > 0 ? ", " : "", field.name,
                    ir_type_text(arena, field.type));
    }
    text_append(&text, "}");
    return text_finish(&text);
}

const char *ir_type_text(Arena *arena, const IrType *type) {
    if (type->name) {
        return type->name;
    }
    switch (type->kind) {
    case IR_TYPE_NONE:
        return "none";
    case IR_TYPE_BOOL:
        return "bool";
    case IR_TYPE_INTEGER:
        if (type->flavour == IR_FLAVOUR_CHAR) {
            return "char";
        }
        return text_format(arena, "%sint%u", type->is_signed ? "" : "u", type->bits);
    case IR_TYPE_FLOAT:
        return text_format(arena, "float%u", type->bits);
    case IR_TYPE_ENUM:
        return "enum";
    case IR_TYPE_STRING:
        return "string";
    case IR_TYPE_OPAQUE:
        return "opaque";
    case IR_TYPE_ARRAY:
        return text_format(arena, "%s^%u", ir_type_text(arena, type->element), type->length);
    case IR_TYPE_RECORD:
        break;
    }
    return record_text(arena, type);
}
