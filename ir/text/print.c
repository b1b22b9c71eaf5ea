// A value is `%id`, a clock `@id` and a domain `#id`. The base clock and the root domain go unsaid.
#include "ir/text/print.h"

#include "ir/dependencies.h"

#include <inttypes.h>

const char *ir_kind_name(IrKind kind) {
    static const char *const names[] = {
        [IR_CONSTANT] = "constant", [IR_NIL] = "nil",       [IR_UNDEFINED] = "undefined",
        [IR_INPUT] = "input",       [IR_SAMPLE] = "sample", [IR_OPERATOR] = "operator",
        [IR_SELECT] = "select",     [IR_MERGE] = "merge",   [IR_SEQUENCE] = "sequence",
        [IR_BUILD] = "build",       [IR_REPEAT] = "repeat", [IR_EXTRACT] = "extract",
        [IR_INSERT] = "insert",     [IR_INDEX] = "index",   [IR_UPDATE] = "update",
        [IR_SLICE] = "slice",       [IR_CONCAT] = "concat", [IR_REGISTER] = "register",
        [IR_CALL] = "call",         [IR_LOOP] = "loop",     [IR_RESULT] = "result",
        [IR_RESTART] = "restart",   [IR_ASSERT] = "assert",
    };
    return names[kind];
}

static void print_string(FILE *stream, const char *text) {
    fputc('"', stream);
    for (const unsigned char *c = (const unsigned char *)text; c && *c; c++) {
        fprintf(stream, *c < ' ' || *c == '"' || *c == '\\' ? "\\x%02x" : "%c", *c);
    }
    fputc('"', stream);
}

static void print_scalar(FILE *stream, const IrType *type, Scalar scalar) {
    if (type->kind == IR_TYPE_BOOL) {
        fputs(scalar.integer ? "true" : "false", stream);
    } else if (type->kind == IR_TYPE_FLOAT) {
        fprintf(stream, type->bits == 32 ? "%#.9g" : "%#.17g", scalar.real);
    } else if (type->kind == IR_TYPE_STRING) {
        print_string(stream, scalar.text);
    } else if ((uint64_t)scalar.integer < type->constructors.count) {
        fputs(type->constructors.items[scalar.integer], stream);
    } else if (type->is_signed) {
        fprintf(stream, "%" PRId64, scalar.integer);
    } else {
        fprintf(stream, "%" PRIu64, (uint64_t)scalar.integer);
    }
}

static void print_reference(FILE *stream, const IrValue *value) {
    if (!value) {
        fputs("?", stream);
    } else if (value->kind == IR_CONSTANT) {
        print_scalar(stream, value->type, value->scalar);
    } else if (value->kind == IR_NIL || value->kind == IR_UNDEFINED) {
        fputs(ir_kind_name(value->kind), stream);
    } else {
        fprintf(stream, "%%%u", value->id);
    }
}

static void print_details(FILE *stream, const IrValue *value) {
    switch (value->kind) {
    case IR_INPUT:
    case IR_EXTRACT:
    case IR_INSERT:
    case IR_RESULT:
    case IR_ASSERT:
        fprintf(stream, "[%u]", value->index);
        break;
    case IR_SLICE:
        fprintf(stream, "[from %u by %d]", value->index, value->stride);
        break;
    case IR_LOOP:
        fprintf(stream, "[%u times, %u carried] %s", value->iterations, value->accumulators,
                value->callee->name);
        break;
    case IR_CALL:
        fprintf(stream, " %s", value->callee->name);
        break;
    case IR_RESTART:
        fprintf(stream, " #%u%s", value->domain->id, value->is_deferred ? " deferred" : "");
        break;
    case IR_CONSTANT:
    case IR_NIL:
    case IR_UNDEFINED:
    case IR_SAMPLE:
    case IR_OPERATOR:
    case IR_SELECT:
    case IR_MERGE:
    case IR_SEQUENCE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_INDEX:
    case IR_UPDATE:
    case IR_CONCAT:
    case IR_REGISTER:
        break;
    }
}

