#include "llvm_backend/c_interface/header.h"

#include "ir/interface.h"
#include "llvm_backend/c_interface/fit.h"
#include "llvm_backend/c_interface/types.h"

// A string on its own is a plain pointer.
static const char *port_declaration(Header *header, const IrType *type, const char *declarator) {
    return type->kind == IR_TYPE_STRING ? text_format(header->arena, "const char *%s", declarator)
                                        : header_declaration(header, type, declarator);
}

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
    const IrType *returned = c_returned_type(node);
    if (!returned) {
        FOR_EACH (output, node->outputs) {
            PUSH(header->arena, ports, (IrField){.name = output.name, .type = output.value->type});
        }
    }
    TextBuilder list = {.arena = header->arena};
    size_t port_count = ports.count;
    bool has_self = node->linkage == IR_EXTERN_NODE;
    if (has_self) {
        const IrType *none = ir_type_none(&node->program->types);
        PUSH(header->arena, ports, (IrField){.name = "self", .type = none});
    }
    const char **names = header_field_names(header, ports);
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

static IrNames declarations_of(Header *header, const IrNode *external) {
    Arena *arena = header->arena;
    CSymbols symbols = c_symbols(external);
    IrNames declarations = {0};
    if (external->linkage == IR_EXTERN_CONSTANT) {
        const IrType *type = external->outputs.items[0].value->type;
        PUSH(arena, declarations,
             type->kind == IR_TYPE_STRING
                 ? text_format(arena, "const char *const %s", symbols.function)
                 : text_format(arena, "const %s",
                               header_declaration(header, type, symbols.function)));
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
        IrNames declarations = declarations_of(header, external);
        FOR_EACH (line, declarations) {
            text_append(&text, "%s%s;\n", external->linkage == IR_EXTERN_CONSTANT ? "extern " : "",
                        line);
        }
    }
    return text.length > 0 ? text_finish(&text) : "";
}

static Header begin_header(const IrProgram *program) {
    Arena *arena = program->arena;
    Header header = {.arena = arena,
                     .program = program,
                     .names = c_names(program),
                     .types.arena = arena,
                     .checks.arena = arena};
    const char *prefix = header.names.prefix;
    IrInterface interface = ir_interface(program->main);
    header_define_record(&header, interface.inputs, text_format(arena, "%s_in", prefix), false);
    header_define_record(&header, interface.outputs, text_format(arena, "%s_out", prefix), false);
    return header;
}

IrNames external_declarations(const IrNode *external) {
    Header header = begin_header(external->program);
    return declarations_of(&header, external);
}

static const char *finish_header(Header *header, const char *checks, const char *functions) {
    const char *externals = declare_externals(header);
    const char *node = header->names.prefix;
    TextBuilder text = {.arena = header->arena};
    // The guard stands for itself, so that it leaves a field of the same name alone.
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

const char *link_header_text(const IrProgram *program) {
    Header header = begin_header(program);
    return finish_header(&header, "", "");
}

const char *header_text(const IrProgram *program, const Target *target, StateSize state) {
    Arena *arena = program->arena;
    Header header = begin_header(program);
    const char *node = header.names.prefix;
    header_define_opaque(&header, text_format(arena, "%s_state", node), state.size,
                         state.alignment);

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
