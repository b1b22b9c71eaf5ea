// Prints the named types, then the nodes. A value is `%id`, a clock `@id` and a domain `#id`. What
// the reader can work out goes unsaid: the base clock, the root domain, and most literals' types.
#include "ir/text/text.h"

#include "ir/text/syntax.h"

#include <inttypes.h>
#include <string.h>

typedef struct {
    Arena *arena;
    TextBuilder types; // their declarations
    TextBuilder nodes;
    PointerMap spellings; // of types and of nodes
    BytesMap type_labels; // those that are taken
    BytesMap node_labels;
} Printer;

static const char *quoted(Arena *arena, const char *text) {
    TextBuilder builder = {.arena = arena};
    for (const unsigned char *c = (const unsigned char *)text; c && *c; c++) {
        text_append(&builder, *c < ' ' || *c == '"' || *c == '\\' ? "\\x%02x" : "%c", *c);
    }
    return text_format(arena, "\"%s\"", text_finish(&builder));
}

static bool is_word(const char *name, const char *delimiters) {
    for (const char *c = name; *c; c++) {
        if ((unsigned char)*c < ' ' || strchr(delimiters, *c)) {
            return false;
        }
    }
    return *name && !text_starts_with(name, "--");
}

static const char *name_text(Arena *arena, const char *name) {
    static const char reserved[] = " _ nil undefined none bool char string float32 float64 int8 "
                                   "int16 int32 int64 uint8 uint16 uint32 uint64 ";
    if (!name) {
        return "_";
    }
    bool is_reserved = strstr(reserved, text_format(arena, " %s ", name));
    return is_word(name, IR_TEXT_DELIMITERS) && !is_reserved ? name : quoted(arena, name);
}

// Types, and nodes without a body, may share a name. The later ones are `name#2`, `name#3`...
static const char *new_label(Arena *arena, BytesMap *taken, const char *name) {
    const char *word = name_text(arena, name);
    unsigned *count = text_map_get(taken, word);
    if (count) {
        return text_format(arena, "%s#%u", word, ++*count);
    }
    text_map_put(arena, taken, word, MAKE(arena, unsigned, 1));
    return word;
}

static const char *type_text(Printer *printer, const IrType *type);

static const char *definition_text(Printer *printer, const IrType *type) {
    Arena *arena = printer->arena;
    if (type->kind == IR_TYPE_OPAQUE) {
        return text_format(arena, "opaque %" PRIu64, type->size);
    }
    TextBuilder text = {.arena = arena};
    text_append(&text, type->kind == IR_TYPE_ENUM ? "enum {" : "{");
    FOR_EACH (constructor, type->constructors) {
        text_append(&text, "%s%s", constructor_index > 0 ? ", " : "",
                    name_text(arena, constructor));
    }
    FOR_EACH (field, type->fields) {
        text_append(&text, "%s%s: %s", field_index > 0 ? ", " : "", name_text(arena, field.name),
                    type_text(printer, field.type));
    }
    const char *flavour = ir_flavour_words[type->flavour];
    text_append(&text, "}%s%s", flavour ? " as " : "", flavour ? flavour : "");
    return text_finish(&text);
}

// The first time that it meets a named type, it declares it.
static const char *type_text(Printer *printer, const IrType *type) {
    Arena *arena = printer->arena;
    const char *text = pointer_map_get(&printer->spellings, type);
    if (text) {
        return text;
    }
    if (type->name || type->kind == IR_TYPE_ENUM || type->kind == IR_TYPE_OPAQUE) {
        const char *definition = definition_text(printer, type);
        text = new_label(arena, &printer->type_labels, type->name);
        text_append(&printer->types, "type %s = %s\n", text, definition);
    } else if (type->kind == IR_TYPE_ARRAY) {
        text = text_format(arena, "%s^%u", type_text(printer, type->element), type->length);
    } else {
        text = type->kind == IR_TYPE_RECORD ? definition_text(printer, type)
                                            : ir_type_text(arena, type);
    }
    pointer_map_put(arena, &printer->spellings, type, (void *)text);
    return text;
}

static const char *node_label(const Printer *printer, const IrNode *node) {
    const char *label = pointer_map_get(&printer->spellings, node);
    return label ? label : node->name; // a callee may be missing from a faulty program
}

static const char *scalar_text(Arena *arena, const IrType *type, IrScalar scalar) {
    if (type->kind == IR_TYPE_BOOL) {
        return scalar.integer ? "true" : "false";
    }
    if (type->kind == IR_TYPE_FLOAT) {
        return text_format(arena, type->bits == 32 ? "%#.9g" : "%#.17g", scalar.real);
    }
    if (type->kind == IR_TYPE_STRING) {
        return quoted(arena, scalar.text);
    }
    if ((uint64_t)scalar.integer < type->constructors.count) {
        return name_text(arena, type->constructors.items[scalar.integer]);
    }
    return text_format(arena, type->is_signed ? "%" PRId64 : "%" PRIu64, scalar.integer);
}

// `implied` is the type that the reader will expect there, if any.
static void print_operand(Printer *printer, const char *before, const IrValue *value,
                          const IrType *implied) {
    if (!ir_has_trait(value, IR_IS_LITERAL)) {
        text_append(&printer->nodes, "%s%%%u", before, value->id);
        return;
    }
    const IrType *type = value->type;
    bool is_constant = value->kind == IR_CONSTANT;
    text_append(&printer->nodes, "%s%s", before,
                is_constant ? scalar_text(printer->arena, type, value->scalar)
                            : ir_kinds[value->kind].name);
    bool is_default =
        (is_constant && type->kind == IR_TYPE_BOOL) || (type->is_signed && type->bits == 32);
    if (implied ? type != implied : !is_default) {
        text_append(&printer->nodes, ": %s", type_text(printer, type));
    }
}

