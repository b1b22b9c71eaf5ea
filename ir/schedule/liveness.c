// The live ranges of aggregates, and the test of interference between them.
//
// A live range is a list of writes and a list of uses rather than an interval, because the order is
// flat but the step has branches: a write in one arm does no harm to a value that is only read in
// another. Two aggregates also do not interfere where one is written by the task that reads the
// other for the last time, if that task can work in place:
//
//     b = a[i := x]      b may share the bytes of a, if a is not read later
//     b = reverse(a)     it may not, since the call would read cells that it has overwritten
#include "ir/schedule/storage.h"

#include <sys/param.h>

IrLocation storage_location(const StorageAllocator *allocator, const IrValue *value) {
    return allocator->facts[allocator->facts[value->id].origin->id].location;
}

IrLocation storage_destination(const StorageAllocator *allocator, IrStatement statement) {
    if (statement.kind == IR_STATEMENT_OUTPUT) {
        return (IrLocation){.kind = IR_LOCATION_OUTPUT, .output = statement.index};
    }
    if (statement.kind == IR_STATEMENT_UPDATE) {
        return (IrLocation){.kind = IR_LOCATION_REGISTER, .root = statement.value};
    }
    return storage_location(allocator, statement.value);
}

StorageArea *storage_area(const StorageAllocator *allocator, IrLocation location) {
    if (location.kind == IR_LOCATION_OUTPUT) {
        return &allocator->areas[allocator->node->values.count + location.output];
    }
    return &allocator->areas[location.root->id];
}

static const IrValue *base_of(const StorageAllocator *allocator, const IrValue *value) {
    return allocator->facts[allocator->facts[value->id].origin->id].base;
}

static void note_use(const StorageAllocator *allocator, uint32_t position, const IrValue *used,
                     uint32_t operand) {
    const IrValue *base = base_of(allocator, used);
    if (base) {
        AggregateUse use = {position, operand, allocator->facts[used->id].origin};
        PUSH(allocator->arena, allocator->ranges[base->id].uses, use);
    }
}

static void note_write(const StorageAllocator *allocator, uint32_t position, const IrValue *value) {
    if (value && ir_type_is_in_memory(value->type)) {
        allocator->facts[value->id].base = value;
        if (!ir_has_trait(value, IR_IS_SUPPLIED)) {
            PUSH(allocator->arena, allocator->ranges[value->id].writes, position);
        }
    }
}

static void note_computation(const StorageAllocator *allocator, uint32_t position,
                             const IrValue *value) {
    IrValueFacts *facts = &allocator->facts[value->id];
    const IrValue *viewed = ir_viewed_operand(allocator->facts, value);
    if (viewed) {
        facts->base = base_of(allocator, viewed);
        return;
    }
    if (facts->is_nested_update || ir_chooses_between_inputs(value)) {
        return; // neither has bytes of its own
    }
    // A register's next value is used by its update, not by its read.
    for (uint32_t i = 0; i < ir_instant_operand_count(value); i++) {
        note_use(allocator, position, value->operands[i], i);
    }
    note_write(allocator, position, value);
    for (size_t i = 0; ir_is_call(value) && i < value->callee->outputs.count; i++) {
        note_write(allocator, position, facts->results[i]);
    }
    if (value->kind == IR_RESTART && value->is_deferred) {
        uint32_t *first = &allocator->restarted_at[value->domain->id];
        *first = MIN(*first, position);
    }
}

void storage_find_live_ranges(const StorageAllocator *allocator) {
    uint32_t *restarted_at = allocator->restarted_at;
    FOR_EACH (domain, allocator->node->domains) {
        restarted_at[domain->id] = UINT32_MAX;
    }
    for (uint32_t position = 0; position < allocator->order.count; position++) {
        IrStatement statement = allocator->order.items[position]->statement;
        if (statement.kind == IR_STATEMENT_COMPUTE) {
            note_computation(allocator, position, statement.value);
            continue;
        }
        note_use(allocator, position, statement.source, 0);
        if (statement.kind == IR_STATEMENT_ASSIGN) {
            note_write(allocator, position, statement.value);
        } else if (statement.kind != IR_STATEMENT_SHOW) {
            StorageArea *area = storage_area(allocator, storage_destination(allocator, statement));
            PUSH(allocator->arena, area->stores, position);
        }
    }
    FOR_EACH (domain, allocator->node->domains) {
        // A restart also reaches the domains below its own, which come later in the list.
        if (domain->parent && restarted_at[domain->parent->id] < restarted_at[domain->id]) {
            restarted_at[domain->id] = restarted_at[domain->parent->id];
        }
    }
}

static bool can_both_run(const StorageAllocator *allocator, uint32_t first, uint32_t second) {
    Task *const *tasks = allocator->order.items;
    return !regions_exclude(tasks[first]->region, tasks[second]->region);
}

// Whether a step that runs the task at `position` may have written the value by then, and read it
// after.
static bool is_live_across(const StorageAllocator *allocator, const IrValue *value,
                           uint32_t position) {
    const LiveRange *range = &allocator->ranges[value->id];
    bool is_read_later = false;
    for (size_t i = range->uses.count; !is_read_later && i-- > 0;) {
        if (range->uses.items[i].position <= position) {
            return false;
        }
        is_read_later = can_both_run(allocator, range->uses.items[i].position, position);
    }
    FOR_EACH (written_at, range->writes) {
        if (written_at <= position && can_both_run(allocator, written_at, position)) {
            return is_read_later;
        }
    }
    return is_read_later && ir_has_trait(value, IR_IS_SUPPLIED);
}

