// Storage allocation for aggregates, once the order of the step is known. liveness.c says which of
// them may share bytes, and storage.c decides which do. A *position* is an index in that order.
#pragma once

#include "ir/schedule/task.h"

enum {
    STORAGE_SEARCH_LIMIT = 64 // no list is searched further, so that allocation stays linear
};

typedef VECTOR(uint32_t) TaskPositions;

typedef struct {
    uint32_t position;
    uint32_t operand;       // which one, if the task computes a value
    const IrValue *through; // the aggregate itself, or a view of it
} AggregateUse;

// When an aggregate is written and read, by rising position. A view has no live range: its uses
// count as those of its base.
typedef struct {
    TaskPositions writes; // one for each arm of a merge, and none for an input
    VECTOR(AggregateUse) uses;
} LiveRange;

typedef struct {
    const IrValue *value;
    uint32_t earliest_start; // of its live range and of those of all earlier occupants
} StorageOccupant;

// The memory of a register, an output or a temporary, and the aggregates coalesced into it.
typedef struct {
    VECTOR(StorageOccupant) occupants;
    uint32_t end;               // of the last of their live ranges
    TaskPositions stores;       // of the register's next value, or of the output
    const IrValue *accumulator; // of an output: the input that starts the step in it, if any
} StorageArea;

typedef struct {
    Arena *arena;
    const IrNode *node;
    IrValueFacts *facts;
    uint32_t accumulators;
    Tasks order;
    LiveRange *ranges;      // for each value
    StorageArea *areas;     // for each value, then for each output
    uint32_t *restarted_at; // for each domain, the first deferred restart that reaches it
    IrRegion **confined_to; // for each value, the region outside which its location is not free
} StorageAllocator;

// storage.c: fills in `base`, `location` and `slot_leader`.
void storage_allocate(const TaskGraph *graph, Tasks order, uint32_t accumulators);

// liveness.c

// Fills in `ranges`, `restarted_at`, each area's `stores`, and each aggregate's `base`.
void storage_find_live_ranges(const StorageAllocator *allocator);

IrLocation storage_location(const StorageAllocator *allocator, const IrValue *value);
// Where an assignment, an update or an output statement writes.
IrLocation storage_destination(const StorageAllocator *allocator, IrStatement statement);
StorageArea *storage_area(const StorageAllocator *allocator, IrLocation location);

// Whether the aggregate is made by writing each operand at an offset of its own; and that offset.
bool storage_is_assembled(const IrValue *value);
uint64_t storage_operand_offset(const IrValue *whole, uint32_t operand);
// Whether a loop can write this result over that argument. It can if they are the same accumulator,
// or if both are arrays of one scalar type, since each iteration reads its cell before it writes
// it.
bool storage_loop_can_overwrite(const IrValue *loop, uint32_t operand, const IrValue *result);

// Whether the writes of `writer` would destroy `other` while it is live, if they shared an area.
bool storage_clobbers(const StorageAllocator *allocator, const IrValue *writer,
                      const IrValue *other);
// The same for the stores to a register or an output.
bool storage_stores_clobber(const StorageAllocator *allocator, const StorageArea *area,
                            const IrValue *other);
