#include "ir/cycles/knot.h"

#include "support/text.h"

#include <string.h>

typedef struct {
    const char *array;
    Window window;
} Label;

bool knot_has(const Knot *knot, const IrValue *value) {
    return value->id < knot->known && knot->component_of[value->id] == knot->component;
}

IrValues knot_results(const Knot *knot, const IrValue *loop) {
    const IrValues *results = pointer_map_get(knot->results, loop);
    return results ? *results : (IrValues){0};
}

IrNode *knot_new_body(const Knot *knot, const char *role, Span span) {
    IrProgram *program = knot->node->program;
    const char *name =
        text_format(program->arena, "%s.%s%zu", knot->node->name, role, program->nodes.count);
    return ir_node_create(program, name, span);
}

void knot_adopt(const Knot *knot, IrNode *body) {
    IrProgram *program = body->program;
    size_t count = program->nodes.count;
    ir_summarise_node(body);
    PUSH(program->arena, program->nodes, body);
    if (count > 0 && program->nodes.items[count - 1] == knot->untangler->root) {
        program->nodes.items[count] = program->nodes.items[count - 1];
        program->nodes.items[count - 1] = body;
    }
}

bool knot_can_grow(const Knot *knot, uint64_t count) {
    Untangler *untangler = knot->untangler;
    if (knot->node->values.count + untangler->promised + count <= IR_SPLIT_VALUE_LIMIT) {
        return true;
    }
    untangler->failure.too_large = AT(knot->values, 0);
    FOR_EACH (value, knot->values) {
        if (value->name) {
            untangler->failure.too_large = value;
            break;
        }
    }
    return false;
}

uint32_t window_cell(Window window, uint32_t index) {
    return window.first + (index * (uint32_t)window.stride);
}

// A slice on the left of an equation is named as it was written. Its cells get no names: they are
// only ever read through the whole array, which gives them better ones.
static Label label_of(const Untangler *untangler, const IrValue *value) {
    const Label *label = pointer_map_get(&untangler->labels, value);
    if (label) {
        return *label;
    }
    bool is_whole = value->name && !strstr(value->name, "..");
    return (Label){is_whole ? value->name : NULL, {0, 1, value->type->length}};
}

const char *part_name(const Untangler *untangler, const IrValue *whole, uint32_t index) {
    Arena *arena = untangler->node->program->arena;
    Label label = label_of(untangler, whole);
    if (!label.array) {
        return NULL;
    }
    if (whole->type->kind == IR_TYPE_ARRAY) {
        return text_format(arena, "%s[%u]", label.array, window_cell(label.window, index));
    }
    return text_format(arena, "%s.%s", label.array, whole->type->fields.items[index].name);
}

void name_piece(Untangler *untangler, IrValue *piece, const IrValue *whole, Window window) {
    if (window.length == 0) {
        piece->name = part_name(untangler, whole, window.first);
        return;
    }
    Label outer = label_of(untangler, whole);
    if (!outer.array) {
        return;
    }
    Window cells = {window_cell(outer.window, window.first), outer.window.stride * window.stride,
                    window.length};
    Label *label = NEW(untangler->arena, Label);
    *label = (Label){outer.array, cells};
    pointer_map_put(untangler->arena, &untangler->labels, piece, label);
    piece->name = text_format(untangler->node->program->arena, "%s[%u..%u]", outer.array,
                              cells.first, window_cell(cells, cells.length - 1));
}