static void print_members(Printer *printer, const IrValue *value) {
    TextBuilder *out = &printer->nodes;
    if (ir_has_trait(value, IR_USES_STRIDE)) {
        text_append(out, "[from %u by %d]", value->index, value->stride);
    } else if (ir_has_trait(value, IR_USES_INDEX)) {
        text_append(out, "[%u]", value->index);
    } else if (ir_has_trait(value, IR_USES_ITERATIONS)) {
        text_append(out, "[%u times, %u carried]", value->iterations, value->accumulators);
    } else if (ir_has_trait(value, IR_USES_CELL_DIMENSIONS) && value->cell_dimensions > 0) {
        text_append(out, "[by cells %u]", value->cell_dimensions);
    } else if (ir_has_trait(value, IR_USES_DEFERRED)) {
        text_append(out, " #%u%s", value->domain->id, value->is_deferred ? " deferred" : "");
    }
    if (ir_is_call(value)) {
        text_append(out, " %s", node_label(printer, value->callee));
    }
}

static void print_clock(TextBuilder *out, const IrClock *clock) {
    if (clock && clock->parent) {
        text_append(out, " on @%u", clock->id);
    }
}

static void print_value(Printer *printer, const IrValue *value) {
    TextBuilder *out = &printer->nodes;
    text_append(out, "  %%%u", value->id);
    if (value->type->kind != IR_TYPE_NONE) {
        text_append(out, ": %s", type_text(printer, value->type));
    }
    text_append(out, " = %s",
                ir_has_trait(value, IR_USES_OP) ? ir_operator_info(value->op)->name
                                                : ir_kinds[value->kind].name);
    print_members(printer, value);
    for (uint32_t i = 0; i < value->operand_count; i++) {
        print_operand(printer, i == 0 ? " " : ", ", value->operands[i], ir_implied_type(value, i));
    }
    if (ir_has_trait(value, IR_USES_IN_RANGE) && value->is_in_range) {
        text_append(out, " unchecked");
    }
    print_clock(out, value->clock);
    if (ir_may_have_state(value) && value->domain->parent) {
        text_append(out, " in #%u", value->domain->id);
    }
    if (value->name) {
        text_append(out, "  -- %s",
                    is_word(value->name, " \"") ? value->name
                                                : quoted(printer->arena, value->name));
    }
    text_append(out, "\n");
}

static void print_ports(Printer *printer, IrVariables ports) {
    FOR_EACH (port, ports) {
        text_append(&printer->nodes, "%s%s: %s", port_index > 0 ? ", " : "",
                    name_text(printer->arena, port.name), type_text(printer, port.value->type));
        if (port.has_range) {
            text_append(&printer->nodes, " in [%" PRId64 ", %" PRId64 "]", port.low, port.high);
        }
        print_clock(&printer->nodes, port.clock);
    }
}

static void print_body(Printer *printer, const IrNode *node) {
    TextBuilder *out = &printer->nodes;
    text_append(out, " {\n");
    FOR_EACH (clock, node->clocks) {
        if (clock->parent) {
            text_append(out, "  clock @%u = @%u when", clock->id, clock->parent->id);
            print_operand(printer, " ", clock->selector, NULL);
            text_append(out, " is %s\n",
                        scalar_text(printer->arena, clock->selector->type,
                                    (IrScalar){.integer = clock->when}));
        }
    }
    FOR_EACH (domain, node->domains) {
        if (domain->parent) {
            text_append(out, "  domain #%u in #%u\n", domain->id, domain->parent->id);
        }
    }
    FOR_EACH (value, node->values) {
        if (!ir_has_trait(value, IR_IS_LITERAL)) {
            print_value(printer, value);
        }
    }
    text_append(out, "  return");
    FOR_EACH (output, node->outputs) {
        print_operand(printer, output_index == 0 ? " " : ", ", output.value, output.value->type);
    }
    text_append(out, "\n}");
}

// A summary is printed only where no body gives it.
static void print_node(Printer *printer, const IrNode *node) {
    TextBuilder *out = &printer->nodes;
    text_append(out, "%s", node->is_unsafe ? "unsafe " : "");
    text_append(out, "%s", node->has_default ? "predefined " : "");
    text_append(out, "%s", node->is_replaced ? "replaced " : "");
    text_append(out, "%s", node->original && node->has_state ? "stateful " : "");
    text_append(out, "%s", node->original && node->has_effects ? "effectful " : "");
    text_append(out, "%s %s(", ir_linkage_words[node->linkage], node_label(printer, node));
    print_ports(printer, node->inputs);
    text_append(out, ") returns (");
    print_ports(printer, node->outputs);
    text_append(out, ")");
    if (node->linkage == IR_DEFINED) {
        print_body(printer, node);
    } else if (node->original) {
        text_append(out, " of %s", node_label(printer, node->original));
    }
    text_append(out, "\n");
}

// The nodes go to a buffer first, since printing them is what finds the types to declare.
void ir_print_program(FILE *stream, const IrProgram *program) {
    Arena *arena = arena_create();
    Printer printer = {.arena = arena, .types = {.arena = arena}, .nodes = {.arena = arena}};
    FOR_EACH (node, program->nodes) {
        const char *label = new_label(arena, &printer.node_labels, node->name);
        pointer_map_put(arena, &printer.spellings, node, (void *)label);
    }
    FOR_EACH (node, program->nodes) {
        text_append(&printer.nodes, "%s", node_index > 0 ? "\n" : "");
        print_node(&printer, node);
    }
    fprintf(stream, "%s%s", text_finish(&printer.types), printer.types.length > 0 ? "\n" : "");
    fputs(text_finish(&printer.nodes), stream);
    arena_destroy(arena);
}
