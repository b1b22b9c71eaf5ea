// Forwards each reader of a slice, a cell or a field to where that part is defined, through
// whatever only moves parts about:
//
//     t = concat(low, high);  high = g(t[0..h-1])      becomes      high = g(low)
//
// For each value on the way it makes a *piece*: a sample that stands for just that section of the
// value. Pieces keep the clocks and the user's names.
#include "ir/cycles/scc.h"

#include <sys/param.h>

enum {
    DEPTH_LIMIT = 200 // of the recursion; what lies deeper is left to the other steps
};

typedef struct {
    const Scc *scc;
    size_t first_new;   // the id of the first value made for this SCC
    BytesMap pieces;    // by value and section
    PointerMap visited; // the readers that have been started
    PointerMap done;    // and finished
    unsigned depth;
    bool has_changed;
} Forwarder;

static IrValue *piece_of(Forwarder *forwarder, IrValue *whole, ArraySection section);

static bool is_reader(const IrValue *value) {
    return value->kind == IR_SLICE || value->kind == IR_EXTRACT;
}

static ArraySection section_of(const IrValue *reader) {
    return reader->kind == IR_SLICE
               ? (ArraySection){reader->index, reader->stride, reader->type->length}
               : (ArraySection){reader->index, 1, 0};
}

static bool section_has(ArraySection section, uint32_t cell) {
    int64_t distance = (int64_t)cell - section.first;
    int64_t index = distance / section.stride;
    return distance % section.stride == 0 && index >= 0 && (index == 0 || index < section.length);
}

// Whether the section can be taken from the operands instead. For an insertion, it must not be a
// slice that holds the new cell.
static bool is_transparent(const IrValue *whole, ArraySection section) {
    if (whole->kind == IR_INSERT) {
        return section.length == 0 || !section_has(section, whole->index);
    }
    return ir_has_trait(whole, IR_MOVES_PARTS) && !ir_has_trait(whole, IR_IS_DYNAMIC);
}

static void forward_reader(Forwarder *forwarder, IrValue *reader);

// Whether the search may look into the operands of `whole`. Meeting a reader that is still being
// forwarded means a recurrence, which forwarding would unroll for ever, so that reader is marked
// opaque for good.
static bool can_enter(Forwarder *forwarder, IrValue *whole, ArraySection section) {
    CycleRemover *remover = forwarder->scc->remover;
    bool is_in_scc = scc_has(forwarder->scc, whole);
    if (!is_in_scc && whole->id < forwarder->first_new) {
        return false;
    }
    bool is_stuck = forwarder->depth >= DEPTH_LIMIT;
    if (!is_stuck && is_in_scc && is_reader(whole)) {
        forward_reader(forwarder, whole);
        is_stuck = !pointer_map_get(&forwarder->done, whole);
    }
    if (is_stuck) {
        pointer_map_put(remover->arena, &remover->opaque, whole, whole);
    }
    bool is_unfinished = whole->kind == IR_SAMPLE && !whole->operands[0];
    return !is_unfinished && !pointer_map_get(&remover->opaque, whole) &&
           is_transparent(whole, section);
}

static void forward_reader(Forwarder *forwarder, IrValue *reader) {
    Arena *scratch = forwarder->scc->scratch;
    if (pointer_map_get(&forwarder->visited, reader)) {
        return;
    }
    pointer_map_put(scratch, &forwarder->visited, reader, reader);
    forwarder->depth++;
    if (can_enter(forwarder, reader->operands[0], section_of(reader))) {
        IrValue *piece = piece_of(forwarder, reader->operands[0], section_of(reader));
        ir_replace(forwarder->scc->node, reader, piece);
        forwarder->has_changed = true;
    }
    forwarder->depth--;
    pointer_map_put(scratch, &forwarder->done, reader, reader);
}

