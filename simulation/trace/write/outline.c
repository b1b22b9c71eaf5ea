#include "simulation/trace/write/outline.h"

#include <math.h>

Outline outline_create(Arena *arena, const Column *column) {
    return (Outline){
        .column = column,
        .slots = NEW_ARRAY(arena, OutlineSlot, MOST_SLOTS),
        .steps_per_slot = 1,
    };
}

static void extend(OutlineSlot *slot, const OutlineSlot *later) {
    if (later->seen[SEEN_VALUE]) {
        if (!slot->seen[SEEN_VALUE]) {
            slot->first = slot->low = slot->high = later->first;
        }
        slot->last = later->last;
        slot->low = later->low < slot->low ? later->low : slot->low;
        slot->high = later->high > slot->high ? later->high : slot->high;
    }
    for (size_t kind = 0; kind < SEEN_KINDS; kind++) {
        slot->seen[kind] |= later->seen[kind];
    }
}

static Seen classify(Number value) {
    if (isinf(value)) {
        return value > 0 ? SEEN_PLUS_INFINITY : SEEN_MINUS_INFINITY;
    }
    return isnan(value) ? SEEN_NAN : SEEN_VALUE;
}

static OutlineSlot slot_of_step(const Column *column, Row row) {
    OutlineSlot slot = {0};
    Presence status = column_status(column, row);
    slot.seen[SEEN_NIL] = status == PRESENCE_NIL;
    if (status == PRESENCE_PRESENT) {
        Number value = column->kind == COLUMN_UNIT ? 1 : column_number(column, row);
        slot.first = slot.last = slot.low = slot.high = value;
        slot.seen[classify(value)] = true;
    }
    return slot;
}

static void join_pairs(Outline *outline) {
    outline->slot_count /= 2;
    outline->steps_per_slot *= 2;
    for (size_t i = 0; i < outline->slot_count; i++) {
        outline->slots[i] = outline->slots[2 * i];
        extend(&outline->slots[i], &outline->slots[(2 * i) + 1]);
    }
}

void outline_add(Outline *outline, Row row) {
    if (outline->step_count == outline->slot_count * outline->steps_per_slot) {
        if (outline->slot_count == MOST_SLOTS) {
            join_pairs(outline);
        }
        outline->slots[outline->slot_count++] = (OutlineSlot){0};
    }
    OutlineSlot step = slot_of_step(outline->column, row);
    extend(&outline->slots[outline->slot_count - 1], &step);
    outline->step_count++;
}

OutlineSlot outline_whole(const Outline *outline) {
    OutlineSlot whole = {0};
    for (size_t i = 0; i < outline->slot_count; i++) {
        extend(&whole, &outline->slots[i]);
    }
    return whole;
}
