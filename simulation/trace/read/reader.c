#include "simulation/trace/read/reader.h"

#include "simulation/trace/read/csv_reader.h"
#include "simulation/trace/read/recognise.h"
#include "simulation/trace/read/rif_reader.h"

// Recognises its trace at the first step. A program that speaks RIF over pipes may send nothing
// until it has seen sheen's header.
typedef struct {
    TraceReader interface;
    CsvTable table;
    TraceSource source;
    TraceReader *actual;
} PatientReader;

static TraceReader *create_now(CsvTable table, TraceSource source) {
    switch (recognise_trace(&table, source)) {
    case SYNTAX_CSV:
        return csv_reader_create(table);
    case SYNTAX_RIF:
        return rif_reader_create(
            (RifScanner){.lines = table.records.lines, .diagnostics = table.records.diagnostics},
            table.names);
    case SYNTAX_REFUSED:
        break;
    }
    return NULL;
}

static ReadStatus read_step(TraceReader *interface, Row row) {
    PatientReader *reader = (PatientReader *)interface;
    if (!reader->actual) {
        reader->actual = create_now(reader->table, reader->source);
    }
    if (!reader->actual) {
        return READ_REFUSED;
    }
    ReadStatus status = reader->actual->read(reader->actual, row);
    interface->is_after_reset = reader->actual->is_after_reset;
    return status;
}

static bool confirm_step(TraceReader *interface, Row row) {
    TraceReader *actual = ((PatientReader *)interface)->actual;
    return actual->confirm(actual, row);
}

static bool would_wait(const TraceReader *interface) {
    const TraceReader *actual = ((const PatientReader *)interface)->actual;
    return !actual || actual->would_wait(actual);
}

TraceReader *trace_reader_create(TraceSource source, Columns columns, Diagnostics *diagnostics) {
    CsvTable table = csv_table_create(source, columns, SIDE_INPUTS, diagnostics);
    if (!source.speaks_first || table.records.lines.is_file) {
        return create_now(table, source);
    }
    PatientReader *reader = NEW(diagnostics->arena, PatientReader);
    *reader = (PatientReader){
        .interface = {.read = read_step,
                      .confirm = confirm_step,
                      .would_wait = would_wait,
                      .may_reset = true},
        .table = table,
        .source = source,
    };
    return &reader->interface;
}