// The section is cut into a run of cells from each operand that it touches, in its own direction.
static IrValue *piece_of_concat(Forwarder *forwarder, IrPlace place, IrValue *whole,
                                ArraySection section) {
    bool is_backwards = section.stride < 0;
    uint32_t taken = 0;
    uint32_t passed = 0;
    IrValues runs = {0};
    for (uint32_t i = 0; taken < section.length; i++) {
        IrValue *run = whole->operands[is_backwards ? whole->operand_count - 1 - i : i];
        uint32_t length = run->type->length;
        uint32_t start = is_backwards ? whole->type->length - passed - length : passed;
        uint32_t first = array_section_cell(section, taken) - start;
        passed += length;
        if (first >= length) { // also for a cell before this operand, since `first` then wraps
            continue;
        }
        uint32_t room = is_backwards ? first : length - 1 - first;
        uint32_t count = 1 + (room / (uint32_t)abs(section.stride));
        count = MIN(count, section.length - taken);
        taken += count;
        ArraySection inner = {first, section.stride, count};
        PUSH(forwarder->scc->scratch, runs, piece_of(forwarder, run, inner));
    }
    return runs.count == 1 ? AT(runs, 0) : ir_concat(place, runs.items, (uint32_t)runs.count);
}

// Defines a section of a transparent value in terms of its operands.
static IrValue *look_inside(Forwarder *forwarder, IrValue *whole, ArraySection section,
                            const IrType *type) {
    IrPlace place = ir_place_of(forwarder->scc->node, whole);
    if (whole->kind == IR_CONCAT && section.length > 0) {
        return piece_of_concat(forwarder, place, whole, section);
    }
    IrPart source = ir_part_source(whole, section.first);
    if (!source.value) { // a choice or a sequence: the same, of that section of each alternative
        IrValue *piece = ir_value_like(place, whole, type);
        for (uint32_t i = 1; i < piece->operand_count; i++) {
            piece->operands[i] = piece_of(forwarder, whole->operands[i], section);
        }
        return piece;
    }
    if (!source.is_whole) {
        section.first = source.index;
        section.stride *= whole->kind == IR_SLICE ? whole->stride : 1;
        return piece_of(forwarder, source.value, section);
    }
    if (section.length == 0) {
        return source.value;
    }
    if (whole->kind == IR_REPEAT) {
        return ir_repeat(place, source.value, section.length);
    }
    IrValue *piece = ir_value(place, IR_BUILD, type, section.length);
    for (uint32_t i = 0; i < section.length; i++) {
        piece->operands[i] = whole->operands[array_section_cell(section, i)];
    }
    return piece;
}

// The piece is on the clock of the whole, since that may be the arm of a merge. It is recorded
// before it is defined, so a search that comes back to it stops there.
static IrValue *piece_of(Forwarder *forwarder, IrValue *whole, ArraySection section) {
    const Scc *scc = forwarder->scc;
    section.stride = section.length > 1 ? section.stride : 1;
    if (section.length > 0 && section.length == whole->type->length && section.stride == 1) {
        return whole;
    }
    uint32_t key[] = {whole->id, section.first, (uint32_t)section.stride, section.length};
    bool may_enter = can_enter(forwarder, whole, section);
    IrValue *piece = bytes_map_get(&forwarder->pieces, key, sizeof key);
    if (piece) {
        return piece;
    }
    IrPlace place = ir_place_of(scc->node, whole);
    if (!may_enter) {
        return section.length == 0
                   ? ir_extract(place, whole, section.first)
                   : ir_slice(place, whole, section.first, section.stride, section.length);
    }
    const IrType *type = ir_type_part(whole->type, section.first);
    if (section.length > 0) {
        type = ir_type_array(&scc->node->program->types, type, section.length);
    }
    piece = ir_value(place, IR_SAMPLE, type, 1);
    scc_name_piece(scc, piece, whole, section);
    bytes_map_put(scc->scratch, &forwarder->pieces, key, sizeof key, piece);
    forwarder->depth++;
    piece->operands[0] = look_inside(forwarder, whole, section, type);
    forwarder->depth--;
    return piece;
}

bool scc_forward_parts(const Scc *scc) {
    Forwarder forwarder = {.scc = scc, .first_new = scc->node->values.count};
    FOR_EACH (value, scc->values) {
        if (!scc_can_grow(scc, 0)) {
            return true;
        }
        if (is_reader(value)) {
            forward_reader(&forwarder, value);
        }
    }
    return forwarder.has_changed;
}
