// There are two loops. The plain one takes each step from the reader, through the engine, to the
// writer. A run that keeps only a summary instead reads a batch of steps ahead, and hands them to a
// loop that was compiled with the node.
#include "simulation/run/simulation.h"

#include "support/monotonic.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

enum {
    MOST_COMPILED_TALLIES = 256, // each is code for LLVM to optimise
    BATCH_BYTES = 32 * 1024,     // of inputs, which then stay in the cache
    // A batch cannot be interrupted, so batches grow only while they are quicker than this.
    QUICK_BATCH_NANOSECONDS = 1000 * 1000,
    LONGEST_BATCH = 1 << 18,
};

// A simulation in progress. A function that takes one and returns false has stopped it, and has put
// the reason in `result`.
typedef struct {
    const Simulation *simulation;
    SimRow row;
    bool *nil_flags;
    SimulationResult result;
} Run;

// How much had been reported at some moment.
typedef struct {
    size_t count;
    size_t error_count;
} Reported;

// What both loops do

static bool stop(Run *run, SimulationEnd end, const char *reason) {
    run->result.end = end;
    run->result.reason = reason;
    return false;
}

static bool check_interrupt(Run *run) {
    const volatile sig_atomic_t *interrupted = run->simulation->interrupted;
    return !(interrupted && *interrupted) || stop(run, SIMULATION_INTERRUPTED, NULL);
}

