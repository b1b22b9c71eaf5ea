// Delta debugging: runs of steps are removed, from half the trace down to single steps, until
// nothing more can go. Between rounds, inputs take the value of the step after them. No value is
// invented, so the trace stays within the ranges that it was drawn from.
#include "simulation/inputs/shrink.h"

#include "ir/size.h"

// In operations of the program.
enum {
    MOST_WORK = 2000 * 1000 * 1000, // for the whole search: a few seconds
    COST_OF_ANY_STEP = 50,
};

typedef struct {
    const SimMonitor *monitor;
    SimRows *rows;
    size_t row_size;
    void *state;
    unsigned char *saved; // one row
    uint32_t assertion;   // the one to keep failing, plus one
    uint64_t steps_left;
} Shrinker;

static unsigned char *row_at(const Shrinker *shrinker, size_t index) {
    return shrinker->rows->bytes + (index * shrinker->row_size);
}

// Runs the rows but those from `gap` to `gap_end`, up to the first failure. Returns its assertion,
// plus one, and sets `*end` past its row.
static uint32_t replay(Shrinker *shrinker, size_t gap, size_t gap_end, size_t *end) {
    monitor_reset(shrinker->monitor, shrinker->state);
    for (size_t i = gap == 0 ? gap_end : 0; i < shrinker->rows->count;
         i = i + 1 == gap ? gap_end : i + 1) {
        shrinker->steps_left -= shrinker->steps_left > 0;
        SimRow row = {.bytes = row_at(shrinker, i)};
        uint32_t failed =
            monitor_step(shrinker->monitor, shrinker->state, row, false).failed_assertion;
        if (failed != 0) {
            *end = i + 1;
            return failed;
        }
    }
    return 0;
}

// If the same assertion still fails first, removes those rows and all that follow the failure.
static bool try_without(Shrinker *shrinker, size_t gap, size_t gap_end) {
    size_t end = 0;
    if (replay(shrinker, gap, gap_end, &end) != shrinker->assertion) {
        return false;
    }
    if (end > gap_end) {
        memmove(row_at(shrinker, gap), row_at(shrinker, gap_end),
                (end - gap_end) * shrinker->row_size);
        end -= gap_end - gap;
    }
    shrinker->rows->count = end;
    return true;
}

static void remove_steps(Shrinker *shrinker) {
    for (size_t length = shrinker->rows->count / 2; length > 0; length /= 2) {
        for (size_t gap = 0; gap + length < shrinker->rows->count && shrinker->steps_left > 0;) {
            if (!try_without(shrinker, gap, gap + length)) {
                gap += length;
            }
        }
    }
}

// Gives a cell the value that it has in another step, which often lets the failure come sooner.
static void try_copying(Shrinker *shrinker, const SimColumn *column, size_t step,
                        size_t other_step) {
    unsigned char *cell = row_at(shrinker, step) + column->offset;
    const unsigned char *other = row_at(shrinker, other_step) + column->offset;
    if (memcmp(cell, other, column->size) == 0) {
        return;
    }
    memcpy(shrinker->saved, cell, column->size);
    memcpy(cell, other, column->size);
    if (!try_without(shrinker, 0, 0)) {
        memcpy(cell, shrinker->saved, column->size);
    }
}

// Tries giving each input the value that it has at the next step, from the end of the trace back.
// Nothing is tried if any input has a guard, since changing one cell could change which are
// present.
static void steady_inputs(Shrinker *shrinker) {
    SimColumns columns = shrinker->monitor->layout.columns;
    FOR_EACH (column, columns) {
        if (column.guard) {
            return;
        }
    }
    FOR_EACH (column, columns) {
        for (size_t step = shrinker->rows->count - 1; step > 0 && shrinker->steps_left > 0;
             step--) {
            // A change that succeeds may have cut the trace short.
            if (step < shrinker->rows->count) {
                try_copying(shrinker, &column, step - 1, step);
            }
        }
    }
}

void sim_shrink_rows(const SimMonitor *monitor, SimRows *rows) {
    Arena *scratch = arena_create();
    Shrinker shrinker = {
        .monitor = monitor,
        .rows = rows,
        .row_size = sim_monitor_row_size(monitor),
        .state = arena_allocate(scratch, monitor->state_size, 1),
        .saved = arena_allocate(scratch, sim_monitor_row_size(monitor), 1),
        .steps_left = MOST_WORK / (COST_OF_ANY_STEP + ir_program_size(monitor->program)),
    };
    shrinker.assertion = replay(&shrinker, 0, 0, &rows->count);
    for (size_t before = SIZE_MAX; shrinker.assertion != 0 && rows->count < before;) {
        before = rows->count;
        remove_steps(&shrinker);
        steady_inputs(&shrinker);
    }
    replay(&shrinker, 0, 0, &rows->count);
    arena_destroy(scratch);
}
