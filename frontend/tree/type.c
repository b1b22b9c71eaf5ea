// Building types, asking about them, and writing them as each language does.
#include "frontend/tree/type.h"

#include "frontend/limits.h"
#include "support/budget.h"
#include "support/text.h"

Type *type_create(Arena *arena, TypeKind kind) {
    return MAKE(arena, Type, .kind = kind);
}

Type *type_variable(Arena *arena, int level, unsigned takes) {
    return MAKE(arena, Type, .kind = TYPE_VARIABLE, .level = level, .takes = takes);
}

Type *type_number(Arena *arena, TypeKind kind, unsigned bits, bool is_signed) {
    return MAKE(arena, Type, .kind = kind, .bits = bits, .is_signed = is_signed);
}

Type *type_with_parts(Arena *arena, TypeKind kind, Types parts) {
    return MAKE(arena, Type, .kind = kind, .parts = parts);
}

Type *type_array(Arena *arena, Type *element, uint32_t length) {
    Type *type = type_with_parts(arena, TYPE_ARRAY, VECTOR_OF(arena, Types, element));
    type->length = length;
    return type;
}

Type *type_signal(Arena *arena, Type *payload) {
    return type_with_parts(arena, TYPE_SIGNAL, VECTOR_OF(arena, Types, payload));
}

Type *type_function(Arena *arena, Type *parameter, Type *result, bool is_stateful) {
    Type *type = type_with_parts(arena, TYPE_FUNCTION, VECTOR_OF(arena, Types, parameter, result));
    type->is_stateful = is_stateful;
    return type;
}

Type *type_named(Arena *arena, TypeDeclaration *declaration, Types arguments) {
    return MAKE(arena, Type, .kind = TYPE_NAMED, .parts = arguments, .declaration = declaration);
}

Type *type_of_parts(Arena *arena, Types parts) {
    return parts.count == 1 ? AT(parts, 0) : type_with_parts(arena, TYPE_TUPLE, parts);
}

Types type_components(Arena *arena, Type *type) {
    return type_is(type, TYPE_TUPLE) ? type_head(type)->parts : VECTOR_OF(arena, Types, type);
}

// The "find" of union-find, with path compression.
Type *type_head(Type *type) {
    budget_spend(1); // every walk over a type comes here
    Type *head = type;
    while (head->kind == TYPE_VARIABLE && head->link != NULL) {
        head = head->link;
    }
    while (type != head) {
        Type *next = type->link;
        type->link = head;
        type = next;
    }
    return head;
}

Type *type_part(Type *type, size_t index) {
    return type_head(type_head(type)->parts.items[index]);
}

bool type_is(Type *type, TypeKind kind) {
    return type_head(type)->kind == kind;
}

bool type_is_enumeration(Type *type) {
    type = type_head(type);
    return type->kind == TYPE_NAMED && type->declaration->kind == DECLARED_VARIANT &&
           !type->declaration->has_arguments;
}

bool type_is_unit(Type *type) {
    return type_is(type, TYPE_TUPLE) && type_head(type)->parts.count == 0;
}

bool type_is_record(Type *type) {
    type = type_head(type);
    return type->kind == TYPE_NAMED && type->declaration->kind == DECLARED_RECORD;
}

bool type_has_cells(Type *type) {
    return type_is(type, TYPE_ARRAY) || type_is(type, TYPE_ROW) || type_is_record(type);
}

bool type_mentions(Type *type, TypeKind kind) {
    type = type_head(type);
    FOR_EACH (part, type->parts) {
        if (type_mentions(part, kind)) {
            return true;
        }
    }
    return type->kind == kind;
}

Type *type_substitute(Arena *arena, Type *type, const PointerMap *replacements) {
    type = type_head(type);
    if (type->kind == TYPE_VARIABLE) {
        Type *replacement = pointer_map_get(replacements, type);
        return replacement != NULL ? replacement : type;
    }
    if (type->parts.count == 0 || replacements->count == 0) {
        return type;
    }
    Type *copy = arena_copy(arena, type, sizeof *type);
    copy->parts = (Types){0};
    FOR_EACH (part, type->parts) {
        PUSH(arena, copy->parts, type_substitute(arena, part, replacements));
    }
    return copy;
}

Type *member_type(Arena *arena, const Member *member, Type *owner) {
    PointerMap arguments = {0};
    FOR_EACH (parameter, member->owner->parameters) {
        pointer_map_put(arena, &arguments, parameter, type_part(owner, parameter_index));
    }
    return type_substitute(arena, member->type, &arguments);
}

// If two members have one name, which has been reported, the first is the one that is found.
void declaration_add_member(Arena *arena, TypeDeclaration *declaration, Member *member) {
    PUSH(arena, declaration->members, member);
    if (member_named(declaration, member->name) == NULL) {
        pointer_map_put(arena, &declaration->members_by_name, member->name, member);
    }
    declaration->scalar_count += member->type != NULL ? type_scalar_count(member->type) : 0;
}

Member *member_named(const TypeDeclaration *declaration, const char *name) {
    return pointer_map_get(&declaration->members_by_name, name);
}

