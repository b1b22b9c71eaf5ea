// Gives each aggregate a location, by copy coalescing.
//
// A use that would copy an aggregate gives it a *hint*: the place that it is copied to. That is a
// register, an output, a merge, a part of a larger aggregate, or an updated version of itself. The
// aggregate takes the hint unless it interferes with what is there, and the copy then vanishes.
// Otherwise it gets a temporary. Going backwards through the step, each use has its location before
// its operands ask for it, so whole chains end up in the same bytes:
//
//     t = zeros fby u;  u = t[i := x]      u takes t's register, so one cell is written in place
//
// Last, large temporaries whose live ranges are disjoint share stack slots, by linear scan.
#include "ir/schedule/storage.h"

#include <sys/param.h>

enum {
    // LLVM turns a smaller temporary into scalars, which sharing it would hinder.
    SMALLEST_SHARED_SIZE = 65
};

typedef struct {
    IrLocation location;
    // A register or an output is written only in some steps, and must be left alone in the others.
    IrRegion *confined_to;
} Hint;

static uint32_t live_start(const StorageAllocator *allocator, const IrValue *value) {
    return AT(allocator->ranges[value->id].writes, 0);
}

static uint32_t live_end(const StorageAllocator *allocator, const IrValue *value) {
    const LiveRange *range = &allocator->ranges[value->id];
    uint32_t written = LAST(range->writes);
    uint32_t read = range->uses.count > 0 ? LAST(range->uses).position : 0;
    return MAX(read, written);
}

// The lowest index that a search from the end of a list reaches.
static size_t search_limit(size_t count) {
    return count > STORAGE_SEARCH_LIMIT ? count - STORAGE_SEARCH_LIMIT : 0;
}

// Both must lie in the same area.
static bool interfere(const StorageAllocator *allocator, const IrValue *left,
                      const IrValue *right) {
    uint64_t left_start = storage_location(allocator, left).offset;
    uint64_t right_start = storage_location(allocator, right).offset;
    bool overlap =
        left_start < right_start + right->type->size && right_start < left_start + left->type->size;
    return overlap &&
           (storage_clobbers(allocator, left, right) || storage_clobbers(allocator, right, left));
}

// Occupants are added going backwards through the step, so the search starts from the last one. It
// stops once all those that remain start after the value is dead.
static bool fits_occupants(const StorageAllocator *allocator, const IrValue *value,
                           const StorageArea *area) {
    uint32_t end = live_end(allocator, value);
    for (size_t i = area->occupants.count; i-- > 0;) {
        StorageOccupant other = area->occupants.items[i];
        if (other.earliest_start > end) {
            break;
        }
        if (i < search_limit(area->occupants.count) || interfere(allocator, value, other.value)) {
            return false;
        }
    }
    return true;
}

// The value must be written after the register is read, and be dead before a restart resets the
// register. Nor may it overwrite the old contents while those are still read in place.
static bool fits_register(const StorageAllocator *allocator, const IrValue *value,
                          const IrValue *reg) {
    return live_start(allocator, value) > live_start(allocator, reg) &&
           live_end(allocator, value) < allocator->restarted_at[reg->domain->id] &&
           (allocator->facts[reg->id].needs_copy || !storage_clobbers(allocator, value, reg));
}

// The C interface promises that outputs are never read, and a callee's output may lie in the main
// node's. So a value may be put in an output only if its one use is a copy to there. The caller
// exempts the output of an accumulator.
static bool is_never_read_back(const StorageAllocator *allocator, const IrValue *value) {
    const LiveRange *range = &allocator->ranges[value->id];
    IrStatement user = AT(allocator->order, AT(range->uses, 0).position)->statement;
    bool is_argument = user.kind == IR_STATEMENT_COMPUTE && ir_is_call(user.value);
    const IrValue *loop = ir_producing_loop(value);
    bool accumulates = loop && value->index < loop->accumulators;
    return range->uses.count == 1 && !is_argument && !accumulates;
}

