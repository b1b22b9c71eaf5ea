// One depth-first walk over a type, which extends the name, the offset and the guards on its way.
#include "ir/leaves.h"

#include "support/text.h"

#include <string.h>

typedef struct {
    Arena *arena;
    IrLeaves *leaves;
    bool wants_stored; // rather than visible
} Walk;

static void add_guard(Arena *arena, IrLeaf *leaf, IrGuard guard) {
    guard.outer = leaf->guard;
    leaf->guard = arena_copy(arena, &guard, sizeof guard);
}

// A field or a cell, still under the name of the whole.
static IrLeaf part_of(IrLeaf whole, uint32_t index) {
    IrLeaf part = whole;
    part.type = ir_type_part(whole.type, index);
    part.offset += ir_type_part_offset(whole.type, index);
    return part;
}

static IrLeaf named_part_of(Arena *arena, IrLeaf whole, uint32_t index) {
    IrLeaf part = part_of(whole, index);
    if (whole.name && whole.type->kind == IR_TYPE_ARRAY) {
        part.name = text_format(arena, "%s[%u]", whole.name, index);
    } else if (whole.name) {
        part.name = text_format(arena, "%s.%s", whole.name, AT(whole.type->fields, index).name);
    }
    return part;
}

static void visit(Walk walk, IrLeaf whole);

static void visit_signal(Walk walk, IrLeaf signal) {
    IrLeaf flag = part_of(signal, 0);
    if (walk.wants_stored) {
        flag.name = signal.name ? text_format(walk.arena, "?%s", signal.name) : NULL;
        visit(walk, flag);
    }
    IrLeaf value = part_of(signal, 1);
    add_guard(walk.arena, &value,
              (IrGuard){IR_GUARD_SIGNAL, flag.offset, sizeof(bool), .value = true});
    visit(walk, value);
}

// The fields after the tag are named after their constructors, and come in the same order.
static void visit_variant(Walk walk, IrLeaf variant) {
    IrLeaf tag = part_of(variant, 0);
    visit(walk, tag);
    IrFields fields = variant.type->fields;
    IrGuard guard = {.kind = IR_GUARD_VARIANT, .offset = tag.offset, .size = tag.type->size};
    for (uint32_t i = 1; i < fields.count; i++) {
        while (!text_equal(AT(tag.type->constructors, guard.value), fields.items[i].name)) {
            guard.value++;
        }
        IrLeaf argument = named_part_of(walk.arena, variant, i);
        add_guard(walk.arena, &argument, guard);
        visit(walk, argument);
    }
}

static void visit(Walk walk, IrLeaf whole) {
    IrFlavour flavour = whole.type->flavour;
    if (!ir_type_is_aggregate(whole.type) || (flavour == IR_FLAVOUR_UNIT && !walk.wants_stored)) {
        PUSH(walk.arena, *walk.leaves, whole);
    } else if (flavour == IR_FLAVOUR_SIGNAL) {
        visit_signal(walk, whole);
    } else if (flavour == IR_FLAVOUR_VARIANT) {
        visit_variant(walk, whole);
    } else {
        for (uint32_t i = 0; i < ir_type_part_count(whole.type); i++) {
            visit(walk, named_part_of(walk.arena, whole, i));
        }
    }
}

IrLeaves ir_stored_leaves(Arena *arena, IrLeaf whole) {
    IrLeaves leaves = {0};
    visit((Walk){arena, &leaves, .wants_stored = true}, whole);
    return leaves;
}

void ir_add_visible_leaves(Arena *arena, IrLeaves *leaves, const IrObserved *variable,
                           uint64_t base) {
    IrLeaf whole = {
        .type = variable->type,
        .name = variable->name,
        .offset = base + variable->offset,
        .has_range = variable->has_range,
        .low = variable->low,
        .high = variable->high,
    };
    if (variable->has_presence) {
        add_guard(
            arena, &whole,
            (IrGuard){IR_GUARD_CLOCK, variable->presence_offset, sizeof(bool), .value = true});
    }
    size_t next = leaves->count;
    visit((Walk){arena, leaves, .wants_stored = false}, whole);
    // The ranges and the leaves both come by rising offset.
    FOR_EACH (range, variable->leaf_ranges) {
        while (AT(*leaves, next).offset != whole.offset + range.offset) {
            next++;
        }
        IrLeaf *leaf = &leaves->items[next];
        leaf->has_range = true;
        leaf->low = range.low;
        leaf->high = range.high;
    }
}

bool ir_leaf_is_within(const char *name, const char *path) {
    return text_starts_with(name, path) && strchr(".[", name[strlen(path)]);
}