static bool check_console(Run *run) {
    FILE *console = run->simulation->console;
    return !console || !ferror_unlocked(console) ||
           stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

static void show_progress(const Run *run) {
    SimProgress *progress = run->simulation->progress;
    if (progress) {
        progress->advance(progress, run->result.step_count);
    }
}

static Reported reported_so_far(const Run *run) {
    const Diagnostics *diagnostics = run->simulation->diagnostics;
    return (Reported){diagnostics->reported.count, diagnostics->error_count};
}

// Takes back the diagnostics that have been reported since that moment.
static void withdraw_reports(const Run *run, Reported since) {
    Diagnostics *diagnostics = run->simulation->diagnostics;
    if (diagnostics->reported.count > since.count) {
        diagnostics->reported.count = since.count;
        diagnostics->error_count = since.error_count;
    }
}

static bool flush_writer(Run *run) {
    return sim_writer_flush(run->simulation->writer) ||
           stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

static bool read_inputs(Run *run) {
    SimReader *reader = run->simulation->reader;
    const SimRowLayout *layout = run->simulation->layout;
    // Whoever supplies the next inputs may be waiting to see the last outputs.
    if (reader->would_wait(reader) && !flush_writer(run)) {
        return false;
    }
    memset(run->row.bytes + layout->input_offset, 0, layout->input_size);
    Reported before = reported_so_far(run);
    SimReadStatus status = reader->read(reader, run->row);
    if (!check_interrupt(run)) {
        withdraw_reports(run, before); // the line may have been cut short
        return false;
    }
    switch (status) {
    case READ_STEP:
        return true;
    case READ_END:
        return stop(run, SIMULATION_DONE, NULL);
    case READ_REFUSED:
        break;
    }
    return stop(run, SIMULATION_BAD_TRACE, NULL);
}

// The properties of `--always` are the program's last assertions.
static bool fail_assertion(Run *run, uint32_t index) {
    const Simulation *simulation = run->simulation;
    const IrProgram *program = simulation->program;
    size_t first_property = program->assertions.count - program->properties.count;
    const char *failure = index < first_property
                              ? "this assertion failed"
                              : text_format(program->arena, "`%s` is false",
                                            AT(program->properties, index - first_property));
    report_error(simulation->diagnostics, DIAGNOSTIC_TRACE, program->assertions.items[index],
                 "%s at step %" PRIu64, failure, run->result.step_count);
    return stop(run, SIMULATION_ASSERTION_FAILED, NULL);
}

// The plain loop

static bool write_outputs(Run *run) {
    SimWriter *writer = run->simulation->writer;
    writer->write(writer, run->row);
    if (run->simulation->summary) {
        summary_add(run->simulation->summary, run->row);
    }
    run->result.step_count++;
    return !ferror_unlocked(writer->output.stream) ||
           stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

static bool wait_until_due(Run *run) {
    pace_wait(run->simulation->pace, run->simulation->interrupted);
    return check_interrupt(run);
}

static bool end_paced_step(Run *run) {
    bool is_flushed = flush_writer(run);
    pace_end_step(run->simulation->pace);
    return is_flushed;
}

static bool reset_node(Run *run) {
    SimWriter *writer = run->simulation->writer;
    if (writer->reset) {
        writer->reset(writer);
    }
    const char *failure = run->simulation->engine->reset(run->simulation->engine);
    return !failure || stop(run, SIMULATION_ENGINE_FAILED, failure);
}

static bool run_step(Run *run) {
    const Simulation *simulation = run->simulation;
    const SimRowLayout *layout = simulation->layout;
    SimReader *reader = simulation->reader;
    if (reader && !read_inputs(run)) {
        return false;
    }
    if (reader && reader->is_after_reset && !reset_node(run)) {
        return false;
    }
    if (simulation->pace && !wait_until_due(run)) {
        return false;
    }
    SimStepOutcome outcome = simulation->engine->step(
        simulation->engine, run->row.bytes + layout->input_offset, run->row.bytes);
    // Ctrl-C also ends an emulator, and what the step itself was reading.
    if (!check_interrupt(run) || !check_console(run)) {
        return false;
    }
    if (outcome.failure) {
        return stop(run, SIMULATION_ENGINE_FAILED, outcome.failure);
    }
    if (outcome.is_nil) {
        run->row.is_nil = memcpy(run->nil_flags, outcome.is_nil, layout->output_size);
    }
    if (reader && !reader->confirm(reader, run->row)) {
        return stop(run, SIMULATION_BAD_TRACE, NULL);
    }
    if (!write_outputs(run) || (simulation->pace && !end_paced_step(run))) {
        return false;
    }
    return outcome.failed_assertion == 0 || fail_assertion(run, outcome.failed_assertion - 1);
}

static void run_steps(Run *run) {
    while (run->result.step_count < run->simulation->most_steps && run_step(run)) {
        show_progress(run);
    }
}

// Batches

typedef struct {
    unsigned char *inputs;
    size_t count;
    Reported before_last_read;
} Batch;

// Reads up to `batch->count` steps, and sets that to how many it got. It waits only for the first.
// Returns false if the run must stop after these.
static bool read_batch(Run *run, Batch *batch) {
    SimReader *reader = run->simulation->reader;
    const SimRowLayout *layout = run->simulation->layout;
    size_t wanted = batch->count;
    for (batch->count = 0; batch->count < wanted; batch->count++) {
        if (batch->count > 0 && reader->would_wait(reader)) {
            break;
        }
        batch->before_last_read = reported_so_far(run);
        if (!read_inputs(run)) {
            return false;
        }
        if (!reader->confirm(reader, run->row)) {
            return stop(run, SIMULATION_BAD_TRACE, NULL);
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
    SimStepOutcome outcome = simulation->engine->run_batch(
        simulation->engine, batch.inputs, simulation->summary->tallies, &batch.count);
    run->result.step_count += batch.count;
    if (!outcome.failure && outcome.failed_assertion == 0) {
        return has_more && check_console(run) && check_interrupt(run);
    }
    if (!has_more) {
        withdraw_reports(run, batch.before_last_read); // the run never came to that row
    }
    return outcome.failure ? stop(run, SIMULATION_ENGINE_FAILED, outcome.failure)
                           : fail_assertion(run, outcome.failed_assertion - 1);
}

static void run_batches(Run *run) {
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
        if (!run_batch(run, (Batch){.inputs = inputs, .count = MIN(left, length)})) {
            return;
        }
        bool was_quick = monotonic_nanoseconds() - start < QUICK_BATCH_NANOSECONDS;
        length = was_quick ? 2 * length : (length + 1) / 2;
        length = MIN(length, longest);
        show_progress(run);
    }
}

// Only a step can tell whether an input on a clock was due, and by then the reader has moved on.
static bool has_input_on_clock(const SimRowLayout *layout) {
    FOR_EACH (column, layout->columns) {
        for (const IrGuard *guard = column.guard; guard; guard = guard->outer) {
            if (column.is_input && guard->kind == IR_GUARD_CLOCK) {
                return true;
            }
        }
    }
    return false;
}

bool sim_can_run_in_batches(const Simulation *simulation) {
    return simulation->summary && simulation->summary->plan.count <= MOST_COMPILED_TALLIES &&
           !(simulation->reader && simulation->reader->may_reset) && !simulation->pace &&
           !has_input_on_clock(simulation->layout);
}

SimulationResult sim_run(const Simulation *simulation) {
    Arena *arena = simulation->program->arena;
    size_t row_size = sim_row_layout_size(simulation->layout);
    Run run = {
        .simulation = simulation,
        .row = {.bytes = arena_allocate(arena, row_size, 1)},
        .nil_flags = NEW_ARRAY(arena, bool, row_size),
    };
    if (simulation->engine->run_batch) {
        run_batches(&run);
    } else {
        run_steps(&run);
    }
    if (run.result.end != SIMULATION_DONE && simulation->writer->abandon) {
        simulation->writer->abandon(simulation->writer);
    }
    if (run.result.end != SIMULATION_WRITE_FAILED && !sim_writer_finish(simulation->writer)) {
        stop(&run, SIMULATION_WRITE_FAILED, strerror(errno));
    }
    return run.result;
}
