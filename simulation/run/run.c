#include "simulation/run/run.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

bool simulation_stop(Run *run, SimulationEnd end, const char *reason) {
    run->result.end = end;
    run->result.reason = reason;
    return false;
}

bool simulation_check_interrupt(Run *run) {
    const volatile sig_atomic_t *interrupted = run->simulation->interrupted;
    return !(interrupted && *interrupted) || simulation_stop(run, SIMULATION_INTERRUPTED, NULL);
}

bool simulation_check_console(Run *run) {
    FILE *console = run->simulation->console;
    return !console || !ferror_unlocked(console) ||
           simulation_stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

void simulation_show_progress(const Run *run) {
    Progress *progress = run->simulation->progress;
    if (progress) {
        progress->advance(progress, run->result.step_count);
    }
}

Reported simulation_reported_so_far(const Run *run) {
    const Diagnostics *diagnostics = run->simulation->diagnostics;
    return (Reported){diagnostics->reported.count, diagnostics->error_count};
}

void simulation_withdraw_reports(const Run *run, Reported since) {
    Diagnostics *diagnostics = run->simulation->diagnostics;
    if (diagnostics->reported.count > since.count) {
        diagnostics->reported.count = since.count;
        diagnostics->error_count = since.error_count;
    }
}

bool simulation_flush(Run *run) {
    return trace_writer_flush(run->simulation->writer) ||
           simulation_stop(run, SIMULATION_WRITE_FAILED, strerror(errno));
}

bool simulation_read_inputs(Run *run) {
    TraceReader *reader = run->simulation->reader;
    const RowLayout *layout = run->simulation->layout;
    if (reader->would_wait(reader) && !simulation_flush(run)) {
        return false;
    }
    memset(run->row.bytes + layout->input_offset, 0, layout->input_size);
    Reported before = simulation_reported_so_far(run);
    ReadStatus status = reader->read(reader, run->row);
    if (!simulation_check_interrupt(run)) {
        simulation_withdraw_reports(run, before); // the line may have been cut short
        return false;
    }
    switch (status) {
    case READ_STEP:
        return true;
    case READ_END:
        return simulation_stop(run, SIMULATION_DONE, NULL);
    case READ_REFUSED:
        break;
    }
    return simulation_stop(run, SIMULATION_BAD_TRACE, NULL);
}

bool simulation_fail_assertion(Run *run, uint32_t index) {
    const Simulation *simulation = run->simulation;
    const IrProgram *program = simulation->program;
    size_t first_property = program->assertions.count - program->properties.count;
    const char *failure = index < first_property
                              ? "this assertion failed"
                              : text_format(program->arena, "`%s` is false",
                                            AT(program->properties, index - first_property));
    report_error(simulation->diagnostics, DIAGNOSTIC_TRACE, program->assertions.items[index],
                 "%s at step %" PRIu64, failure, run->result.step_count);
    return simulation_stop(run, SIMULATION_ASSERTION_FAILED, NULL);
}
