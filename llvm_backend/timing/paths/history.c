// A history is a reference-counted list, latest first, so paths that have forked share their past.
// A long one is compacted into a total for each instruction, so that memory does not grow with the
// iterations of a loop.
#include "llvm_backend/timing/paths/history.h"

#include <string.h>

enum {
    SHORTEST_COMPACTED = 4096
};

struct PathHistory {
    PathHistory *before; // or the next on its free list
    BackendCost *totals; // if not NULL, the cost of each instruction over the whole past
    BackendCost cost;
    uint32_t instruction;
    uint32_t length;
    uint32_t references;
};

static PathHistory *take_entry(HistoryPool *histories, PathHistory **spares) {
    PathHistory *history = *spares ? *spares : NEW(histories->arena, PathHistory);
    *spares = history->before;
    return history;
}

// Replaces the whole list by one entry of totals. Such entries have a free list of their own, so
// that their arrays are reused.
static PathHistory *compact(HistoryPool *histories, PathHistory *history) {
    PathHistory *compacted = take_entry(histories, &histories->spare_totals);
    BackendCost *totals =
        compacted->totals ? compacted->totals
                          : NEW_ARRAY(histories->arena, BackendCost, histories->instruction_count);
    memset(totals, 0, histories->instruction_count * sizeof *totals);
    history_total(histories, history, totals);
    history_release(histories, history);
    *compacted = (PathHistory){.totals = totals, .references = 1};
    return compacted;
}

PathHistory *history_extend(HistoryPool *histories, PathHistory *history, uint32_t instruction,
                            BackendCost cost) {
    // Compacting takes time in proportion to the number of instructions. It waits until the list is
    // longer than that, so that its amortised cost is constant.
    if (history && history->length > SHORTEST_COMPACTED + histories->instruction_count) {
        history = compact(histories, history);
    }
    PathHistory *step = take_entry(histories, &histories->spare_entries);
    *step = (PathHistory){.before = history,
                          .cost = cost,
                          .instruction = instruction,
                          .length = history ? history->length + 1 : 1,
                          .references = 1};
    return step;
}

PathHistory *history_share(PathHistory *history) {
    if (history) {
        history->references++;
    }
    return history;
}

void history_release(HistoryPool *histories, PathHistory *history) {
    while (history && --history->references == 0) {
        PathHistory *before = history->before;
        PathHistory **spares =
            history->totals ? &histories->spare_totals : &histories->spare_entries;
        history->before = *spares;
        *spares = history;
        history = before;
    }
}

void history_total(const HistoryPool *histories, const PathHistory *history, BackendCost *totals) {
    for (; history; history = history->before) {
        cost_add(&totals[history->instruction], history->cost);
        for (uint32_t i = 0; history->totals && i < histories->instruction_count; i++) {
            cost_add(&totals[i], history->totals[i]);
        }
    }
}