uint64_t type_scalar_count(Type *type) {
    type = type_head(type);
    uint64_t count = 0;
    if (type->kind == TYPE_NAMED) {
        count = type->declaration->scalar_count;
    } else {
        FOR_EACH (part, type->parts) {
            count += count <= LIMIT_SCALARS_IN_TYPE ? type_scalar_count(part) : 0;
        }
    }
    count = (count == 0 ? 1 : count) * (type->kind == TYPE_ARRAY ? type->length : 1);
    return count > LIMIT_SCALARS_IN_TYPE ? LIMIT_SCALARS_IN_TYPE + 1 : count;
}

// Where a type is being written, which decides whether it needs parentheses.
typedef enum {
    IN_RESULT,
    IN_PARAMETER,
    IN_PART,
} TypePosition;

static const char *const plain_names[] = {
    [TYPE_ERROR] = "?", [TYPE_BOOL] = "bool", [TYPE_CHAR] = "char", [TYPE_STRING] = "string"};

static void write_type(TypePrinter *printer, TextBuilder *text, Type *type, TypePosition position);

const char *type_variable_name(Arena *arena, PointerMap *names, const void *variable) {
    char *name = pointer_map_get(names, variable);
    if (name == NULL) {
        size_t number = names->count;
        name = number < 26 ? text_format(arena, "'%c", (int)('a' + number))
                           : text_format(arena, "'t%zu", number);
        pointer_map_put(arena, names, variable, name);
    }
    return name;
}

static void write_parts(TypePrinter *printer, TextBuilder *text, Types parts, const char *between) {
    FOR_EACH (part, parts) {
        text_append(text, "%s", part_index > 0 ? between : "");
        write_type(printer, text, part, IN_PART);
    }
}

// A literal whose type is still open is shown with the type that it would get.
static const char *variable_text(TypePrinter *printer, Type *variable) {
    if ((variable->takes & TAKES_ENUM) != 0) {
        return type_variable_name(printer->arena, &printer->names, variable);
    }
    if ((variable->takes & TAKES_INTEGER) != 0) {
        return "int";
    }
    return (variable->takes & TAKES_FLOAT) != 0 ? printer->language->real_name : "bool";
}

static void write_number(TypePrinter *printer, TextBuilder *text, const Type *type) {
    if (type->kind == TYPE_FLOAT && type->bits == printer->options->real_bits) {
        text_append(text, "%s", printer->language->real_name);
    } else if (type->kind == TYPE_FLOAT) {
        text_append(text, "float%u", type->bits);
    } else if (type->is_signed && type->bits == printer->options->int_bits) {
        text_append(text, "int");
    } else {
        text_append(text, "%sint%u", type->is_signed ? "" : "u", type->bits);
    }
}

static void write_named(TypePrinter *printer, TextBuilder *text, const Type *type) {
    if (type->parts.count > 0) {
        text_append(text, "%s", type->parts.count > 1 ? "(" : "");
        write_parts(printer, text, type->parts, ", ");
        text_append(text, "%s ", type->parts.count > 1 ? ")" : "");
    }
    text_append(text, "%s", type->kind == TYPE_SIGNAL ? "sig" : type->declaration->name);
}

static void write_type(TypePrinter *printer, TextBuilder *text, Type *type, TypePosition position) {
    type = type_head(type);
    bool needs_parentheses =
        (type->kind == TYPE_FUNCTION && position != IN_RESULT) ||
        (type->kind == TYPE_TUPLE && type->parts.count > 0 && position == IN_PART);
    text_append(text, "%s", needs_parentheses ? "(" : "");
    switch (type->kind) {
    case TYPE_ERROR:
    case TYPE_BOOL:
    case TYPE_CHAR:
    case TYPE_STRING:
        text_append(text, "%s", plain_names[type->kind]);
        break;
    case TYPE_VARIABLE:
        text_append(text, "%s", variable_text(printer, type));
        break;
    case TYPE_INTEGER:
    case TYPE_FLOAT:
        write_number(printer, text, type);
        break;
    case TYPE_TUPLE:
        text_append(text, "%s", type->parts.count == 0 ? "unit" : "");
        write_parts(printer, text, type->parts, " * ");
        break;
    case TYPE_ROW:
        text_append(text, "[");
        write_parts(printer, text, type->parts, ", ");
        text_append(text, "]");
        break;
    case TYPE_ARRAY:
        write_type(printer, text, type_part(type, 0), IN_PART);
        text_append(text, "^%u", type->length);
        break;
    case TYPE_NAMED:
    case TYPE_SIGNAL:
        write_named(printer, text, type);
        break;
    case TYPE_FUNCTION:
        write_type(printer, text, type_part(type, 0), IN_PARAMETER);
        text_append(text, "%s", type->is_stateful ? " => " : " -> ");
        write_type(printer, text, type_part(type, 1), IN_RESULT);
        break;
    }
    text_append(text, "%s", needs_parentheses ? ")" : "");
}

const char *type_text(TypePrinter *printer, Type *type) {
    TextBuilder text = {.arena = printer->arena};
    write_type(printer, &text, type, IN_RESULT);
    return text_finish(&text);
}
