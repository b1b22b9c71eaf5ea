#include "llvm_backend/c_interface/types.h"

#include "support/numbers.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

static const char *type_name(Header *header, const IrType *type);

static const char *add_prefixed(Header *header, const char *name) {
    return c_scope_add(&header->names.scope,
                       text_format(header->arena, "%s_%s", header->names.prefix, name));
}

static const char *add_typedef(Header *header, const char *name) {
    const char *identifier = add_prefixed(header, name);
    PUSH(header->arena, header->typedefs, identifier);
    return identifier;
}

const char *header_declaration(Header *header, const IrType *type, const char *declarator) {
    for (; type->kind == IR_TYPE_ARRAY; type = type->element) {
        declarator = text_format(header->arena, "%s[%" PRIu32 "]", declarator, type->length);
    }
    return text_format(header->arena, "%s %s", type_name(header, type), declarator);
}

// In C++, a member may not take the name of a type that the struct uses.
const char **header_field_names(Header *header, IrFields fields) {
    const char **names = NEW_ARRAY(header->arena, const char *, fields.count);
    FOR_EACH (field, fields) {
        header_declaration(header, field.type, "");
        names[field_index] = field.name;
    }
    CScope scope = {.arena = header->arena};
    FOR_EACH (name, header->typedefs) {
        c_scope_add(&scope, name);
    }
    return c_scope_add_all(&scope, names, fields.count);
}

static void check_size(Header *header, const char *name, uint64_t size) {
    text_append(&header->checks, "    sizeof(%s) == %" PRIu64 " &&\n", name, size);
}

static uint64_t mix(uint64_t hash, const char *text) {
    return fnv_append(hash, text, strlen(text) + 1);
}

static uint64_t mix_type(Arena *arena, uint64_t hash, const IrType *type) {
    hash = mix(hash, ir_type_text(arena, type));
    FOR_EACH (constructor, type->constructors) {
        hash = mix(hash, constructor);
    }
    FOR_EACH (field, type->fields) {
        hash = mix_type(arena, mix(hash, field.name), field.type);
    }
    return type->kind == IR_TYPE_ARRAY ? mix_type(arena, hash, type->element) : hash;
}

// Two programs that share an external must declare it with the same C types. So a type gets a tag
// that depends only on what it is, and the first header to be included defines it.
static void define_shared(Header *header, const IrType *type, const char *keyword,
                          const char *members, const char *name) {
    uint64_t hash = mix_type(header->arena, FNV_BASIS, type);
    const char *tag = text_format(header->arena, "sheen_type_%016" PRIx64, hash);
    text_append(&header->types, "#ifndef %s_defined\n#define %s_defined %s_defined\n", tag, tag,
                tag);
    text_append(&header->types, "%s %s {\n%s};\n#endif\n", keyword, tag, members);
    text_append(&header->types, "typedef %s %s %s;\n\n", keyword, tag, name);
}

void header_define_record(Header *header, const IrType *type, const char *name, bool is_shared) {
    const char **names = header_field_names(header, type->fields);
    check_size(header, name, type->size);
    TextBuilder members = {.arena = header->arena};
    FOR_EACH (field, type->fields) {
        text_append(&members, "    %s;\n",
                    header_declaration(header, field.type, names[field_index]));
        text_append(&header->checks, "    offsetof(%s, %s) == %" PRIu64 " &&\n", name,
                    names[field_index], field.offset);
    }
    if (type->fields.count == 0) {
        text_append(&members, "    uint8_t unused;\n");
    }
    if (is_shared) {
        define_shared(header, type, "struct", text_finish(&members), name);
    } else {
        text_append(&header->types, "typedef struct {\n%s} %s;\n\n", text_finish(&members), name);
    }
}

// An external type, or a string inside an aggregate: eight bytes, however wide a pointer is.
static void define_handle(Header *header, const IrType *type, const char *name) {
    check_size(header, name, type->size);
    const char *members =
        type->kind == IR_TYPE_STRING
            ? "    const char *text;\n    uint64_t bits;\n"
            : "    uint64_t bits;\n    int64_t integer;\n    double real;\n    void *pointer;\n";
    define_shared(header, type, "union", members, name);
}

void header_define_opaque(Header *header, const char *name, uint64_t size, uint32_t alignment) {
    check_size(header, name, size);
    text_append(&header->types,
                "typedef struct {\n    uint%" PRIu32 "_t opaque[%" PRIu64 "];\n} %s;\n\n",
                alignment * CHAR_BIT, size / alignment, name);
}

// The width of a C enum depends on compiler flags, so only its constants are used.
static void define_enumeration(Header *header, const IrType *type, const char *name) {
    text_append(&header->types, "typedef uint%u_t %s;\nenum {\n", type->bits, name);
    FOR_EACH (constructor, type->constructors) {
        const char *plain = text_format(header->arena, "%s_%s", header->names.prefix, constructor);
        if (c_scope_has(&header->names.scope, c_spelling(header->arena, plain))) {
            plain = text_format(header->arena, "%s_%s", name, constructor);
        }
        text_append(&header->types, "    %s = %zu%s\n", c_scope_add(&header->names.scope, plain),
                    constructor_index, constructor_index + 1 < type->constructors.count ? "," : "");
    }
    text_append(&header->types, "};\n\n");
}

static const char *nameless_stem(const IrType *type) {
    switch (type->flavour) {
    case IR_FLAVOUR_UNIT:
        return "unit";
    case IR_FLAVOUR_TUPLE:
        return "tuple";
    case IR_FLAVOUR_SIGNAL:
        return "signal";
    case IR_FLAVOUR_VARIANT:
        return "variant";
    case IR_FLAVOUR_PLAIN:
    case IR_FLAVOUR_CHAR:
        break;
    }
    return type->kind == IR_TYPE_STRING ? "string" : "type";
}

// A type that is named like one of its constructors leaves them the name.
static const char *typedef_stem(Header *header, const IrType *type) {
    if (!type->name) {
        return nameless_stem(type);
    }
    FOR_EACH (constructor, type->constructors) {
        if (text_equal(constructor, type->name)) {
            return text_format(header->arena, "%s_type", type->name);
        }
    }
    return type->name;
}

static const char *defined_type(Header *header, const IrType *type) {
    const char *name = pointer_map_get(&header->type_names, type);
    if (name) {
        return name;
    }
    name = add_typedef(header, typedef_stem(header, type));
    pointer_map_put(header->arena, &header->type_names, type, (void *)name);
    if (type->kind == IR_TYPE_RECORD) {
        header_define_record(header, type, name, header->program->externals.count > 0);
    } else if (type->kind == IR_TYPE_ENUM) {
        define_enumeration(header, type, name);
    } else if (type->kind == IR_TYPE_OPAQUE && type->size != sizeof(uint64_t)) {
        header_define_opaque(header, name, type->size, type->alignment);
    } else {
        define_handle(header, type, name);
    }
    return name;
}

static const char *type_name(Header *header, const IrType *type) {
    switch (type->kind) {
    case IR_TYPE_NONE:
        return "void";
    case IR_TYPE_BOOL:
        return "bool";
    case IR_TYPE_INTEGER:
        return text_format(header->arena, "%sint%u_t", type->is_signed ? "" : "u", type->bits);
    case IR_TYPE_FLOAT:
        return type->size == sizeof(float) ? "float" : "double";
    case IR_TYPE_ARRAY:
        return type_name(header, type->element);
    case IR_TYPE_ENUM:
    case IR_TYPE_STRING:
    case IR_TYPE_OPAQUE:
    case IR_TYPE_RECORD:
        break;
    }
    return defined_type(header, type);
}