static void print_value(FILE *stream, Arena *scratch, const IrValue *value) {
    fprintf(stream, "  %%%u", value->id);
    if (value->type->kind != IR_TYPE_NONE) {
        fprintf(stream, ": %s", ir_type_text(scratch, value->type));
    }
    bool is_operator = value->kind == IR_OPERATOR;
    fprintf(stream, " = %s",
            is_operator ? operator_info(value->op)->name : ir_kind_name(value->kind));
    print_details(stream, value);
    for (uint32_t i = 0; i < value->operand_count; i++) {
        fputs(i == 0 ? " " : ", ", stream);
        print_reference(stream, value->operands[i]);
    }
    if (value->clock->parent) {
        fprintf(stream, " on @%u", value->clock->id);
    }
    if ((value->kind == IR_REGISTER || ir_is_call(value)) && value->domain->parent) {
        fprintf(stream, " in #%u", value->domain->id);
    }
    if (value->name) {
        fprintf(stream, "  -- %s", value->name);
    }
    fputc('\n', stream);
}

static void print_ports(FILE *stream, Arena *scratch, IrVariables ports) {
    fputc('(', stream);
    FOR_EACH (port, ports) {
        fprintf(stream, "%s%s: %s", port_index > 0 ? ", " : "", port.name ? port.name : "_",
                ir_type_text(scratch, port.value->type));
        if (port.clock && port.clock->parent) {
            fprintf(stream, " on @%u", port.clock->id);
        }
    }
    fputc(')', stream);
}

static void print_trees(FILE *stream, const IrNode *node) {
    FOR_EACH (clock, node->clocks) {
        if (clock->parent) {
            fprintf(stream, "  clock @%u = @%u when ", clock->id, clock->parent->id);
            print_reference(stream, clock->selector);
            fputs(" is ", stream);
            print_scalar(stream, clock->selector->type, (Scalar){.integer = clock->when});
            fputc('\n', stream);
        }
    }
    FOR_EACH (domain, node->domains) {
        if (domain->parent) {
            fprintf(stream, "  domain #%u in #%u\n", domain->id, domain->parent->id);
        }
    }
}

static void print_body(FILE *stream, Arena *scratch, const IrNode *node) {
    fputs(" {\n", stream);
    print_trees(stream, node);
    FOR_EACH (value, node->values) {
        if (value->kind != IR_CONSTANT && value->kind != IR_NIL && value->kind != IR_UNDEFINED) {
            print_value(stream, scratch, value);
        }
    }
    fputs("  return", stream);
    FOR_EACH (output, node->outputs) {
        fputs(output_index == 0 ? " " : ", ", stream);
        print_reference(stream, output.value);
    }
    fputs("\n}", stream);
}

static void print_node(FILE *stream, const IrNode *node) {
    static const char *const linkages[] = {
        [IR_DEFINED] = "node",
        [IR_EXTERN_FUNCTION] = "extern function",
        [IR_EXTERN_NODE] = "extern node",
        [IR_EXTERN_CONSTANT] = "extern constant",
        [IR_LIBRARY_FUNCTION] = "library function",
        [IR_RECURSION] = "recursion",
    };
    Arena *scratch = arena_create();
    fprintf(stream, "%s%s %s", node->is_unsafe ? "unsafe " : "", linkages[node->linkage],
            node->name);
    print_ports(stream, scratch, node->inputs);
    fputs(" returns ", stream);
    print_ports(stream, scratch, node->outputs);
    if (node->linkage == IR_DEFINED) {
        print_body(stream, scratch, node);
    }
    fputc('\n', stream);
    arena_destroy(scratch);
}

void ir_print_program(FILE *stream, const IrProgram *program) {
    FOR_EACH (node, program->nodes) {
        fputs(node_index > 0 ? "\n" : "", stream);
        print_node(stream, node);
    }
}
