// A run that keeps only a summary reads many steps ahead, and hands them to a loop compiled with
// the node.
#include "simulation/run/run.h"

#include "support/monotonic.h"

#include <string.h>

enum {
    MOST_COMPILED_TALLIES = 256, // each is code for LLVM to optimise
    BATCH_BYTES = 32 * 1024,     // of inputs, which then stay in the cache
    // A batch cannot be interrupted, so batches grow only while they are quicker than this.
    QUICK_BATCH_NANOSECONDS = 1000 * 1000,
    LONGEST_BATCH = 1 << 18,
};

typedef struct {
    unsigned char *inputs;
    size_t count;
    Reported before_last_read;
} Batch;

// Reads `count` steps, or as many as have come.
static bool read_batch(Run *run, Batch *batch) {
    TraceReader *reader = run->simulation->reader;
    const RowLayout *layout = run->simulation->layout;
    size_t wanted = batch->count;
    for (batch->count = 0; batch->count < wanted; batch->count++) {
        if (batch->count > 0 && reader->would_wait(reader)) {
            break;
        }
        batch->before_last_read = simulation_reported_so_far(run);
        if (!simulation_read_inputs(run)) {
            return false;
        }
        if (!reader->confirm(reader, run->row)) {
            return simulation_stop(run, SIMULATION_BAD_TRACE, NULL);
        }
        memcpy(batch->inputs + (batch->count * layout->input_size),
               run->row.bytes + layout->input_offset, layout->input_size);
    }
    return true;
}

static bool run_batch(Run *run, Batch batch) {
    const Simulation *simulation = run->simulation;
    bool has_more = !simulation->reader || read_batch(run, &batch);
    if (batch.count == 0) {
        return false;
    }
    StepOutcome outcome = simulation->engine->run_batch(simulation->engine, batch.inputs,
                                                        simulation->summary->tallies, &batch.count);
    run->result.step_count += batch.count;
    if (!outcome.failure && outcome.failed_assertion == 0) {
        return has_more && simulation_check_console(run) && simulation_check_interrupt(run);
    }
    if (!has_more) {
        simulation_withdraw_reports(run, batch.before_last_read); // the run never came to that row
    }
    return outcome.failure ? simulation_stop(run, SIMULATION_ENGINE_FAILED, outcome.failure)
                           : simulation_fail_assertion(run, outcome.failed_assertion - 1);
}

void run_batches(Run *run) {
    const Simulation *simulation = run->simulation;
    size_t input_size = simulation->layout->input_size;
    size_t longest = simulation->layout->has_inputs && input_size > 0
                         ? 1 + (BATCH_BYTES / input_size)
                         : LONGEST_BATCH;
    unsigned char *inputs = arena_allocate(simulation->program->arena, longest, input_size);
    size_t length = 1;
    while (run->result.step_count < simulation->most_steps) {
        uint64_t left = simulation->most_steps - run->result.step_count;
        uint64_t start = monotonic_nanoseconds();
        if (!run_batch(run, (Batch){.inputs = inputs, .count = left < length ? left : length})) {
            return;
        }
        bool was_quick = monotonic_nanoseconds() - start < QUICK_BATCH_NANOSECONDS;
        length = was_quick ? 2 * length : (length + 1) / 2;
        length = length < longest ? length : longest;
        simulation_show_progress(run);
    }
}

// Only a step can tell whether an input on a clock was due, and by then the reader has moved on.
static bool has_input_on_clock(const RowLayout *layout) {
    FOR_EACH (column, layout->columns) {
        for (const IrGuard *guard = column.guard; guard; guard = guard->outer) {
            if (column.is_input && guard->kind == IR_GUARD_CLOCK) {
                return true;
            }
        }
    }
    return false;
}

bool can_run_in_batches(const Simulation *simulation) {
    return simulation->summary && simulation->summary->plan.count <= MOST_COMPILED_TALLIES &&
           !(simulation->reader && simulation->reader->may_reset) && !simulation->pace &&
           !has_input_on_clock(simulation->layout);
}