// A concatenation of very many pieces does not count, since finding an offset takes linear time.
bool storage_is_assembled(const IrValue *value) {
    return value->kind == IR_BUILD ||
           (value->kind == IR_CONCAT && value->operand_count <= STORAGE_SEARCH_LIMIT);
}

uint64_t storage_operand_offset(const IrValue *whole, uint32_t operand) {
    if (whole->kind == IR_BUILD) {
        return ir_type_part_offset(whole->type, operand);
    }
    uint64_t offset = 0;
    for (uint32_t i = 0; i < operand; i++) {
        offset += whole->operands[i]->type->size;
    }
    return offset;
}

bool storage_loop_can_overwrite(const IrValue *loop, uint32_t operand, const IrValue *result) {
    if (operand < loop->accumulators || result->index < loop->accumulators) {
        return operand == result->index;
    }
    return loop->operands[operand]->type == result->type &&
           !ir_type_is_in_memory(result->type->element);
}

// Whether the task of that use still reads `read` correctly, while it writes `written` to the same
// area.
static bool works_in_place(const StorageAllocator *allocator, const IrValue *written,
                           const IrValue *read, AggregateUse use) {
    IrStatement statement = allocator->order.items[use.position]->statement;
    if (!written || statement.kind != IR_STATEMENT_COMPUTE) {
        return false;
    }
    const IrValue *value = statement.value;
    bool coincide = use.through == read && ir_same_location(storage_location(allocator, written),
                                                            storage_location(allocator, read));
    if (ir_has_trait(value, IR_WRITES_PART)) {
        return coincide && use.operand == 0;
    }
    if (value->kind == IR_LOOP) {
        return coincide && storage_loop_can_overwrite(value, use.operand, written);
    }
    // A concatenation can move one piece of the register or accumulator that it replaces, as a
    // delay line does. Code generation moves that piece before it writes the others.
    if (value->kind != IR_CONCAT || !storage_is_assembled(value) ||
        !ir_has_trait(read, IR_IS_STORED)) {
        return false;
    }
    uint32_t pieces = 0;
    FOR_EACH (operand, ir_operands(value)) {
        pieces += base_of(allocator, operand) == read;
    }
    return pieces == 1;
}

// Whether the use makes the value a part of a larger one, at the very place where it already lies.
static bool is_already_in_place(const StorageAllocator *allocator, const IrValue *value,
                                AggregateUse use) {
    IrStatement statement = allocator->order.items[use.position]->statement;
    if (statement.kind != IR_STATEMENT_COMPUTE || use.through != value ||
        !storage_is_assembled(statement.value)) {
        return false;
    }
    IrLocation part = storage_location(allocator, statement.value);
    part.offset += storage_operand_offset(statement.value, use.operand);
    return ir_same_location(part, storage_location(allocator, value));
}

// The index of the first use at or after the position, by binary search.
static size_t first_use_from(const LiveRange *range, uint32_t position) {
    size_t low = 0;
    size_t high = range->uses.count;
    while (low < high) {
        size_t middle = low + ((high - low) / 2);
        if (range->uses.items[middle].position < position) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

// `written` is NULL for a store to a register or an output.
static bool write_clobbers(const StorageAllocator *allocator, uint32_t position,
                           const IrValue *written, const IrValue *other) {
    IrStatement statement = allocator->order.items[position]->statement;
    if (statement.kind != IR_STATEMENT_COMPUTE &&
        ir_same_location(storage_location(allocator, statement.source),
                         storage_destination(allocator, statement))) {
        return false; // a copy onto itself writes nothing
    }
    const LiveRange *range = &allocator->ranges[other->id];
    // The task that writes may also read `other`, which is safe only if it works in place.
    bool is_misread = false;
    for (size_t i = first_use_from(range, position);
         i < range->uses.count && range->uses.items[i].position == position; i++) {
        if (is_already_in_place(allocator, other, range->uses.items[i])) {
            return false;
        }
        is_misread |= !works_in_place(allocator, written, other, range->uses.items[i]);
    }
    return is_misread || is_live_across(allocator, other, position);
}

// If there are too many writes to look at, it conservatively returns true.
static bool any_write_clobbers(const StorageAllocator *allocator, TaskPositions writes,
                               const IrValue *written, const IrValue *other) {
    bool clobbers = writes.count > STORAGE_SEARCH_LIMIT;
    for (size_t i = 0; !clobbers && i < writes.count; i++) {
        clobbers = write_clobbers(allocator, writes.items[i], written, other);
    }
    return clobbers;
}

bool storage_clobbers(const StorageAllocator *allocator, const IrValue *writer,
                      const IrValue *other) {
    return any_write_clobbers(allocator, allocator->ranges[writer->id].writes, writer, other);
}

bool storage_stores_clobber(const StorageAllocator *allocator, const StorageArea *area,
                            const IrValue *other) {
    return any_write_clobbers(allocator, area->stores, NULL, other);
}
