// Helpers for the transformations: the limit on growth, the bodies of new loops, and the parts of
// aggregates, with the names that an error would call them by.
#include "ir/cycles/scc.h"

#include "support/text.h"

#include <string.h>

// The user's array that a value is a section of.
typedef struct {
    const char *array;
    ArraySection section;
} Label;

bool scc_has(const Scc *scc, const IrValue *value) {
    return value->id < scc->known && scc->component_of[value->id] == scc->component;
}

const IrValue *scc_representative(const Scc *scc) {
    FOR_EACH (value, scc->values) {
        if (value->name) {
            return value;
        }
    }
    return AT(scc->values, 0);
}

IrNode *scc_new_body(const Scc *scc, const char *role, Span span) {
    IrProgram *program = scc->node->program;
    const char *name =
        text_format(program->arena, "%s.%s%zu", scc->node->name, role, program->nodes.count);
    return ir_node_create(program, name, span);
}

// Callees come before their callers, so the body goes before the root if that is listed already.
void scc_add_body(const Scc *scc, IrNode *body) {
    IrProgram *program = body->program;
    size_t count = program->nodes.count;
    ir_add_node(body);
    if (count > 0 && program->nodes.items[count - 1] == scc->remover->root) {
        program->nodes.items[count] = program->nodes.items[count - 1];
        program->nodes.items[count - 1] = body;
    }
}

bool scc_can_grow(const Scc *scc, uint64_t count) {
    CycleRemover *remover = scc->remover;
    if (scc->node->values.count + remover->pending_values + count <= IR_SPLIT_VALUE_LIMIT) {
        return true;
    }
    remover->error.too_large = scc_representative(scc);
    return false;
}

uint32_t array_section_cell(ArraySection section, uint32_t index) {
    return section.first + (index * (uint32_t)section.stride);
}

// A value named like `a[1..3]` is a slice on the left of an equation, and gets no label. Its cells
// are only ever read through the whole array, which names them properly.
static Label label_of(const CycleRemover *remover, const IrValue *value) {
    const Label *label = pointer_map_get(&remover->labels, value);
    if (label) {
        return *label;
    }
    bool is_whole = value->name && !strstr(value->name, "..");
    return (Label){is_whole ? value->name : NULL, {0, 1, value->type->length}};
}

const char *scc_part_name(const Scc *scc, const IrValue *whole, uint32_t index) {
    Arena *arena = scc->node->program->arena;
    Label label = label_of(scc->remover, whole);
    if (!label.array) {
        return NULL;
    }
    if (whole->type->kind == IR_TYPE_ARRAY) {
        return text_format(arena, "%s[%u]", label.array, array_section_cell(label.section, index));
    }
    return text_format(arena, "%s.%s", label.array, whole->type->fields.items[index].name);
}

void scc_name_piece(const Scc *scc, IrValue *piece, const IrValue *whole, ArraySection section) {
    if (section.length == 0) {
        piece->name = scc_part_name(scc, whole, section.first);
        return;
    }
    Label outer = label_of(scc->remover, whole);
    if (!outer.array) {
        return;
    }
    ArraySection cells = {array_section_cell(outer.section, section.first),
                          outer.section.stride * section.stride, section.length};
    Label *label = MAKE(scc->remover->arena, Label, outer.array, cells);
    pointer_map_put(scc->remover->arena, &scc->remover->labels, piece, label);
    piece->name = text_format(scc->node->program->arena, "%s[%u..%u]", outer.array, cells.first,
                              array_section_cell(cells, cells.length - 1));
}
