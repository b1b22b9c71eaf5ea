// Writes the C header. Types are defined as they are first needed, so the definitions, the
// declarations and the checks of layout are built as separate texts and joined at the end.
#include "llvm_backend/c_interface/header.h"

#include "ir/interface.h"
#include "llvm_backend/c_interface/names.h"
#include "support/numbers.h"
#include "support/text.h"

#include <inttypes.h>
#include <limits.h>
#include <string.h>

typedef struct {
    Arena *arena;
    const IrProgram *program;
    BackendCNames names;
    PointerMap type_names; // the C name of each type that has been defined
    Strings typedefs;
    TextBuilder types;
    TextBuilder checks; // the conditions of the static assertion on layout
} Header;

static const char *type_name(Header *header, const IrType *type);

// A declaration such as `int32_t x[3]`. As a side effect, it defines the types that this needs.
static const char *declaration(Header *header, const IrType *type, const char *declarator) {
    for (; type->kind == IR_TYPE_ARRAY; type = type->element) {
        declarator = text_format(header->arena, "%s[%" PRIu32 "]", declarator, type->length);
    }
    return text_format(header->arena, "%s %s", type_name(header, type), declarator);
}

// The C names of the fields. In C++, a member may not have the name of a type that its struct uses.
// So the fields' types are defined first, and every typedef's name is then treated as taken.
static const char **field_names(Header *header, IrFields fields) {
    const char **names = NEW_ARRAY(header->arena, const char *, fields.count);
    FOR_EACH (field, fields) {
        declaration(header, field.type, "");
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

// The final zero is hashed too, so that texts cannot run into each other.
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

// A shared record has the same tag in every program's header.
static void define_record(Header *header, const IrType *type, const char *name, bool is_shared) {
    const char **names = field_names(header, type->fields);
    check_size(header, name, type->size);
    TextBuilder members = {.arena = header->arena};
    FOR_EACH (field, type->fields) {
        text_append(&members, "    %s;\n", declaration(header, field.type, names[field_index]));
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

// Bytes that C can allocate but not read. The width of the array's cells gives the alignment.
static void define_opaque(Header *header, const char *name, uint64_t size, uint32_t alignment) {
    check_size(header, name, size);
    text_append(&header->types,
                "typedef struct {\n    uint%" PRIu32 "_t opaque[%" PRIu64 "];\n} %s;\n\n",
                alignment * CHAR_BIT, size / alignment, name);
}

// The width of a C enum depends on the compiler's flags, so the type is a fixed-width integer and
// the enum only supplies constants. A constant whose name is taken gets the type's name in front.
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

// A type that is named like one of its constructors gets a suffix, so that the constructor keeps
// its name.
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

// The type's name in C. The type is defined the first time that it is asked for.
static const char *defined_type(Header *header, const IrType *type) {
    const char *name = pointer_map_get(&header->type_names, type);
    if (name) {
        return name;
    }
    name = text_format(header->arena, "%s_%s", header->names.prefix, typedef_stem(header, type));
    name = c_scope_add(&header->names.scope, name);
    PUSH(header->arena, header->typedefs, name);
    pointer_map_put(header->arena, &header->type_names, type, (void *)name);
    if (type->kind == IR_TYPE_RECORD) {
        define_record(header, type, name, header->program->externals.count > 0);
    } else if (type->kind == IR_TYPE_ENUM) {
        define_enumeration(header, type, name);
    } else if (type->kind == IR_TYPE_OPAQUE && type->size != sizeof(uint64_t)) {
        define_opaque(header, name, type->size, type->alignment);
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

static void require(TextBuilder *text, const char *condition, const char *need) {
    text_append(text,
                "#if !(%s)\n#error \"sheen's object needs %s: give `sheen build` and this compiler "
                "the same processor\"\n#endif\n",
                condition, need);
}

static void check_arm(TextBuilder *text, BackendTraits traits) {
    if (traits.architecture == 7) {
        require(text, "__ARM_ARCH_ISA_THUMB >= 2", "Armv7-M");
    } else if (traits.architecture == 8) {
        require(text, "__ARM_ARCH >= 8", "Armv8-M");
    }
    if (traits.has_dsp) {
        require(text, "defined(__ARM_FEATURE_DSP)", "the DSP extension");
    }
    if (traits.fpu_bits == 64) {
        require(text, "defined(__ARM_FP) && (__ARM_FP & 8)", "a double-precision FPU");
    } else if (traits.fpu_bits == 32) {
        require(text, "defined(__ARM_FP) && (__ARM_FP & 4)", "an FPU");
    }
    if (traits.has_hard_float_abi) {
        require(text, "defined(__ARM_PCS_VFP)", "-mfloat-abi=hard");
    } else {
        require(text, "!defined(__ARM_PCS_VFP)", "-mfloat-abi=soft or softfp");
    }
}

static void check_riscv(TextBuilder *text, BackendTraits traits) {
    if (traits.fpu_bits == 64) {
        require(text, "defined(__riscv_flen) && __riscv_flen >= 64", "the D extension");
    } else if (traits.fpu_bits == 32) {
        require(text, "defined(__riscv_flen)", "the F extension");
    } else {
        require(text, "defined(__riscv_float_abi_soft)", "the soft-float ABI");
    }
}

// Lines for the preprocessor that refuse a compiler whose options do not fit the object. A linker
// would accept an object that needs more hardware than the rest of the firmware, and it would then
// fault on the chip. Only a compiler for the object's family of processors is checked, so that
// tests and editors on a PC can include the header.
static const char *compiler_checks(Arena *arena, const BackendTarget *target) {
    TextBuilder checks = {.arena = arena};
    const char *family = NULL;
    if (target->traits.profile) {
        family = text_format(arena, "defined(__ARM_ARCH_PROFILE) && __ARM_ARCH_PROFILE == '%c'",
                             target->traits.profile);
        check_arm(&checks, target->traits);
    } else if (target->triple && text_starts_with(target->triple, "riscv")) {
        family = "defined(__riscv)";
        check_riscv(&checks, target->traits);
    } else {
        return "";
    }
    return text_format(arena, "#if %s && !defined(SHEEN_ANY_PROCESSOR)\n%s#endif\n\n", family,
                       text_finish(&checks));
}

// A string that is a whole port is a plain pointer, and not the handle that it is in an aggregate.
static const char *port_declaration(Header *header, const IrType *type, const char *declarator) {
    return type->kind == IR_TYPE_STRING ? text_format(header->arena, "const char *%s", declarator)
                                        : declaration(header, type, declarator);
}

// A scalar input goes by value, and anything else by address. An array needs no `*`, since C passes
// it by address anyway.
static const char *parameter(Header *header, const IrType *type, const char *name, bool is_input) {
    bool is_array = type->kind == IR_TYPE_ARRAY;
    bool is_by_value = is_input && !ir_type_is_in_memory(type);
    if (!is_by_value && !is_array) {
        name = text_format(header->arena, "*%s", name);
    }
    return text_format(header->arena, "%s%s", is_input && !is_by_value ? "const " : "",
                       port_declaration(header, type, name));
}

static const char *prototype(Header *header, const IrNode *node, const char *symbol) {
    IrFields ports = {0};
    FOR_EACH (input, node->inputs) {
        PUSH(header->arena, ports, (IrField){.name = input.name, .type = input.value->type});
    }
    const IrType *returned = backend_c_returned_type(node);
    if (!returned) {
        FOR_EACH (output, node->outputs) {
            PUSH(header->arena, ports, (IrField){.name = output.name, .type = output.value->type});
        }
    }
    TextBuilder list = {.arena = header->arena};
    size_t port_count = ports.count;
    // An external node takes `self` first. It is named last, so that a port called `self` keeps its
    // name.
    bool has_self = node->linkage == IR_EXTERN_NODE;
    if (has_self) {
        const IrType *none = ir_type_none(&node->program->types);
        PUSH(header->arena, ports, (IrField){.name = "self", .type = none});
    }
    const char **names = field_names(header, ports);
    if (has_self) {
        text_append(&list, "void **%s", names[port_count]);
    }
    for (size_t i = 0; i < port_count; i++) {
        const char *text = parameter(header, ports.items[i].type, names[i], i < node->inputs.count);
        text_append(&list, "%s%s", list.length > 0 ? ", " : "", text);
    }
    const char *heading =
        text_format(header->arena, "%s(%s)", symbol, list.length > 0 ? text_finish(&list) : "void");
    return returned ? port_declaration(header, returned, heading)
                    : text_format(header->arena, "void %s", heading);
}

static Strings declarations_of(Header *header, const IrNode *external) {
    Arena *arena = header->arena;
    BackendCSymbols symbols = backend_c_symbols(external);
    Strings declarations = {0};
    if (external->linkage == IR_EXTERN_CONSTANT) {
        const IrType *type = external->outputs.items[0].value->type;
        PUSH(arena, declarations,
             type->kind == IR_TYPE_STRING
                 ? text_format(arena, "const char *const %s", symbols.function)
                 : text_format(arena, "const %s", declaration(header, type, symbols.function)));
        return declarations;
    }
    if (symbols.reset) {
        PUSH(arena, declarations, text_format(arena, "void %s(void **self)", symbols.reset));
    }
    PUSH(arena, declarations, prototype(header, external, symbols.function));
    return declarations;
}

static const char *declare_externals(Header *header) {
    TextBuilder text = {.arena = header->arena};
    FOR_EACH (external, header->program->externals) {
        if (external->linkage == IR_LIBRARY_FUNCTION) {
            continue;
        }
        if (text.length == 0) {
            text_append(&text, "\n/* The program needs these from you. */\n");
        }
        Strings declarations = declarations_of(header, external);
        FOR_EACH (line, declarations) {
            text_append(&text, "%s%s;\n", external->linkage == IR_EXTERN_CONSTANT ? "extern " : "",
                        line);
        }
    }
    return text_finish(&text);
}

static Header begin_header(const IrProgram *program) {
    Arena *arena = program->arena;
    Header header = {.arena = arena,
                     .program = program,
                     .names = backend_c_names(program),
                     .types.arena = arena,
                     .checks.arena = arena};
    const char *prefix = header.names.prefix;
    IrInterface interface = ir_interface(program->main);
    define_record(&header, interface.inputs, text_format(arena, "%s_in", prefix), false);
    define_record(&header, interface.outputs, text_format(arena, "%s_out", prefix), false);
    return header;
}

Strings backend_external_declarations(const IrNode *external) {
    Header header = begin_header(external->program);
    return declarations_of(&header, external);
}

static const char *finish_header(Header *header, const char *checks, const char *functions) {
    const char *externals = declare_externals(header);
    const char *node = header->names.prefix;
    TextBuilder text = {.arena = header->arena};
    // The include guard expands to its own name, so that a field of that name is left alone.
    text_append(&text, "#ifndef SHEEN_%s_H\n#define SHEEN_%s_H SHEEN_%s_H\n\n%s", node, node, node,
                checks);
    text_append(&text, "#include <stdbool.h>\n#include <stddef.h>\n#include <stdint.h>\n\n");
    text_append(&text, "#ifdef __cplusplus\nextern \"C\" {\n#endif\n\n");
    text_append(&text, "%s%s%s\n", text_finish(&header->types), functions, externals);
    text_append(&text,
                "/* A static assertion that C99 accepts: it fails if the compiler lays these "
                "types out\n   differently from the object file. */\n");
    text_append(&text, "typedef char %s_layout[(\n%s    true) ? 1 : -1];\n\n", node,
                text_finish(&header->checks));
    text_append(&text, "#ifdef __cplusplus\n}\n#endif\n\n#endif\n");
    return text_finish(&text);
}

const char *backend_link_header(const IrProgram *program) {
    Header header = begin_header(program);
    return finish_header(&header, "", "");
}

const char *backend_header(const IrProgram *program, const BackendTarget *target,
                           BackendStateSize state) {
    Arena *arena = program->arena;
    Header header = begin_header(program);
    const char *node = header.names.prefix;
    define_opaque(&header, text_format(arena, "%s_state", node), state.size, state.alignment);

    TextBuilder functions = {.arena = arena};
    text_append(&functions, "/* Call this before the first step, and to start again. */\n");
    text_append(&functions, "void %s_reset(%s_state *state);\n", node, node);
    text_append(&functions, "/* One reaction. The three objects must not overlap. */\n");
    text_append(&functions, "void %s_step(%s_state *state, const %s_in *in, %s_out *out);\n", node,
                node, node, node);
    const char *body =
        finish_header(&header, compiler_checks(arena, target), text_finish(&functions));
    if (program->externals.count > 0) {
        body = text_format(arena,
                           "#ifdef SHEEN_LINK /* `sheen run --link` writes its own */\n"
                           "#include \"" LINK_HEADER "\"\n#endif\n%s",
                           body);
    }
    return text_format(arena,
                       "/* The interface of the node %s. Written by sheen: do not edit. */\n%s",
                       node, body);
}
