// Sends each reader of a slice, a cell or a field to where that part is defined, through whatever
// only moves parts about. `t[h..n] = g(t[0..h-1])` then reads the first half of t and not t.
//
// Every value on the way leaves a piece of itself, so that clocks and the user's names survive.
#include "ir/cycles/knot.h"

enum {
    DEPTH_LIMIT = 200 // of the recursion; what lies deeper is left to the other steps
};

typedef struct {
    const Knot *knot;
    size_t first_new;
    BytesMap pieces;    // by value and window
    PointerMap visited; // the readers that have been started
    PointerMap done;    // and finished
    unsigned depth;
    bool has_changed;
} Follower;

static IrValue *piece_of(Follower *follower, IrValue *whole, Window window);

static bool is_reader(const IrValue *value) {
    return value->kind == IR_SLICE || value->kind == IR_EXTRACT;
}

static Window window_of(const IrValue *reader) {
    return reader->kind == IR_SLICE ? (Window){reader->index, reader->stride, reader->type->length}
                                    : (Window){reader->index, 1, 0};
}

static bool window_has(Window window, uint32_t cell) {
    int64_t distance = (int64_t)cell - window.first;
    int64_t index = distance / window.stride;
    return distance % window.stride == 0 && index >= 0 && (index == 0 || index < window.length);
}

static bool is_transparent(const IrValue *whole, Window window) {
    switch (whole->kind) {
    case IR_SAMPLE:
    case IR_SELECT:
    case IR_MERGE:
    case IR_SEQUENCE:
    case IR_BUILD:
    case IR_REPEAT:
    case IR_SLICE:
    case IR_CONCAT:
        return true;
    case IR_INSERT:
        return window.length == 0 || !window_has(window, whole->index);
    default:
        return false;
    }
}

static void follow_reader(Follower *follower, IrValue *reader);

// A reader that is met on its own way is a recurrence, which following would unroll for ever. It
// stays opaque from then on.
static bool can_enter(Follower *follower, IrValue *whole, Window window) {
    Untangler *untangler = follower->knot->untangler;
    bool is_old = knot_has(follower->knot, whole);
    if (!is_old && whole->id < follower->first_new) {
        return false;
    }
    bool is_stuck = follower->depth >= DEPTH_LIMIT;
    if (!is_stuck && is_old && is_reader(whole)) {
        follow_reader(follower, whole);
        is_stuck = !pointer_map_get(&follower->done, whole);
    }
    if (is_stuck) {
        pointer_map_put(untangler->arena, &untangler->opaque, whole, whole);
    }
    bool is_unfinished = whole->kind == IR_SAMPLE && !whole->operands[0];
    return !is_unfinished && !pointer_map_get(&untangler->opaque, whole) &&
           is_transparent(whole, window);
}

static void follow_reader(Follower *follower, IrValue *reader) {
    Arena *scratch = follower->knot->scratch;
    if (pointer_map_get(&follower->visited, reader)) {
        return;
    }
    pointer_map_put(scratch, &follower->visited, reader, reader);
    follower->depth++;
    if (can_enter(follower, reader->operands[0], window_of(reader))) {
        IrValue *piece = piece_of(follower, reader->operands[0], window_of(reader));
        ir_become(follower->knot->node, reader, IR_SAMPLE, &piece, 1);
        follower->has_changed = true;
    }
    follower->depth--;
    pointer_map_put(scratch, &follower->done, reader, reader);
}

