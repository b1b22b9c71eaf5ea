// The plain loop takes each step from the reader through the engine to the writer.
#include "simulation/run/simulation.h"

#include "simulation/run/run.h"

#include <errno.h>
#include <string.h>

static bool write_outputs(Run *run) {
    TraceWriter *writer = run->simulation->writer;
    writer->write(writer, run->row);
    if (run->simulation->summary) {
        summary_add(run->simulation->summary, run->row);
    }
    run->result.step_count++;
    return !ferror_unlocked(writer->output.stream) ||
           simulation_stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

static bool wait_until_due(Run *run) {
    pace_wait(run->simulation->pace, run->simulation->interrupted);
    return simulation_check_interrupt(run);
}

static bool end_paced_step(Run *run) {
    bool is_flushed = simulation_flush(run);
    pace_end_step(run->simulation->pace);
    return is_flushed;
}

static bool reset_node(Run *run) {
    TraceWriter *writer = run->simulation->writer;
    if (writer->reset) {
        writer->reset(writer);
    }
    const char *failure = run->simulation->engine->reset(run->simulation->engine);
    return !failure || simulation_stop(run, SIMULATION_ENGINE_FAILED, failure);
}

static bool run_step(Run *run) {
    const Simulation *simulation = run->simulation;
    const RowLayout *layout = simulation->layout;
    TraceReader *reader = simulation->reader;
    if (reader && !simulation_read_inputs(run)) {
        return false;
    }
    if (reader && reader->is_after_reset && !reset_node(run)) {
        return false;
    }
    if (simulation->pace && !wait_until_due(run)) {
        return false;
    }
    StepOutcome outcome = simulation->engine->step(
        simulation->engine, run->row.bytes + layout->input_offset, run->row.bytes);
    // Ctrl-C also ends an emulator, and what the step itself was reading.
    if (!simulation_check_interrupt(run) || !simulation_check_console(run)) {
        return false;
    }
    if (outcome.failure) {
        return simulation_stop(run, SIMULATION_ENGINE_FAILED, outcome.failure);
    }
    if (outcome.is_nil) {
        run->row.is_nil = memcpy(run->nil_flags, outcome.is_nil, layout->output_size);
    }
    if (reader && !reader->confirm(reader, run->row)) {
        return simulation_stop(run, SIMULATION_BAD_TRACE, NULL);
    }
    if (!write_outputs(run) || (simulation->pace && !end_paced_step(run))) {
        return false;
    }
    return outcome.failed_assertion == 0 ||
           simulation_fail_assertion(run, outcome.failed_assertion - 1);
}

static void run_steps(Run *run) {
    while (run->result.step_count < run->simulation->most_steps && run_step(run)) {
        simulation_show_progress(run);
    }
}

SimulationResult simulate(const Simulation *simulation) {
    Arena *arena = simulation->program->arena;
    size_t row_size = row_layout_size(simulation->layout);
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
    if (run.result.end != SIMULATION_WRITE_FAILED && !trace_writer_finish(simulation->writer)) {
        simulation_stop(&run, SIMULATION_WRITE_FAILED, strerror(errno));
    }
    return run.result;
}
