// Finds which format a trace is in, and hands it to that format's reader. A file's extension says;
// otherwise its first lines do. A pragma means RIF. Bare values do only if RIF is expected:
// otherwise they are CSV that has lost its header, and nothing says which value is which.
#include "simulation/trace/read/reader.h"

#include "simulation/trace/read/csv_table.h"
#include "simulation/trace/read/rif_scanner.h"
#include "support/files.h"

// Whether the line starts as a step does, with something other than a name.
static bool starts_with_value(const char *line) {
    bool is_truth = strchr("tfTFq", line[0]) && strchr(" \t#", line[1]);
    char stop = line[strcspn(line, ",;#")];
    return (is_truth || strchr("0123456789+-.?", line[0]) || text_starts_with(line, "true") ||
            text_starts_with(line, "false")) &&
           stop != ',' && stop != ';';
}

bool trace_detect_format(CsvTable *table, SimTraceSource source, bool *is_rif) {
    *is_rif = path_has_extension(source.path, "rif");
    if (*is_rif || path_has_extension(source.path, "csv")) {
        return true;
    }
    SimLineReader *lines = table->records.lines;
    const char *line = NULL;
    do {
        SimLineStatus status = sim_line_reader_next(lines);
        if (status != LINE_READ) {
            *is_rif = source.expects_rif;
            return status != LINE_FAILED;
        }
        line = text_finish(&lines->line);
        line += strspn(line, " \t");
        *is_rif = rif_is_pragma(line);
    } while (!*is_rif && (*line == '\0' || (*line == '#' && !csv_table_is_at_header(table))));
    lines->is_held = true;
    if (!*is_rif && source.expects_rif && starts_with_value(line)) {
        if (csv_table_is_at_header(table)) {
            line_reader_error(
                lines, 0, lines->line.length,
                "this may be a header of CSV or a step of RIF: name the file .csv or .rif, or "
                "start RIF with `#step 1`");
            return false;
        }
        *is_rif = true;
    }
    return true;
}

static SimReader *create_now(CsvTable *table, SimTraceSource source) {
    bool is_rif = false;
    if (!trace_detect_format(table, source, &is_rif)) {
        return NULL;
    }
    return is_rif ? rif_reader_create(table->records.lines, table->names)
                  : csv_reader_create(table);
}

// It reads nothing until the first step. A program that speaks RIF over pipes may send nothing
// until it has seen sheen's header.
typedef struct {
    SimReader interface;
    CsvTable *table;
    SimTraceSource source;
    SimReader *actual;
} LazyReader;

static SimReadStatus read_step(SimReader *interface, SimRow row) {
    LazyReader *reader = (LazyReader *)interface;
    if (!reader->actual) {
        reader->actual = create_now(reader->table, reader->source);
    }
    if (!reader->actual) {
        return READ_REFUSED;
    }
    SimReadStatus status = reader->actual->read(reader->actual, row);
    interface->is_after_reset = reader->actual->is_after_reset;
    return status;
}

static bool confirm_step(SimReader *interface, SimRow row) {
    SimReader *actual = ((LazyReader *)interface)->actual;
    return actual->confirm(actual, row);
}

static bool would_wait(const SimReader *interface) {
    const SimReader *actual = ((const LazyReader *)interface)->actual;
    return !actual || actual->would_wait(actual);
}

SimReader *sim_reader_create(SimTraceSource source, SimColumns columns, Diagnostics *diagnostics) {
    CsvTable *table = csv_table_create(source, columns, SIDE_INPUTS, diagnostics);
    if (!source.speaks_first || table->records.lines->is_file) {
        return create_now(table, source);
    }
    LazyReader *reader = NEW(diagnostics->arena, LazyReader);
    *reader = (LazyReader){
        .interface = {.read = read_step,
                      .confirm = confirm_step,
                      .would_wait = would_wait,
                      .may_reset = true},
        .table = table,
        .source = source,
    };
    return &reader->interface;
}
