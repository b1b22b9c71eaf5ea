// Adds each step's values to the tallies. llvm_backend/codegen/batch.c compiles the same sums, in
// the same order, into a node's own loop.
#include "simulation/run/summary.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static BackendTallyKind kind_of(const SimColumn *column) {
    switch (column->kind) {
    case COLUMN_BOOL:
        return TALLY_TRUTH;
    case COLUMN_SIGNED:
        return TALLY_SIGNED;
    case COLUMN_UNSIGNED:
    case COLUMN_CHAR:
        return TALLY_UNSIGNED;
    case COLUMN_REAL:
        return TALLY_REAL;
    case COLUMN_ENUM:
        return TALLY_CHOICE;
    case COLUMN_UNIT:
        break;
    }
    return TALLY_PRESENCE;
}

static BackendTallyPlan plan_column(const SimColumn *column) {
    return (BackendTallyPlan){
        .kind = kind_of(column),
        .offset = column->offset,
        .size = column->size,
        .choice_count = column->constructor_count,
        .guard = column->guard,
    };
}

// The least and the greatest start at the opposite extremes, so that the first value replaces both.
static BackendTally empty_tally(Arena *arena, const BackendTallyPlan *tallied) {
    switch (tallied->kind) {
    case TALLY_CHOICE:
        return (BackendTally){.occurrences = NEW_ARRAY(arena, uint64_t, tallied->choice_count + 1)};
    case TALLY_SIGNED:
        return (BackendTally){.least.integer = INT64_MAX, .greatest.integer = INT64_MIN};
    case TALLY_UNSIGNED:
        return (BackendTally){.least.natural = UINT64_MAX};
    case TALLY_REAL:
        return (BackendTally){.least.real = INFINITY, .greatest.real = -INFINITY};
    case TALLY_PRESENCE:
    case TALLY_TRUTH:
        break;
    }
    return (BackendTally){0};
}

SimSummary *sim_summary_create(Arena *arena, SimColumns columns) {
    SimSummary *summary = NEW(arena, SimSummary);
    FOR_EACH (column, columns) {
        if (!column.is_input) {
            PUSH(arena, summary->columns, column);
            PUSH(arena, summary->plan, plan_column(&column));
        }
    }
    summary->tallies = NEW_ARRAY(arena, BackendTally, summary->plan.count);
    summary->nil_counts = NEW_ARRAY(arena, uint64_t, summary->plan.count);
    FOR_EACH (tallied, summary->plan) {
        summary->tallies[tallied_index] = empty_tally(arena, &tallied);
    }
    return summary;
}

static BackendTallyValue load_value(const BackendTallyPlan *tallied, SimRow row) {
    BackendTallyValue value = {.natural = row_load(row, tallied->offset, tallied->size)};
    if (tallied->kind == TALLY_SIGNED) {
        uint64_t sign = (uint64_t)1 << ((CHAR_BIT * tallied->size) - 1);
        // This extends the sign to 64 bits.
        value.natural = (value.natural ^ sign) - sign;
    } else if (tallied->kind == TALLY_REAL && tallied->size == sizeof(float)) {
        float single = 0;
        memcpy(&single, row.bytes + tallied->offset, sizeof single);
        value.real = single;
    }
    return value;
}

static void keep_extremes(BackendTally *tally, bool is_least, bool is_greatest) {
    tally->least = is_least ? tally->last : tally->least;
    tally->greatest = is_greatest ? tally->last : tally->greatest;
}

static void add_present(const BackendTallyPlan *tallied, SimRow row, BackendTally *tally) {
    BackendTallyValue value = load_value(tallied, row);
    tally->count++;
    tally->last = value;
    switch (tallied->kind) {
    case TALLY_PRESENCE:
        break;
    case TALLY_TRUTH:
        tally->sum.integer += value.natural;
        break;
    case TALLY_CHOICE:
        tally->occurrences[value.natural < tallied->choice_count ? value.natural
                                                                 : tallied->choice_count]++;
        break;
    case TALLY_SIGNED:
        keep_extremes(tally, value.integer < tally->least.integer,
                      tally->greatest.integer < value.integer);
        tally->sum.integer += value.integer;
        break;
    case TALLY_UNSIGNED:
        keep_extremes(tally, value.natural < tally->least.natural,
                      tally->greatest.natural < value.natural);
        tally->sum.integer += value.natural;
        break;
    case TALLY_REAL:
        keep_extremes(tally, value.real < tally->least.real, tally->greatest.real < value.real);
        tally->sum.real += value.real;
        break;
    }
}

void summary_add(SimSummary *summary, SimRow row) {
    for (size_t i = 0; i < summary->columns.count; i++) {
        const SimColumn *column = &summary->columns.items[i];
        Presence status = column_status(column, row);
        if (status == PRESENCE_NIL) {
            summary->nil_counts[i]++;
        } else if (status == PRESENCE_PRESENT) {
            add_present(&summary->plan.items[i], row, &summary->tallies[i]);
        }
    }
}
