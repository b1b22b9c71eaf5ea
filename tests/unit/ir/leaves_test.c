// The names, offsets and guards of the leaves of one value that has every sort of part.
#include "ir/leaves.h"
#include "support/text.h"

#include <criterion/criterion.h>
#include <inttypes.h>

#define LIST(Vector, ...)                                                                          \
    (Vector) {                                                                                     \
        .items = (__VA_ARGS__), .count = COUNT_OF((__VA_ARGS__))                                   \
    }

// A record of an array and a signal, whose value is a variant `None | Some of int16 | Tick of ()`.
static const IrType *example_type(IrTypes *types) {
    const IrType *number = ir_type_integer(types, 16, true);
    const IrType *unit = ir_type_record(types, NULL, IR_FLAVOUR_UNIT, (IrFields){0});
    const char *constructors[] = {"None", "Some", "Tick"};
    IrField variant[] = {{"tag", ir_type_enum(types, "e", LIST(Strings, constructors)), 0},
                         {"Some", number, 0},
                         {"Tick", unit, 0}};
    IrField signal[] = {
        {"present", ir_type_bool(types), 0},
        {"value", ir_type_record(types, "v", IR_FLAVOUR_VARIANT, LIST(IrFields, variant)), 0}};
    IrField record[] = {
        {"a", ir_type_array(types, number, 2), 0},
        {"s", ir_type_record(types, NULL, IR_FLAVOUR_SIGNAL, LIST(IrFields, signal)), 0}};
    return ir_type_record(types, "r", IR_FLAVOUR_PLAIN, LIST(IrFields, record));
}

// `name@offset`, then ` offset=value` for each guard from the innermost.
static const char *describe(Arena *arena, IrLeaves leaves) {
    TextBuilder text = {.arena = arena};
    FOR_EACH (leaf, leaves) {
        text_append(&text, "%s@%" PRIu64, leaf.name, leaf.offset);
        for (const IrGuard *guard = leaf.guard; guard; guard = guard->outer) {
            text_append(&text, " %zu=%" PRIu64, guard->offset, guard->value);
        }
        text_append(&text, "%s; ", leaf.has_range ? " ranged" : "");
    }
    return text_finish(&text);
}

Test(leaves, stored_ones_include_flags_but_not_units) {
    IrTypes types = {.arena = arena_create()};
    const IrType *type = example_type(&types);
    IrLeaves leaves = ir_stored_leaves(types.arena, (IrLeaf){.type = type, .name = "x"});
    cr_assert_eq(leaves.count, type->scalar_count);
    cr_assert_str_eq(describe(types.arena, leaves),
                     "x.a[0]@0; x.a[1]@2; ?x.s@4; x.s@6 4=1; x.s.Some@8 6=1 4=1; ");
    arena_destroy(types.arena);
}

Test(leaves, visible_ones_have_the_clock_and_the_ranges_of_their_variable) {
    IrTypes types = {.arena = arena_create()};
    IrLeafRange ranges[] = {{.offset = 2, .low = 0, .high = 9}};
    IrObserved variable = {.name = "x",
                           .type = example_type(&types),
                           .leaf_ranges = LIST(IrLeafRanges, ranges),
                           .offset = 10,
                           .has_presence = true,
                           .presence_offset = 3};
    IrLeaves leaves = {0};
    ir_add_visible_leaves(types.arena, &leaves, &variable, 100);
    cr_assert_str_eq(describe(types.arena, leaves),
                     "x.a[0]@110 3=1; x.a[1]@112 3=1 ranged; x.s@116 114=1 3=1; "
                     "x.s.Some@118 116=1 114=1 3=1; x.s.Tick@120 116=2 114=1 3=1; ");
    arena_destroy(types.arena);
}

Test(leaves, a_path_holds_its_parts_and_no_longer_name) {
    cr_assert(ir_leaf_is_within("r.x[1]", "r") && ir_leaf_is_within("r.x[1]", "r.x"));
    cr_assert(ir_leaf_is_within("r", "r"));
    cr_assert_not(ir_leaf_is_within("rx", "r") || ir_leaf_is_within("r", "r.x"));
}