static IrValue *piece_of_concat(Follower *follower, IrPlace place, IrValue *whole, Window window) {
    bool is_backwards = window.stride < 0;
    uint32_t wanted = window.length > 0 ? window.length : 1;
    uint32_t taken = 0;
    uint32_t passed = 0;
    IrValues runs = {0};
    for (uint32_t i = 0; taken < wanted; i++) {
        IrValue *run = whole->operands[is_backwards ? whole->operand_count - 1 - i : i];
        uint32_t length = run->type->length;
        uint32_t start = is_backwards ? whole->type->length - passed - length : passed;
        uint32_t first = window_cell(window, taken) - start;
        passed += length;
        if (first >= length) {
            continue;
        }
        uint32_t room = is_backwards ? first : length - 1 - first;
        uint32_t count = 1 + (room / (uint32_t)abs(window.stride));
        count = count < wanted - taken ? count : wanted - taken;
        taken += count;
        Window inner = {first, window.stride, window.length > 0 ? count : 0};
        PUSH(follower->knot->scratch, runs, piece_of(follower, run, inner));
    }
    return runs.count == 1 ? AT(runs, 0) : ir_concat(place, runs.items, (uint32_t)runs.count);
}

static IrValue *piece_of_build(IrPlace place, IrValue *whole, Window window, const IrType *type) {
    if (window.length == 0) {
        return whole->operands[window.first];
    }
    IrValue *piece = ir_value(place, IR_BUILD, type, window.length);
    for (uint32_t i = 0; i < window.length; i++) {
        piece->operands[i] = whole->operands[window_cell(window, i)];
    }
    return piece;
}

static IrValue *look_inside(Follower *follower, IrValue *whole, Window window, const IrType *type) {
    IrPlace place = ir_place_of(follower->knot->node, whole);
    IrValue *const *operands = whole->operands;
    switch (whole->kind) {
    case IR_SAMPLE:
        return piece_of(follower, operands[0], window);
    case IR_BUILD:
        return piece_of_build(place, whole, window, type);
    case IR_REPEAT:
        return window.length == 0 ? operands[0] : ir_repeat(place, operands[0], window.length);
    case IR_INSERT:
        return window_has(window, whole->index) ? operands[1]
                                                : piece_of(follower, operands[0], window);
    case IR_SLICE:
        window.first = ir_slice_cell(whole, window.first);
        window.stride *= whole->stride;
        return piece_of(follower, operands[0], window);
    case IR_CONCAT:
        return piece_of_concat(follower, place, whole, window);
    default:
        break;
    }
    IrValue *choice = ir_value_of(place, whole->kind, type, operands, whole->operand_count);
    for (uint32_t i = 1; i < choice->operand_count; i++) {
        choice->operands[i] = piece_of(follower, operands[i], window);
    }
    return choice;
}

// On the clock of the whole, since that may be the arm of a merge.
static IrValue *piece_of(Follower *follower, IrValue *whole, Window window) {
    const Knot *knot = follower->knot;
    window.stride = window.length > 1 ? window.stride : 1;
    if (window.length > 0 && window.length == whole->type->length && window.stride == 1) {
        return whole;
    }
    uint32_t key[] = {whole->id, window.first, (uint32_t)window.stride, window.length};
    bool is_open = can_enter(follower, whole, window);
    IrValue *piece = bytes_map_get(&follower->pieces, key, sizeof key);
    if (piece) {
        return piece;
    }
    IrPlace place = ir_place_of(knot->node, whole);
    if (!is_open) {
        return window.length == 0
                   ? ir_extract(place, whole, window.first)
                   : ir_slice(place, whole, window.first, window.stride, window.length);
    }
    const IrType *type = ir_type_part(whole->type, window.first);
    if (window.length > 0) {
        type = ir_type_array(&knot->node->program->types, type, window.length);
    }
    piece = ir_value(place, IR_SAMPLE, type, 1);
    name_piece(knot->untangler, piece, whole, window);
    bytes_map_put(knot->scratch, &follower->pieces, key, sizeof key, piece);
    follower->depth++;
    piece->operands[0] = look_inside(follower, whole, window, type);
    follower->depth--;
    return piece;
}

bool follow_parts(const Knot *knot) {
    Follower follower = {.knot = knot, .first_new = knot->node->values.count};
    FOR_EACH (value, knot->values) {
        if (!knot_can_grow(knot, 0)) {
            return true;
        }
        if (is_reader(value)) {
            follow_reader(&follower, value);
        }
    }
    return follower.has_changed;
}