// Returns whether the value can take the hint. The tests of interference read the value's location,
// so that is set first; after a failure the caller must set another.
static bool try_hint(const StorageAllocator *allocator, const IrValue *value, Hint hint) {
    IrLocation location = hint.location;
    allocator->facts[value->id].location = location;
    allocator->confined_to[value->id] = hint.confined_to;
    FOR_EACH (position, allocator->ranges[value->id].writes) {
        IrRegion *region = allocator->order.items[position]->region;
        if (hint.confined_to && region_common(region, hint.confined_to) != hint.confined_to) {
            return false;
        }
    }
    if (location.kind == IR_LOCATION_REGISTER && !fits_register(allocator, value, location.root)) {
        return false;
    }
    if (location.kind == IR_LOCATION_OUTPUT && location.output >= allocator->accumulators &&
        !is_never_read_back(allocator, value)) {
        return false;
    }
    const StorageArea *area = storage_area(allocator, location);
    if (location.kind != IR_LOCATION_TEMPORARY && storage_stores_clobber(allocator, area, value)) {
        return false;
    }
    return !(area->accumulator && storage_clobbers(allocator, value, area->accumulator)) &&
           fits_occupants(allocator, value, area);
}

static Hint hint_inside(const StorageAllocator *allocator, const IrValue *whole, uint64_t offset) {
    Hint hint = {storage_location(allocator, whole), allocator->confined_to[whole->id]};
    hint.location.offset += offset;
    return hint;
}

// The location that would save this use a copy, if there is one.
static Hint hint_of(const StorageAllocator *allocator, AggregateUse use) {
    const Task *task = allocator->order.items[use.position];
    const IrValue *user = task->statement.value;
    if (task->statement.kind == IR_STATEMENT_SHOW) {
        return (Hint){0};
    }
    if (task->statement.kind == IR_STATEMENT_ASSIGN) {
        return hint_inside(allocator, user, 0);
    }
    if (task->statement.kind != IR_STATEMENT_COMPUTE) {
        return (Hint){storage_destination(allocator, task->statement), task->region};
    }
    if (storage_is_assembled(user)) {
        return hint_inside(allocator, user, storage_operand_offset(user, use.operand));
    }
    if (ir_has_trait(user, IR_WRITES_PART) && use.operand == 0) {
        return hint_inside(allocator, user, 0);
    }
    for (size_t i = 0; user->kind == IR_LOOP && i < user->callee->outputs.count; i++) {
        const IrValue *result = allocator->facts[user->id].results[i];
        if (result && storage_loop_can_overwrite(user, use.operand, result)) {
            return hint_inside(allocator, result, 0);
        }
    }
    return (Hint){0};
}

// Tries the hints of that kind, from the last use back. A use through a view gives none.
static bool coalesce(const StorageAllocator *allocator, const IrValue *value, IrLocationKind kind) {
    const LiveRange *range = &allocator->ranges[value->id];
    for (size_t i = range->uses.count; i-- > search_limit(range->uses.count);) {
        AggregateUse use = range->uses.items[i];
        Hint hint = use.through == value ? hint_of(allocator, use) : (Hint){0};
        if (hint.location.kind == kind && try_hint(allocator, value, hint)) {
            return true;
        }
    }
    return false;
}

// Does nothing unless the value has bytes of its own and no location yet.
static void place(const StorageAllocator *allocator, const IrValue *value) {
    IrValueFacts *facts = value ? &allocator->facts[value->id] : NULL;
    if (!facts || ir_has_trait(value, IR_IS_SUPPLIED) || facts->base != value ||
        facts->location.kind != IR_LOCATION_NONE) {
        return;
    }
    // A register comes first, since it saves a copy in each direction.
    if (!coalesce(allocator, value, IR_LOCATION_REGISTER) &&
        !coalesce(allocator, value, IR_LOCATION_OUTPUT) &&
        !coalesce(allocator, value, IR_LOCATION_TEMPORARY)) {
        facts->location = (IrLocation){.kind = IR_LOCATION_TEMPORARY, .root = value};
        allocator->confined_to[value->id] = NULL;
    }
    StorageArea *area = storage_area(allocator, facts->location);
    uint32_t start = live_start(allocator, value);
    if (area->occupants.count > 0 && LAST(area->occupants).earliest_start < start) {
        start = LAST(area->occupants).earliest_start;
    }
    PUSH(allocator->arena, area->occupants, (StorageOccupant){value, start});
    uint32_t end = live_end(allocator, value);
    area->end = MAX(area->end, end);
}

