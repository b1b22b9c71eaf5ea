// Forks, joins and refines abstract states. Released states go on a free list, since the analysis
// forks at almost every branch.
#include "llvm_backend/timing/paths/path.h"

#include <string.h>
#include <sys/param.h>

AbstractFlags flags_unknown(void) {
    AbstractValue any = value_unknown(BASE_NONE);
    return (AbstractFlags){.possible = UINT16_MAX, .left = any, .right = any, .result = any};
}

static PathState *allocate_path(PathPool *pool) {
    PathState *path = NEW(pool->arena, PathState);
    path->calls = NEW_ARRAY(pool->arena, uint64_t, pool->external_count);
    return path;
}

PathState *path_create(PathPool *pool) {
    PathState *path = allocate_path(pool);
    path->flags = flags_unknown();
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        path->registers[i] = value_unknown(BASE_NONE);
    }
    return path;
}

PathState *path_fork(PathPool *pool, const PathState *path) {
    // A released path is used again, with the room that it had for cells and calls.
    PathState *copy = pool->spare ? pool->spare : allocate_path(pool);
    pool->spare = copy->next_spare;
    memcpy(copy->registers, path->registers, sizeof copy->registers);
    memcpy(copy->calls, path->calls, pool->external_count * sizeof *copy->calls);
    if (copy->cells.capacity < path->cells.count) {
        copy->cells.capacity = path->cells.capacity;
        copy->cells.items = NEW_ARRAY(pool->arena, MemoryCell, copy->cells.capacity);
    }
    copy->cells.count = path->cells.count;
    if (path->cells.count > 0) {
        memcpy(copy->cells.items, path->cells.items, path->cells.count * sizeof(MemoryCell));
    }
    copy->flags = path->flags;
    copy->cost = path->cost;
    copy->history = history_share(path->history);
    return copy;
}

void path_release(PathPool *pool, PathState *path) {
    history_release(&pool->histories, path->history);
    path->next_spare = pool->spare;
    pool->spare = path;
}

// The flags stay a comparison only if they are one on both sides, and a test only with one mask.
static void join_flags(AbstractFlags *flags, const AbstractFlags *other) {
    flags->possible |= other->possible;
    flags->is_comparison &= other->is_comparison;
    flags->is_test &= other->is_test && flags->right.low == other->right.low;
    flags->left = value_join(flags->left, other->left);
    flags->right = value_join(flags->right, other->right);
    flags->result = value_join(flags->result, other->result);
}

static bool comes_before(const MemoryCell *cell, const MemoryCell *other) {
    return cell->base != other->base ? cell->base < other->base : cell->offset < other->offset;
}

// Only the cells that both sides have are kept. An untracked word is taken to hold no address,
// which is still sound: if one side never stored the address, the code after the join cannot rely
// on it.
static void join_cells(PathState *path, const PathState *other) {
    size_t kept = 0;
    size_t at = 0;
    FOR_EACH (cell, path->cells) {
        while (at < other->cells.count && comes_before(&other->cells.items[at], &cell)) {
            at++;
        }
        const MemoryCell *counterpart = at < other->cells.count ? &other->cells.items[at] : NULL;
        if (counterpart && !comes_before(&cell, counterpart) && counterpart->size == cell.size) {
            cell.value = value_join(cell.value, counterpart->value);
            cell.is_saved_register &= counterpart->is_saved_register;
            path->cells.items[kept++] = cell;
        }
    }
    path->cells.count = kept;
}

void path_join(PathPool *pool, PathState *path, PathState *other) {
    for (size_t i = 0; i < REGISTER_COUNT; i++) {
        path->registers[i] = value_join(path->registers[i], other->registers[i]);
    }
    join_flags(&path->flags, &other->flags);
    join_cells(path, other);
    // The costlier history is kept. The other is released below, with `other`.
    if (cost_exceeds(other->cost, path->cost)) {
        PathHistory *cheaper = path->history;
        path->history = other->history;
        other->history = cheaper;
    }
    path->cost.instructions = MAX(path->cost.instructions, other->cost.instructions);
    path->cost.cycles = MAX(path->cost.cycles, other->cost.cycles);
    for (size_t i = 0; i < pool->external_count; i++) {
        path->calls[i] = MAX(path->calls[i], other->calls[i]);
    }
    path_release(pool, other);
}

AbstractValue path_give_symbol(PathPool *pool, AbstractValue *value) {
    // Should symbols run out, a value goes without: that loses precision, and nothing else.
    if (!value->symbol && !value_is_exact(*value) && pool->last_symbol < UINT32_MAX) {
        pool->last_symbol++;
        value->symbol = pool->last_symbol;
        value->delta = 0;
    }
    return *value;
}

// Refines `copy` by what is known of a value with the same symbol. False if nothing is left.
static bool propagate(AbstractValue *copy, const AbstractValue *known) {
    return copy->symbol != known->symbol ||
           value_meet(copy, value_plus(*known, copy->delta - known->delta));
}

bool path_assume(PathState *path, AbstractValue value, AbstractValue fact) {
    if (!value_meet(&value, fact)) {
        return false;
    }
    // The value is only a copy. Without a symbol, nothing in the path can be known to equal it.
    if (!value.symbol) {
        return true;
    }
    bool holds = propagate(&path->flags.left, &value) && propagate(&path->flags.right, &value) &&
                 propagate(&path->flags.result, &value);
    for (size_t i = 0; holds && i < REGISTER_COUNT; i++) {
        holds = propagate(&path->registers[i], &value);
    }
    for (size_t i = 0; holds && i < path->cells.count; i++) {
        holds = propagate(&path->cells.items[i].value, &value);
    }
    return holds;
}