static void place_written_values(const StorageAllocator *allocator, IrStatement statement) {
    if (statement.kind != IR_STATEMENT_COMPUTE && statement.kind != IR_STATEMENT_ASSIGN) {
        return;
    }
    const IrValue *value = statement.value;
    place(allocator, value);
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        place(allocator, allocator->facts[value->id].results[i]);
    }
}

typedef struct {
    const IrValue *leader; // the first temporary in it, which gives it its size
    uint32_t end;          // of the live range of the last
} StackSlot;

typedef VECTOR(StackSlot) StackSlots;

// The smallest slot that is free at the position and can hold the type, if any.
static StackSlot *best_fit(StackSlots slots, const IrType *type, size_t position) {
    StackSlot *best = NULL;
    for (size_t i = slots.count; i-- > search_limit(slots.count);) {
        const IrType *held = slots.items[i].leader->type;
        bool fits = held->size >= type->size && held->alignment >= type->alignment;
        if (fits && slots.items[i].end < position &&
            (!best || held->size < best->leader->type->size)) {
            best = &slots.items[i];
        }
    }
    return best;
}

// Linear scan: each large temporary, in the order in which they start, takes a free slot or a new
// one.
static void share_slots(const StorageAllocator *allocator) {
    IrValues *starting_at = NEW_ARRAY(allocator->arena, IrValues, allocator->order.count);
    FOR_EACH (value, allocator->node->values) {
        const StorageArea *area = &allocator->areas[value->id];
        if (value->kind != IR_REGISTER && area->occupants.count > 0 &&
            value->type->size >= SMALLEST_SHARED_SIZE) {
            PUSH(allocator->arena, starting_at[LAST(area->occupants).earliest_start], value);
        }
    }
    StackSlots slots = {0};
    for (size_t position = 0; position < allocator->order.count; position++) {
        FOR_EACH (value, starting_at[position]) {
            StackSlot *slot = best_fit(slots, value->type, position);
            if (!slot) {
                PUSH(allocator->arena, slots, (StackSlot){.leader = value});
                slot = &LAST(slots);
            }
            slot->end = allocator->areas[value->id].end;
            allocator->facts[value->id].slot_leader = slot->leader;
        }
    }
}

// An accumulator stays in its output from step to step of a loop, as a register does in the state.
static void place_accumulators(const StorageAllocator *allocator) {
    FOR_EACH (value, allocator->node->values) {
        if (ir_chooses_between_inputs(value)) {
            return; // the uses of an input are not all known
        }
    }
    for (uint32_t i = 0; i < allocator->accumulators; i++) {
        const IrValue *input = AT(allocator->node->inputs, i).value;
        if (!ir_type_is_in_memory(input->type)) {
            continue;
        }
        IrLocation *location = &allocator->facts[input->id].location;
        *location = (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = i};
        StorageArea *area = storage_area(allocator, *location);
        if (storage_stores_clobber(allocator, area, input)) {
            *location = (IrLocation){0};
        } else {
            area->accumulator = input;
        }
    }
}

void storage_allocate(const TaskGraph *graph, Tasks order, uint32_t accumulators) {
    Arena *arena = graph->arena;
    const IrNode *node = graph->node;
    StorageAllocator allocator = {
        .arena = arena,
        .node = node,
        .facts = graph->facts,
        .accumulators = accumulators,
        .order = order,
        .ranges = NEW_ARRAY(arena, LiveRange, node->values.count),
        .areas = NEW_ARRAY(arena, StorageArea, node->values.count + node->outputs.count),
        .restarted_at = NEW_ARRAY(arena, uint32_t, node->domains.count),
        .confined_to = NEW_ARRAY(arena, IrRegion *, node->values.count),
    };
    storage_find_live_ranges(&allocator);
    FOR_EACH (value, node->values) {
        IrValueFacts *facts = &graph->facts[value->id];
        if (value->kind == IR_REGISTER && ir_type_is_in_memory(value->type)) {
            IrLocationKind kind = facts->needs_copy ? IR_LOCATION_TEMPORARY : IR_LOCATION_REGISTER;
            facts->location = (IrLocation){.kind = kind, .root = value};
        }
    }
    place_accumulators(&allocator);
    for (size_t position = order.count; position-- > 0;) {
        place_written_values(&allocator, order.items[position]->statement);
    }
    share_slots(&allocator);
}
